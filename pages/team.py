"""Each annotator's progress, their agreement, and adjudication."""

import streamlit as st

from hetconv.ui.navigation import page_button
from hetconv.ui.overview.next_step import require_trees
from hetconv.ui.page import set_up_page, sheet
from hetconv.ui.plain import notice
from hetconv.ui.session import current_project
from hetconv.ui.team.adjudication import compare
from hetconv.ui.team.annotators import progress_table
from hetconv.workspace import team

set_up_page("Team")
with sheet():
    project = current_project()
    require_trees(project)
    work = team.annotators(project)
    if not work:
        notice("Nobody has reviewed a tree yet. Each annotator's progress will show here.")
        page_button("Review trees", "Review")
        st.stop()
    progress, agreement = st.tabs(
        ["Progress", "Agreement and adjudication"], key="team_tab", on_change="rerun"
    )
    if not agreement.open:
        with progress:
            progress_table(work)
    else:
        with agreement, st.container(gap="xsmall"):
            if len(work) > 1:
                compare(project, list(work))
            else:
                notice("When a second annotator has reviewed the same sentences, your agreement shows here.")
