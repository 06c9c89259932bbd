"""Settling the sentences on which people differ, and taking an adjudication back."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from hetconv.ui.compare.pair import show_pair
from hetconv.ui.review.editing import describe_arc
from hetconv.ui.shell.session import current_annotator, widget_key
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.ui.widgets.standing import describe, names
from hetconv.workspace.review.standing import Standing, standing_of
from hetconv.workspace.review.status import ADJUDICATION, Status
from hetconv.workspace.review.verdicts import UNSETTLED, Basis
from hetconv.workspace.review.versions import Version
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.adjudication import StaleAdjudication, adjudicate, cases, withdraw_adjudication
from hetconv.workspace.wording import counted

_REFUSAL = "adjudication_refusal"


def show_cases(project: Project, linked: str) -> None:
    """`linked` is the number of the sentence to start at. Anything else leads to the first unsettled one."""
    if refusal := st.session_state.pop(_REFUSAL, None):
        notice(refusal, "error")
    by_number = {case.number: case for case in cases(project)}
    if not by_number:
        notice("Nobody's versions differ, so there is nothing to adjudicate.", "success")
        return
    judge = current_annotator()
    unsettled = [number for number, case in by_number.items() if case.basis in UNSETTLED]
    heading(
        "Adjudicate",
        f"{len(unsettled):,} of {counted(len(by_number), 'sentence')} still to settle. "
        "Your choice is exported and trained on; each annotator keeps their own version.",
    )
    key = widget_key("adjudicated_sentence")
    if linked or st.session_state.get(key) not in by_number:
        first = next(iter(unsettled or by_number))
        st.session_state[key] = next((number for number in by_number if str(number) == linked), first)
    with st.container(horizontal=True, vertical_alignment="center"):
        number = st.selectbox(
            "Sentence",
            by_number,
            format_func=lambda at: f"{at}. {by_number[at].text}",
            key=key,
            label_visibility="collapsed",
        )
        following = next((at for at in unsettled if at > number), next(iter(unsettled), number))
        st.button(
            "Next to settle",
            on_click=lambda: st.session_state.update({key: following}),
            disabled=following == number,
        )
    seen = standing_of(project, number)

    def decide(decision: Callable[[], None], then: int) -> None:
        try:
            decision()
            st.session_state[key] = then
        except StaleAdjudication as refusal:
            st.session_state[_REFUSAL] = str(refusal)

    with st.container(horizontal=True, vertical_alignment="center"):
        notice(describe(seen), "warning" if seen.basis in UNSETTLED else "success")
        if seen.adjudication:
            withdraw = partial(withdraw_adjudication, project, seen, judge)
            st.button("Withdraw", key=f"withdraw_{number}", on_click=decide, args=(withdraw, number))
    _show_sides(seen, lambda chosen: decide(partial(adjudicate, project, seen, chosen, judge), following))


def _show_sides(seen: Standing, choose: Callable[[Version], None]) -> None:
    sides = seen.sides
    for at, (place, side) in enumerate(zip(st.columns(max(len(sides), 2)), sides, strict=False)):
        with place, st.container(gap="xsmall", key=f"version_{at}"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button(
                    "Reject the sentence" if side[0].status == Status.REJECTED else "Use this tree",
                    key=f"use_{side[0].revision}",
                    on_click=choose,
                    args=(side[0],),
                    disabled=at == 0 and seen.basis == Basis.ADJUDICATED,
                )
                heading(_title(side), "Exported now" * (at == 0))
            for line in _details(side):
                remark(line)
    other = len(sides) - 1
    if len(sides) > 2:
        choices = range(1, len(sides))
        other = st.selectbox(
            "Draw the exported tree beside", choices, format_func=lambda at: _title(sides[at])
        )
    left, right = sides[0][0].tree, sides[other][0].tree
    if left and right:
        show_pair(left, right, [_title(sides[0]), _title(sides[other])], "adjudicated_pair")


def _title(side: Sequence[Version]) -> str:
    people = [version for version in side if version.annotator != ADJUDICATION]
    return names(people) if people else "The adjudicated tree"


def _details(side: Sequence[Version]) -> list[str]:
    """What the drawing does not show: notes, and corrections of the source."""
    lines = [
        f"{each.annotator}: “{each.note}”" for each in side if each.note and each.annotator != ADJUDICATION
    ]
    return lines + [
        f"In the source, {describe_arc(side[0].source, word)}." for word in side[0].corrected_words
    ]
