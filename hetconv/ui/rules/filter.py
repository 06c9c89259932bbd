"""Choosing trees by the rules that they break."""

import streamlit as st

from hetconv.workspace.rules.stored import rules_of
from hetconv.workspace.rules.violations import ANY, ERRORS, NO_ERRORS, NONE, ONE_RULE, choices
from hetconv.workspace.store.project import Project

_TITLES = {
    "": "(Kept or broken)",
    ERRORS: "With an error",
    ANY: "With an error or a warning",
    NO_ERRORS: "Without errors",
    NONE: "Without errors or warnings",
}


def choose_violations(project: Project, key: str, before: str = "") -> str:
    """One of `violations.choices`, or "" for all trees. A project without rules gets no control."""
    if not (offered := choices(rules_of(project))):
        return ""
    return st.selectbox(
        "Rules",
        ["", *offered],
        offered.index(before) + 1 if before in offered else 0,
        lambda choice: _TITLES.get(choice) or f"Breaking {choice.removeprefix(ONE_RULE)}",
        key=key,
        width=230,
    )
