"""A card for each result of a job, with its downloads."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hetconv.ui.export.screen import offer_download
from hetconv.ui.jobs.forms import go_to_form
from hetconv.ui.jobs.parser_forms import CHOSEN_PARSER
from hetconv.ui.parsers.figures import result_chart, result_table
from hetconv.ui.parsers.glosses import show_glosses
from hetconv.ui.parsers.reviewing import offer_review
from hetconv.ui.shell.access.roles import for_lead, is_lead
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.widgets.plain import heading, notice, remark, when
from hetconv.workspace import jobs
from hetconv.workspace.jobs.tasks.transfer import GLOSSES
from hetconv.workspace.parses import can_open
from hetconv.workspace.runs.results import (
    BEFORE,
    BRACKETS,
    CONLLU,
    EXPORT,
    MODEL,
    Kind,
    Result,
    delete_result,
    result_file,
)
from hetconv.workspace.runs.version_sets import result_key
from hetconv.workspace.store.project import Project

_SCORES = ("f1", "uas", "las")
_DOWNLOADS = {
    MODEL: "Model file",
    BRACKETS: "Download the trees",
    EXPORT: "Download the trees",
    CONLLU: "Download CoNLL-U",
    ".md": "Markdown",
    ".csv": "CSV",
}


def result_card(project: Project, result: Result, show_parse_form: Callable[[], None] | None = None) -> None:
    """`show_parse_form` is for a page that has its own. It is called as a callback."""
    with st.container(border=True, key=f"result_{result.id}", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            scores = [
                f"{name.upper()} {result.details[name]:.2f}"
                for name in _SCORES
                if result.details.get(name) is not None
            ]
            heading(result.name, " · ".join((*scores, when(result.made_at))))
            with st.container(horizontal=True, vertical_alignment="center", width="content"):
                _actions(project, result, show_parse_form)
        for warning in result.warnings:
            notice(warning, "warning")
        if result.details.get("rows"):
            result_chart(result)
            result_table(result)
        remark(result.summary)
        # A table's own summary is its note.
        if (note := result.details.get("note")) and note != result.summary:
            remark(f"The table: {note}")
        if GLOSSES in result.suffixes:
            show_glosses(project, result)
        if can_open(result) and is_lead():
            offer_review(project, result)


def delete_button(key: str, warning: str, delete: Callable[[], None]) -> None:
    if not is_lead():
        return
    with st.popover("Delete", icon=":material/delete:", type="tertiary", key=f"ask_{key}"):
        remark(warning)
        st.button("Delete for good", key=f"delete_{key}", type="primary", on_click=for_lead(delete))


def _actions(project: Project, result: Result, show_parse_form: Callable[[], None] | None) -> None:
    def choose() -> None:
        st.session_state[CHOSEN_PARSER] = result.id
        if show_parse_form:
            show_parse_form()

    if result.kind == Kind.PARSER and is_lead():
        is_clicked = st.button("Parse a file", key=f"parse_{result.id}", on_click=choose)
        if is_clicked and not show_parse_form:
            go_to_form(jobs.ParseFile)
    if BEFORE in result.suffixes and st.button("Compare with the source", key=f"compare_{result.id}"):
        go_to("Compare", a=result_key(result.id, BEFORE), b=result_key(result.id, CONLLU))
    for suffix in filter(_DOWNLOADS.__contains__, result.suffixes):
        offer_download(
            _DOWNLOADS[suffix],
            f"{project.name}-{result.kind}-{result.id}{suffix}",
            partial(result_file, project, result.id, suffix),
            key=f"download_{result.id}{suffix}",
        )
    warning = "This cannot be undone, but its job can be run again."
    delete_button(f"result_{result.id}", warning, partial(delete_result, project, result.id))
