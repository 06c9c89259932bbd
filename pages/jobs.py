"""Start jobs, and follow them."""

import streamlit as st

from hetconv.ui.jobs.board import job_board
from hetconv.ui.jobs.forms import new_job_form
from hetconv.ui.jobs.stored_files import show_stored_files
from hetconv.ui.shell.access.roles import is_lead, leads_only
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project

set_up_page("Jobs")
with sheet():
    project = current_project()
    if not is_lead():
        leads_only("start and cancel jobs")
        job_board(project)
        st.stop()
    form, board = st.columns([1, 2], gap="medium")
    with form:
        with st.container(border=True, key="job_form"):
            new_job_form(project)
        show_stored_files(project)
    with board:
        job_board(project)
