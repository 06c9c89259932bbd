"""Confirming together the trees that the model has changed as someone corrected another."""

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.shell.session import current_annotator, widget_key
from hetconv.ui.widgets.plain import heading, literal, notice, remark
from hetconv.ui.widgets.sentence_table import sentence_table
from hetconv.workspace.review import alike, fixes
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

TAB = "Changed like yours"
_CONFIRMED = "confirmed_alike"
_SHOWN_OFFERS = 10


def alike_panel(project: Project) -> None:
    annotator, offers = current_annotator(), alike.list_offers(project)
    if offers:
        remark(
            "The model has learned from your corrections, and changed these unreviewed trees in the same "
            "way. Confirming keeps them as a bulk fix, which no later model replaces. They stay in the queue."
        )
    if confirmed := st.session_state.get(widget_key(_CONFIRMED)):
        fix, size, change = confirmed
        with st.container(horizontal=True, vertical_alignment="center"):
            notice(f"Confirmed {counted(size, 'tree')}: {change}.", "success")
            st.button("Undo", "undo_alike", on_click=_undo, args=(project, fix, annotator))
    if not offers:
        notice(
            "There is nothing to confirm now. When the model has learned from your corrections, "
            "the trees that it changed in the same way come here."
        )
    for offer in offers[:_SHOWN_OFFERS]:
        with st.container(border=True, gap="xsmall"):
            _offer(project, offer, annotator)
    if len(offers) > _SHOWN_OFFERS:
        remark(f"Smaller groups that wait behind these: {len(offers) - _SHOWN_OFFERS:,}.")


def _offer(project: Project, offer: alike.Offer, annotator: str) -> None:
    key, numbers = f"alike_{offer.run}_{offer.change.encode().hex()}", [tree.number for tree in offer.trees]
    heading(offer.change, f"as in sentence {offer.example}" if offer.example else "")
    rows = [(tree.number, tree.words, tree.text) for tree in offer.trees]
    with st.container(height=320 if len(rows) > 8 else "content", border=False):
        sentence_table(["Phrase", "Sentence"], rows, key=key)
    with st.container(horizontal=True, vertical_alignment="center"):
        button = st.container(width="content")
        left = st.multiselect(
            "Leave out",
            numbers,
            key=f"{key}_left",
            placeholder="Leave out…",
            label_visibility="collapsed",
            width=300,
        )
    kept = [number for number in numbers if number not in left]
    button.button(
        f"Confirm {counted(len(kept), 'tree')}",
        f"{key}_confirm",
        on_click=_confirm,
        args=(project, offer, kept, annotator),
        disabled=not kept,
    )


def _confirm(project: Project, offer: alike.Offer, numbers: list[int], annotator: str) -> None:
    try:
        fix, size = alike.confirm(project, offer, numbers, annotator)
        st.session_state[widget_key(_CONFIRMED)] = fix, size, offer.change
    except HetconvError as error:
        st.toast(literal(str(error)))


def _undo(project: Project, fix: int, annotator: str) -> None:
    st.session_state.pop(widget_key(_CONFIRMED), None)
    try:
        st.toast(f"{counted(fixes.undo(project, fix, annotator), 'tree')} unreviewed again.")
    except HetconvError as error:
        st.toast(literal(str(error)))
