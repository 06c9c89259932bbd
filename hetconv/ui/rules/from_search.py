"""Saving a search as a rule."""

import streamlit as st

from hetconv.errors import FormatError, HetconvError
from hetconv.ui.shell.access.roles import is_lead, require_lead
from hetconv.ui.shell.session import known_annotator
from hetconv.ui.widgets.plain import notice, remark
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.findings import PatternQuery

_LEVELS = {"error": "Error: Accept asks first", "warning": "Warning: only marked"}


def offer_rule(project: Project, query: PatternQuery, key: str) -> None:
    if not is_lead():
        return
    with (
        st.popover("Save as a rule", key=f"{key}_rule"),
        st.form(f"{key}_rule_form", border=False, width=380),
    ):
        ignoring = ", ignoring function tags" * query.categories_only
        remark(f"Each match of {query.pattern}{ignoring} will count as a mistake.")
        name = st.text_input("Name of the rule", max_chars=80)
        message = st.text_input("Message for annotators", max_chars=500)
        level = st.radio("Level", _LEVELS, format_func=_LEVELS.__getitem__, label_visibility="collapsed")
        if not st.form_submit_button("Save the rule", type="primary"):
            return
        from hetconv.evaluate.rules.checking import Rule
        from hetconv.workspace.rules.saving import add_rule

        try:
            require_lead()
            with st.spinner("Checking…"):
                add_rule(
                    project,
                    Rule(name, query.pattern, message, level, query.categories_only),
                    known_annotator(),
                )
        except HetconvError as error:
            notice(error.problems[0].message if isinstance(error, FormatError) else str(error), "error")
        else:
            notice("Saved. The Import page has all the rules.", "success")
