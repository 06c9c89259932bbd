"""The button that opens a parsed file for review."""

import streamlit as st

from hetconv.ui.overview.next_step import review_when_converted
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import choose_project, known_annotator
from hetconv.ui.shell.site import SITE
from hetconv.ui.widgets.plain import errors_in_place, remark
from hetconv.workspace.jobs import ParseSource
from hetconv.workspace.parses import is_free, open_result, opened_in
from hetconv.workspace.runs.results import CONLLU, Result
from hetconv.workspace.store.project import Project


def offer_review(project: Project, parsed: Result) -> None:
    folder = None if SITE.only else SITE.projects
    with st.container(horizontal=True, vertical_alignment="center"):
        is_clicked = st.button("Review these trees", key=f"review_{parsed.id}", type="primary")
        remark(_about(project, parsed, opened_in(project, parsed, folder)))
    if is_clicked:
        with errors_in_place():
            require_lead()
            opened = open_result(project, parsed, folder, known_annotator())
            choose_project(opened.name)
            review_when_converted(opened)
            go_to("Overview", project=opened.name)


def _about(project: Project, parsed: Result, opened: Project | None) -> str:
    if opened == project and CONLLU not in parsed.suffixes:
        other = f"For another parser's trees, run “{ParseSource.title}” in Jobs."
        return f"This text is under review here. {other}"
    if opened:
        return f"They are under review in the project “{opened.name}”."
    place = "this project" if is_free(project) else "a new project"
    if CONLLU in parsed.suffixes:
        return f"They become the source of {place}, where you correct heads and relations beside flat trees."
    return f"Correct them in {place}, the likeliest errors first, and retrain the parser as you go."
