"""Starting a job, and watching it."""

import time

import streamlit as st

from hetconv.ui.plain import duration, errors_in_place, heading, remark
from hetconv.ui.session import known_annotator
from hetconv.workspace import jobs
from hetconv.workspace.jobs.speed import estimate
from hetconv.workspace.project import Project
from hetconv.workspace.wording import counted

REFRESH_SECONDS = 0.7


def start_job(project: Project, task: jobs.Task) -> None:
    with errors_in_place():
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


@st.fragment(run_every=REFRESH_SECONDS)
def follow_job(project: Project, number: int) -> None:
    """Live progress. When the job ends, the whole page is drawn again."""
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
        st.button("Cancel", key=f"cancel_{job.id}", on_click=jobs.cancel, args=(project, job.id))


def _describe(job: jobs.Job) -> str:
    if job.started_at is None:
        return "Waiting for the job before it."
    parts = [f"{job.stage}: {job.done:,} of {job.total:,}" if job.total else job.stage]
    if job.seconds_left is not None:
        parts.append(f"about {duration(max(job.seconds_left, 1))} left in this stage")
    return " · ".join([*parts, f"running for {duration(time.time() - job.started_at)}"])
