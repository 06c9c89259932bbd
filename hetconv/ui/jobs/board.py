"""The project's jobs, the latest first."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import lru_cache

import streamlit as st

from hetconv.normalising.tagsets.mapping import TAG_SETS
from hetconv.trees.head_tables import BUILT_IN
from hetconv.ui.jobs.progress import REFRESH_SECONDS, show_progress, start_job
from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.widgets.plain import duration, heading, notice, remark, when, without_paths
from hetconv.workspace import jobs
from hetconv.workspace.store.project import Project

#: The session's key for the kind of job whose tab the Parsers or the Tuning page opens.
WANTED_RESULT = "wanted_result"

_SHOWN_JOBS = 20
_SETTING_NAMES = {"n_best": "candidates", "lambda_": "lambda"}
_UNSET = (
    {"cores": "all", "size": "all", "head_table": "learned", "development": "none uploaded"}
    | dict.fromkeys(("treebanks", "source", "style"), "the project's source")
    | dict.fromkeys(("converter", "loop", "gold", "test", "tests", "text"), "none")
    | dict.fromkeys(("source_gold", "large_source", "large_gold"), "none")
    | dict.fromkeys(("like", "tagged", "glosses", "parallel", "texts", "curve", "rewrites"), "none")
)


def job_board(project: Project) -> None:
    is_live = any(job.is_active for job in jobs.latest_jobs(project))
    st.fragment(_board, run_every=REFRESH_SECONDS if is_live else None)(project, is_live)


def _board(project: Project, is_live: bool) -> None:
    listed = jobs.list_jobs(project, _SHOWN_JOBS)
    if is_live != any(job.is_active for job in listed):
        st.rerun()
    if not listed:
        notice("No job has run yet. Jobs show here, and go on if you close the tab.")
    for job in listed:
        with st.container(border=True, key=f"job_{job.id}", gap="xsmall"):
            _job_card(project, job)


def _job_card(project: Project, job: jobs.Job) -> None:
    facts = [job.state.capitalize(), when(job.queued_at), job.author]
    if job.started_at and job.ended_at:
        facts.append(f"took {duration(job.ended_at - job.started_at)}")
    heading(f"{job.id}. {job.task.title}", " · ".join(filter(None, facts)))
    if job.is_active:
        show_progress(project, job)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            if job.has_failed:
                notice(job.message, "error")
            else:
                st.text(without_paths(job.message), width="stretch")
            with st.container(horizontal=True, width="content"):
                _ended_job_buttons(project, job)
    for warning in job.warnings:
        notice(warning, "warning")
    with st.expander("Settings and log", key=f"log_{job.id}", on_change="rerun", type="compact"):
        if st.session_state[f"log_{job.id}"]:
            remark(" · ".join(_settings(asdict(job.task))))
            log = [
                f"{duration(at - job.queued_at):>11}  {_line(text)}"
                for at, text in jobs.job_log(project, job.id)
            ]
            st.code("\n".join(log), language=None, wrap_lines=True)


def _ended_job_buttons(project: Project, job: jobs.Job) -> None:
    has_result = job.state == jobs.JobState.DONE and (job.task.has_result or job.task.is_tuning)
    if has_result and st.button("See the result", key=f"result_{job.id}"):
        st.session_state[WANTED_RESULT] = type(job.task)
        go_to("Tuning" if job.task.is_tuning else "Parsers")
    if is_lead() and st.button("Run again", key=f"rerun_{job.id}"):
        start_job(project, job.task)


def _settings(values: Mapping[str, object]) -> Iterator[str]:
    for name, value in values.items():
        if isinstance(value, Mapping) and "checksum" not in value:
            yield from _settings(value)
        else:
            yield f"{_SETTING_NAMES.get(name, name.replace('_', ' '))}: {_shown(name, value)}"


def _shown(name: str, value: object) -> str:
    if value in (None, "", ()):
        return _UNSET.get(name, "default")
    if isinstance(value, Mapping):
        # An upload goes by its file's name.
        return str(value["name"])
    if (name == "head_table" and value not in BUILT_IN) or (
        name in ("tags", "new_tags") and value not in TAG_SETS
    ):
        return "uploaded"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(_shown(name, item) for item in value)
    return f"{value:g}" if isinstance(value, float) else str(value)


@lru_cache(maxsize=1000)  # So that the terminal hears of each fault once.
def _line(text: str) -> str:
    # A traceback tells how the server is laid out.
    if "Traceback (most recent call last)" in text:
        logging.getLogger(__name__).error("A job failed:\n%s", text)
        return "The fault's details are now in the terminal where hetconv runs."
    return without_paths(text)
