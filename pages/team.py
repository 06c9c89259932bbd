"""Sharing the work out, each annotator's progress, their agreement, and adjudication."""

import streamlit as st

from hetconv.ui.overview.next_step import require_trees
from hetconv.ui.shell.access.roles import is_lead, leads_only
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project
from hetconv.ui.team.adjudication import TAB as ADJUDICATION_TAB, narrow_cases, show_cases
from hetconv.ui.team.agreement import show_agreement
from hetconv.ui.team.sharing import show_sharing
from hetconv.workspace.team.agreement import annotators

set_up_page("Team")
with sheet():
    project = current_project()
    require_trees(project)
    tabs = ["Progress", "Agreement", *[ADJUDICATION_TAB] * is_lead()]
    if not is_lead() and "settle" in st.query_params:
        leads_only("adjudicate")
    elif linked := st.query_params.pop("settle", ""):
        st.session_state["team_tab"] = ADJUDICATION_TAB
    progress, agreement, *adjudication = st.tabs(tabs, key="team_tab", on_change="rerun")
    if agreement.open:
        with agreement:
            show_agreement(project, list(annotators(project)), narrow_cases)
    elif adjudication and adjudication[0].open:
        with adjudication[0], st.container(gap="xsmall"):
            show_cases(project, linked)
    else:
        with progress, st.container(gap="small"):
            show_sharing(project)
