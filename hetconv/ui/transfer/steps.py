"""The steps of the Transfer page, as tabs."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from hetconv.ui.jobs.fields import Form
from hetconv.ui.jobs.forms import launch
from hetconv.ui.jobs.parser_forms import parse_form
from hetconv.ui.jobs.progress import job_box
from hetconv.ui.parsers.cards import result_card
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.session import open_project
from hetconv.ui.transfer.forms import tables_form, transfer_form
from hetconv.ui.transfer.kept_plan import current_plan, keep_plan
from hetconv.ui.transfer.plan import Plan
from hetconv.ui.transfer.result import show_result
from hetconv.ui.transfer.rewrites import choose_rewrites
from hetconv.ui.transfer.tags import choose_tags
from hetconv.ui.transfer.treebanks import choose_treebanks
from hetconv.ui.widgets.plain import errors_in_place, notice
from hetconv.workspace import jobs
from hetconv.workspace.runs.results import Kind, list_results


class _Step(NamedTuple):
    title: str
    show: Callable[[Plan], None]
    needs_neighbour: bool = False


def _job_step(fill: Callable[[Form], jobs.Task], makes: Kind, when_empty: str, _: Plan) -> None:
    """A form, beside the running job and what such jobs have made."""
    project = open_project()
    if project is None:
        notice("This step runs a job, and jobs need a project. Create an empty one, and come back.")
        page_button("Go to the overview", "Overview")
        return
    form, made = st.columns([1, 1.9], gap="medium")
    with made:
        job_box(project)
        results = list_results(project, makes)
        if makes == Kind.TABLE:
            results = [result for result in results if result.details.get("is_transfer")]
        if not results:
            notice(when_empty)
        for result in results:
            result_card(project, result, _open_last)
    with form, st.container(border=True, key="transfer_form", gap="xsmall"):
        launch(project, fill, kept_as=f"transfer {makes}")


_NO_PARSER = "There is no parser yet. Start the job, and it appears here, to download or to parse with."
_NO_TABLE = "This step is optional, and needs some trees of your language. Its tables and plots appear here."
_NO_PARSES = (
    "Nothing is parsed yet. Upload a text of your language; its trees appear here, to download or to review."
)
_TAB = "transfer_step"
_STEPS = (
    _Step("Treebanks", choose_treebanks),
    _Step("Tags", choose_tags, needs_neighbour=True),
    _Step("Rewrites", choose_rewrites, needs_neighbour=True),
    _Step("Result", show_result),
    _Step("Parser", partial(_job_step, transfer_form, Kind.PARSER, _NO_PARSER)),
    _Step("Measure", partial(_job_step, tables_form, Kind.TABLE, _NO_TABLE)),
    _Step("Parse and review", partial(_job_step, parse_form, Kind.PARSED, _NO_PARSES)),
)
_TITLES = [f"{number} · {step.title}" for number, step in enumerate(_STEPS, 1)]


def _open_last() -> None:
    st.session_state[_TAB] = _TITLES[-1]


def show_steps() -> None:
    plan = current_plan()
    numbered = {str(number): title for number, title in enumerate(_TITLES, 1)}
    st.session_state.setdefault(_TAB, numbered.get(st.query_params.get("step", ""), _TITLES[0]))
    tabs = st.tabs(_TITLES, key=_TAB, on_change="rerun")
    for number, tab, step in zip(numbered, tabs, _STEPS, strict=True):
        if tab.open:
            if st.query_params.get("step", "1") != number:
                st.query_params["step"] = number
            with tab, errors_in_place():
                if step.needs_neighbour and plan.neighbour is None:
                    notice("Choose the neighbour’s treebank under “Treebanks” first.")
                else:
                    step.show(plan)
    with errors_in_place():
        keep_plan(plan)
