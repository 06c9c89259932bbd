"""Find trees by a pattern, fix them in bulk, and see what is bracketed inconsistently."""

import streamlit as st

from hetconv.ui.search.fixing import history_panel, show_report
from hetconv.ui.search.patterns import pattern_panel
from hetconv.ui.search.variations import variations_panel
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project

_TABS = ["Patterns", "Inconsistencies", "Bulk fixes"]

set_up_page("Search")
with sheet():
    project = current_project()
    # Someone who comes back from a sentence on the Review page finds the tab that they left.
    if "search_tab" not in st.session_state:
        st.session_state["first_search_tab"] = st.session_state.get("last_search_tab")
    first = st.session_state["first_search_tab"]
    by_pattern, inconsistent, fixed = st.tabs(_TABS, default=first, key="search_tab", on_change="rerun")
    st.session_state["last_search_tab"] = st.session_state["search_tab"]
    if inconsistent.open:
        with inconsistent:
            variations_panel(project)
    elif fixed.open:
        with fixed:
            history_panel(project)
    else:
        with by_pattern, st.container(gap="xsmall"):
            with st.container():
                show_report(project)
            pattern_panel(project)
