"""The queue, a page at a time."""

from collections.abc import Sequence

import streamlit as st

from hetconv.ui.shell.session import known_annotator, widget_key
from hetconv.ui.widgets.plain import notice, remark
from hetconv.ui.widgets.sentence_table import sentence_table
from hetconv.ui.widgets.statuses import STATUS_NAMES
from hetconv.workspace.audit.sample import sample_numbers
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.review import queue
from hetconv.workspace.review.chances import chances, percent
from hetconv.workspace.review.queue import Order, QueueFilter, QueueRow
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.shares import assignees

PAGE_ROWS = 25


def queue_table(project: Project, rows: Sequence[QueueRow], key: str) -> None:
    header = ["Sentence", "Words", "Errors expected", "Chance finished", "Doubt", "Source agreement"]
    header += "Status", "Annotator", "Note", "Assigned to"
    assigned = assignees(project, [row.number for row in rows], known_annotator())
    has_agreement, mended = kind_of(project).has_dependencies, chances(project).mended
    cells = [
        (
            row.text,
            row.length,
            "" if row.expected_changes is None else f"{row.expected_changes:.1f}",
            "" if row.p_finished is None else percent(mended(row.p_finished)),
            f"{row.doubt:.3f}" if row.p_finished is None else "",
            f"{row.agreement:.0%}" * has_agreement,
            STATUS_NAMES[row.status] + ", to settle" * row.is_unsettled,
            row.annotator,
            row.note,
            assigned.get(row.number, ""),
        )
        for row in rows
    ]
    filled = [at for at in range(len(header)) if any(row[at] for row in cells)]
    sentence_table(
        [header[at] for at in filled],
        [(row.number, *(its[at] for at in filled)) for row, its in zip(rows, cells, strict=True)],
        key=key,
        numbers=header[1:6],
    )


def paged_rows(project: Project, wanted: QueueFilter) -> None:
    if wanted.assigned_to:
        project = project.seen_by(wanted.assigned_to)  # One's own work is blind, for a lead too.
    total = queue.count(project, wanted)
    if not total:
        notice("No sentence passes these filters. Loosen or clear them.")
        return
    key = widget_key("queue_pages")
    if st.session_state.get(key, (None,))[0] != wanted:
        st.session_state[key] = wanted, []
    _page(project, wanted, total, st.session_state[key][1])


@st.fragment
def _page(project: Project, wanted: QueueFilter, total: int, passed: list[int]) -> None:
    """`passed` has the last sentence of each earlier page. As a fragment, it pages without counting."""
    rows = queue.page(project, wanted, after=passed[-1] if passed else None, limit=PAGE_ROWS + 1)
    shown, first = rows[:PAGE_ROWS], len(passed) * PAGE_ROWS + 1
    with st.container(horizontal=True, vertical_alignment="center"):
        is_audited = wanted.order != Order.CORPUS and bool(sample_numbers(project))
        remark(
            f"{first:,} to {first + len(shown) - 1:,} of {total:,}. Click a sentence to review from there."
            + " The audit's sample comes first." * is_audited
            + " A finished tree is one that needs no change."
            * any(row.p_finished is not None for row in shown)
        )
        st.button("Previous page", on_click=_turn_back, args=(passed,), disabled=not passed)
        st.button("Next page", on_click=_turn_on, args=(passed, shown), disabled=len(rows) <= PAGE_ROWS)
    queue_table(project, shown, "queue")


def _turn_back(passed: list[int]) -> None:
    del passed[-1:]


def _turn_on(passed: list[int], shown: list[QueueRow]) -> None:
    if shown[-1].number not in passed:
        passed.append(shown[-1].number)
