"""Which sentences to review, and in which order."""

import streamlit as st

from hetconv.ui.overview.next_step import require_trees
from hetconv.ui.queue.alike import TAB as ALIKE_TAB, alike_panel
from hetconv.ui.queue.bulk import bulk_panel
from hetconv.ui.queue.filters import choose_filter
from hetconv.ui.queue.rows import paged_rows
from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project

set_up_page("Queue")
with sheet():
    project = current_project()
    require_trees(project)
    tabs = ["Sentences", *["Accept in bulk"] * is_lead(), ALIKE_TAB]
    sentences, *in_bulk, alike = st.tabs(tabs, key="queue_tab", on_change="rerun")
    if in_bulk and in_bulk[0].open:
        with in_bulk[0]:
            bulk_panel(project)
    elif alike.open:
        with alike:
            alike_panel(project)
    else:
        with sentences, st.container(gap="xsmall"):
            paged_rows(project, choose_filter(project))
