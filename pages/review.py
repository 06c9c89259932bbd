"""Check and correct the converted trees, one sentence at a time."""

import streamlit as st

from hetconv.ui.review.component import show_editor
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.page import set_up_page
from hetconv.ui.shell.session import current_annotator, current_filter, current_project
from hetconv.ui.widgets.plain import notice
from hetconv.workspace.overview import overview

set_up_page("Review")
project = current_project()
if not overview(project).converted:
    notice("There is nothing to review until the source is converted.")
    page_button("See the next step", "Overview")
    st.stop()

show_editor(project, current_annotator(), current_filter())
