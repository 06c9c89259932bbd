"""Who has done what."""

import streamlit as st

from hetconv.ui.widgets.statuses import STATUS_NAMES
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.review.status import Status
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.agreement import annotators


def progress_table(work: dict[str, dict[Status, int]]) -> None:
    statuses = [status for status in STATUS_NAMES if status != Status.UNREVIEWED]
    header = ("Annotator", *(STATUS_NAMES[status].capitalize() for status in statuses), "In all")
    table(
        header,
        [
            (name, *(counts[status] for status in statuses), sum(counts.values()))
            for name, counts in work.items()
        ],
        key="annotators",
        wide="Annotator",
        numbers=header[1:],
    )


def choose_annotator(project: Project, label: str, nobody: str, key: str, default: str = "") -> str:
    """A name, or "" for the choice that is called `nobody`."""
    names = list(dict.fromkeys(["", *annotators(project), default]))
    return st.selectbox(label, names, names.index(default), lambda name: name or f"({nobody})", key=key)
