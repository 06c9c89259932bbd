"""Download the trees, their table, the source and single drawings."""

import streamlit as st

from hetconv.ui.export.screen import choose_options, one_tree_downloads, source_downloads, tree_downloads
from hetconv.ui.overview.next_step import require_trees
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project

set_up_page("Export")
with sheet():
    project = current_project()
    state = require_trees(project)
    with st.container(border=True):
        options = choose_options(project)
        tree_downloads(project, options)
    source, single = st.columns(2, border=True)
    with source:
        source_downloads(project, options.annotator)
    with single:
        one_tree_downloads(project, state.sentences, options.annotator)
