"""Each annotator's progress, their agreement, and adjudication."""

import streamlit as st

from hetconv.ui.overview.next_step import require_trees
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project
from hetconv.ui.team.adjudication import show_cases
from hetconv.ui.team.agreement import show_agreement
from hetconv.ui.team.annotators import progress_table
from hetconv.ui.widgets.plain import notice
from hetconv.workspace.team.adjudication import cases
from hetconv.workspace.team.agreement import annotators

set_up_page("Team")
with sheet():
    project = current_project()
    require_trees(project)
    work = annotators(project)
    if not work and not cases(project):
        notice("Nobody has reviewed a tree yet. Each annotator's progress will show here.")
        page_button("Review trees", "Review")
        st.stop()
    tabs = ["Progress", "Agreement and adjudication"]
    if linked := st.query_params.pop("settle", ""):
        st.session_state["team_tab"] = tabs[1]
    progress, agreement = st.tabs(tabs, key="team_tab", on_change="rerun")
    if not agreement.open:
        with progress:
            progress_table(work)
    else:
        with agreement, st.container(gap="xsmall"):
            show_agreement(project, list(work))
            show_cases(project, linked)
