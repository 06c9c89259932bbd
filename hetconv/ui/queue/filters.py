"""The controls that choose and order the queue. The Review page follows them too."""

from dataclasses import replace
from functools import partial

import streamlit as st

from hetconv.ui.rules.filter import choose_violations
from hetconv.ui.shell.cookies import send_cookies
from hetconv.ui.shell.session import current_filter, known_annotator, set_filter
from hetconv.ui.team.annotators import choose_annotator
from hetconv.ui.team.assigning import assign_button
from hetconv.ui.widgets.orders import choose_order
from hetconv.ui.widgets.plain import remark
from hetconv.ui.widgets.statuses import choose_statuses
from hetconv.workspace.corpus.sentences import source_edition
from hetconv.workspace.review.queue import Order, QueueFilter, numbers
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.assignments import Selection
from hetconv.workspace.team.selections import of_search
from hetconv.workspace.team.shares import count_left

_LONGEST_TEXT = 200  # It has to fit in a cookie.
_LONGEST_SENTENCE = 100_000
_ROUND = "filter_round"


def choose_filter(project: Project) -> QueueFilter:
    before = current_filter()
    # New keys make the controls start again from the stored filter.
    key = f"filter_{st.session_state.get(_ROUND, 0)}"
    me = known_annotator()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        order = choose_order(project, st.container(width=230), before.order, f"{key}_order")
        with st.container(width=460):
            statuses = choose_statuses(f"{key}_status", before.statuses)
        violations = choose_violations(project, f"{key}_rules", before.violations)
        text = st.text_input("Text or id", before.text, key=f"{key}_text", placeholder="Any")[:_LONGEST_TEXT]
        with st.popover("More filters", key=f"{key}_more"), st.container(width=440):
            wanted = replace(_choose_rarer(project, before, key), order=order, statuses=statuses, text=text)
    with st.container(horizontal=True, vertical_alignment="center"):
        if (left := count_left(project, me)) is not None:
            label = f"Only my work ({left:,} left)"
            if st.checkbox(label, bool(before.assigned_to), key=f"{key}_mine"):
                wanted = replace(wanted, assigned_to=me)
        set_filter(wanted := replace(wanted, violations=violations))
        if folded := _describe_rarer(wanted):
            with st.container(width="content"):
                remark(f"Only trees {folded}.")
        if wanted != QueueFilter(order=wanted.order):
            st.button(
                "Clear the filters",
                icon=":material/close:",
                type="tertiary",
                on_click=_clear,
                args=(wanted.order,),
            )
        if not wanted.assigned_to:
            assign_button(project, partial(_select, project, wanted), "assign_queue")
        send_cookies()
    return wanted


def _choose_rarer(project: Project, before: QueueFilter, key: str) -> QueueFilter:
    name = choose_annotator(project, "Annotator", "Anyone", f"{key}_annotator", before.annotator)
    with st.container(horizontal=True):
        shortest, longest = (
            st.number_input(title, 1, _LONGEST_SENTENCE, value, key=f"{key}_{title}", placeholder="Any")
            for title, value in (("Fewest words", before.min_length), ("Most words", before.max_length))
        )
    label = st.text_input("Label", before.label, key=f"{key}_label", placeholder="Any")[:_LONGEST_TEXT]
    changed = st.checkbox("Only trees that the last conversion changed", before.changed, key=f"{key}_changed")
    return QueueFilter(annotator=name, min_length=shortest, max_length=longest, label=label, changed=changed)


def _describe_rarer(wanted: QueueFilter) -> str:
    """A filter that is folded away must not narrow the queue unseen."""
    parts = (
        (wanted.annotator, f"by {wanted.annotator}"),
        (wanted.min_length, f"of {wanted.min_length} or more words"),
        (wanted.max_length, f"of {wanted.max_length} or fewer words"),
        (wanted.label, f"with {wanted.label}"),
        (wanted.changed, "that the last conversion changed"),
    )
    return ", ".join(words for is_set, words in parts if is_set)


def _select(project: Project, wanted: QueueFilter) -> Selection:
    edition, title = source_edition(project), f"Queue {wanted.label} {wanted.text}"
    return of_search(edition, " ".join(title.split()), numbers(project, wanted))


def _clear(order: Order) -> None:
    set_filter(QueueFilter(order=order))
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
