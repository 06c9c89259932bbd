"""Who has done what."""

from collections.abc import Sequence

import streamlit as st

from hetconv.ui.widgets.statuses import STATUS_NAMES
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.review.status import Status
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.agreement import annotators
from hetconv.workspace.team.assignments import Work


def progress_table(reviewed: dict[str, dict[Status, int]], work: Sequence[Work]) -> None:
    """Assignments come first, if there are any. The statuses count all of a person's trees."""
    statuses = [status for status in STATUS_NAMES if any(counts[status] for counts in reviewed.values())]
    shares = ("Assigned", "Done", "Left") if work else ()
    header = ("Annotator", *shares, *(STATUS_NAMES[status].capitalize() for status in statuses), "Worked on")
    rows = []
    for name in sorted({*reviewed, *(part.annotator for part in work)}):
        own, counts = [part for part in work if part.annotator == name], reviewed.get(name, {})
        assigned, done = sum(part.assigned for part in own), sum(part.done for part in own)
        figures = (assigned, done, assigned - done) if work else ()
        rows.append((name, *figures, *(counts.get(status, 0) for status in statuses), sum(counts.values())))
    table(header, rows, key="annotators", wide="Annotator", numbers=header[1:])


def choose_annotator(project: Project, label: str, nobody: str, key: str, default: str = "") -> str:
    """A name, or "" for the choice that is called `nobody`."""
    names = list(dict.fromkeys(["", *annotators(project), default]))
    return st.selectbox(label, names, names.index(default), lambda name: name or f"({nobody})", key=key)
