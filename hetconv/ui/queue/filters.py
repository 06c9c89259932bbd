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
    order, status, annotator, shortest, longest, label, text = st.columns([4.6, 5, 3.4, 2.1, 2.1, 2.2, 4])
    with status:
        statuses = choose_statuses(f"{key}_status", before.statuses)
    with annotator:
        name = choose_annotator(project, "Annotator", "Anyone", f"{key}_annotator", before.annotator)
    lengths = [
        column.number_input(title, 1, _LONGEST_SENTENCE, value, key=f"{key}_{title}", placeholder="Any")
        for column, title, value in (
            (shortest, "Fewest words", before.min_length),
            (longest, "Most words", before.max_length),
        )
    ]
    me = known_annotator()
    left = count_left(project, me)
    is_mine = left is not None and st.session_state.get(f"{key}_mine", bool(before.assigned_to))
    wanted = QueueFilter(
        order=choose_order(project, order, before.order, f"{key}_order"),
        statuses=statuses,
        annotator=name,
        min_length=lengths[0],
        max_length=lengths[1],
        label=label.text_input("Label", before.label, key=f"{key}_label", placeholder="Any")[:_LONGEST_TEXT],
        text=text.text_input("Text or id", before.text, key=f"{key}_text", placeholder="Any")[:_LONGEST_TEXT],
        changed=st.session_state.get(f"{key}_changed", before.changed),
        assigned_to=me if is_mine else "",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if left is not None:
            st.checkbox(f"Only my work ({left:,} left)", bool(before.assigned_to), key=f"{key}_mine")
        violations = choose_violations(project, f"{key}_rules", before.violations, is_labelled=False)
        set_filter(wanted := replace(wanted, violations=violations))
        st.checkbox("Only trees that the last conversion changed", before.changed, key=f"{key}_changed")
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


def _select(project: Project, wanted: QueueFilter) -> Selection:
    edition, title = source_edition(project), f"Queue {wanted.label} {wanted.text}"
    return of_search(edition, " ".join(title.split()), numbers(project, wanted))


def _clear(order: Order) -> None:
    set_filter(QueueFilter(order=order))
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
