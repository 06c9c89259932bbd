"""Sharing the work out, each annotator's progress, their agreement, and adjudication."""

import streamlit as st

from hetconv.ui.overview.next_step import require_trees
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project
from hetconv.ui.team.adjudication import show_cases
from hetconv.ui.team.agreement import show_agreement
from hetconv.ui.team.sharing import show_sharing
from hetconv.workspace.team.agreement import annotators

set_up_page("Team")
with sheet():
    project = current_project()
    require_trees(project)
    tabs = ["Progress", "Agreement and adjudication"]
    if linked := st.query_params.pop("settle", ""):
        st.session_state["team_tab"] = tabs[1]
    progress, agreement = st.tabs(tabs, key="team_tab", on_change="rerun")
    if not agreement.open:
        with progress, st.container(gap="small"):
            show_sharing(project)
    else:
        with agreement, st.container(gap="xsmall"):
            show_agreement(project, list(annotators(project)))
            show_cases(project, linked)
