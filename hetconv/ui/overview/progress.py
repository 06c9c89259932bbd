"""What the project holds, and how much of it is done."""

import streamlit as st

from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.widgets.plain import heading, notice
from hetconv.ui.widgets.sentence_table import sentence_table
from hetconv.ui.widgets.standing import unsettled_notice
from hetconv.ui.widgets.statuses import status_bar
from hetconv.workspace.overview import Overview
from hetconv.workspace.review import reviews
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted


def show_progress(state: Overview) -> None:
    sizes = f"{counted(state.sentences, 'source sentence')} · {counted(state.target_trees, 'target tree')}"
    if not state.kind.needs_target:
        sizes = f"{counted(state.sentences, 'sentence')} with a parser's trees"
    with st.container(border=True, height="stretch"):
        heading("Progress", sizes)
        status_bar(state.statuses)


def show_waiting(project: Project, state: Overview) -> None:
    """Versions that someone has to choose between."""
    if is_lead():
        unsettled_notice(state.unsettled)
    if waiting := [conflict for conflict in reviews.conflicts(project) if conflict.number]:
        notice(
            "These saves came from a stale tab or file. Each waits for its annotator to choose a version.",
            "warning",
        )
        rows = [(save.number, save.annotator, " ".join(save.imported.words)) for save in waiting]
        sentence_table(("Annotator", "Sentence"), rows, key="conflicts")
