"""Starting a job, and watching it."""

import time

import streamlit as st

from hetconv.ui.shell.access.roles import for_lead, is_lead, require_lead
from hetconv.ui.shell.session import known_annotator, widget_key
from hetconv.ui.widgets.plain import duration, errors_in_place, heading, notice, remark
from hetconv.workspace import jobs
from hetconv.workspace.jobs.speed import estimate
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

REFRESH_SECONDS = 0.7

# The button that starts a job may be far down the page, so the box stays under the header.
_BOX_STYLE = """<style>
[data-testid="stLayoutWrapper"]:has(> .st-key-job_box) { position: sticky; top: 2.5rem; z-index: 100; }
.st-key-job_box { border-radius: 0.5rem; background: Canvas; }
</style>"""


def start_job(project: Project, task: jobs.Task) -> None:
    with errors_in_place():
        require_lead()
        jobs.submit(project, task, known_annotator())
        st.rerun()


def show_estimate(project: Project, task: jobs.Task) -> None:
    if found := estimate(project, task):
        # No more digits than it deserves.
        step = next(step for step in (600, 60, 10, 5) if found.seconds >= 3 * step or step == 5)
        time_needed = duration(max(round(found.seconds / step), 1) * step).removesuffix(" 0 s")
        basis = counted(found.jobs, "such job") if found.jobs else "a short test"
        may_end_early = isinstance(task, jobs.RunLoop) and task.settings.method == "nbest"
        remark(
            f"{'Up to about' if may_end_early else 'About'} {time_needed}, "
            f"from the size of the data and this computer's speed in {basis}."
        )


def job_box(project: Project) -> jobs.Job | None:
    """Shows the running job, which it returns, and why the latest ones ended if they did not finish."""
    active = jobs.active_job(project)
    st.html(_BOX_STYLE)
    # The container is always there, so that what follows stays in its place as jobs come and go.
    with st.container(key="job_box", gap="xsmall"):
        show_unfinished(project)
        if active:
            with st.container(border=True, gap="xsmall"):
                follow_job(project, active.id)
    return active


def show_unfinished(project: Project) -> None:
    """A cancelled job is news only to a tab that was following it."""
    dismissed = st.session_state.setdefault(widget_key("dismissed_jobs"), set())
    for job in jobs.latest_jobs(project):
        is_news = job.has_failed or (job.state == jobs.JobState.CANCELLED and job.id in _followed())
        if is_news and not job.task.gives_way and job.id not in dismissed:
            with st.container(horizontal=True, vertical_alignment="center"):
                text = f"Job {job.id}, “{job.task.title}”, did not finish. {job.message}"
                notice(text, "error" if job.has_failed else "info")
                key = f"dismiss_{job.id}"
                st.button("Dismiss", key=key, type="tertiary", on_click=dismissed.add, args=(job.id,))


def _followed() -> set[int]:
    followed: set[int] = st.session_state.setdefault(widget_key("followed_jobs"), set())
    return followed


@st.fragment(run_every=REFRESH_SECONDS)
def follow_job(project: Project, number: int) -> None:
    """Live progress. When the job ends, the whole page is drawn again."""
    _followed().add(number)
    job = jobs.get_job(project, number)
    if not job.is_active:
        st.rerun()
    heading(job.task.title, "You can close this tab, or go on reviewing.")
    show_progress(project, job)


def show_progress(project: Project, job: jobs.Job) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap="xsmall"):
            st.progress(job.fraction)
            remark(_describe(job))
        if is_lead():
            st.button(
                "Cancel", key=f"cancel_{job.id}", on_click=for_lead(jobs.cancel), args=(project, job.id)
            )


def _describe(job: jobs.Job) -> str:
    if job.started_at is None:
        return "Waiting for the job before it."
    parts = [f"{job.stage}: {job.done:,} of {job.total:,}" if job.total else job.stage]
    if job.seconds_left is not None:
        parts.append(f"about {duration(max(job.seconds_left, 1))} left in this stage")
    return " · ".join([*parts, f"running for {duration(time.time() - job.started_at)}"])
