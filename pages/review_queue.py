"""Which sentences to review, and in which order."""

import streamlit as st

from hetconv.ui.overview.next_step import require_trees
from hetconv.ui.queue.bulk import bulk_panel
from hetconv.ui.queue.filters import choose_filter
from hetconv.ui.queue.rows import paged_rows
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project

set_up_page("Queue")
with sheet():
    project = current_project()
    require_trees(project)
    sentences, in_bulk = st.tabs(["Sentences", "Accept in bulk"], key="queue_tab", on_change="rerun")
    if in_bulk.open:
        with in_bulk:
            bulk_panel(project)
    else:
        with sentences, st.container(gap="xsmall"):
            paged_rows(project, choose_filter(project))
