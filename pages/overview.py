"""The projects, how far the current one has come, and what to do next."""

import streamlit as st

from hetconv.ui.overview.models import show_models
from hetconv.ui.overview.next_step import next_step
from hetconv.ui.overview.progress import show_progress, show_waiting
from hetconv.ui.overview.projects import project_bar, welcome
from hetconv.ui.overview.quality import show_quality
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import project_name, project_named
from hetconv.ui.shell.site import SITE
from hetconv.ui.widgets.plain import errors_in_place, notice
from hetconv.workspace import jobs
from hetconv.workspace.overview import overview

set_up_page("Overview")
with sheet(), errors_in_place():
    if not SITE.names():
        welcome()
        st.stop()
    name = project_name()
    project_bar(name)
    if name is None:
        notice("The project in this link is not here. It may have been deleted. Choose another.", "warning")
        st.stop()
    project = project_named(name)
    active, state = jobs.active_job(project), overview(project)
    # Side by side, they leave room on a laptop for an audit's estimate.
    with st.container(horizontal=True):
        next_step(project, state, active)
        if state.sentences:
            show_progress(state)
    show_waiting(project, state)
    if state.converted:
        show_quality(project, state)
    show_models(project, state, busy=active is not None)
