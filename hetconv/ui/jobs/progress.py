"""Starting a job, and watching it."""

import time

import streamlit as st

from hetconv.ui.plain import duration, errors_in_place, heading, remark
from hetconv.ui.session import known_annotator
from hetconv.workspace import jobs
from hetconv.workspace.project import Project

REFRESH_SECONDS = 0.7


def start_job(project: Project, task: jobs.Task) -> None:
    with errors_in_place():
        jobs.submit(project, task, known_annotator())
        st.rerun()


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
