"""Settling the sentences on which people differ, and taking an adjudication back."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

import streamlit as st

from hetconv.trees.phrase import Tree
from hetconv.ui.compare.pair import show_pair
from hetconv.ui.review.adjudicating import ADJUDICATE
from hetconv.ui.review.editing import describe_arc
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import current_annotator, widget_key
from hetconv.ui.team.versions import show_among, show_disputes
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.ui.widgets.standing import describe, names
from hetconv.workspace.review.standing import Standing, standing_of
from hetconv.workspace.review.status import ADJUDICATION, Status
from hetconv.workspace.review.verdicts import UNSETTLED, Basis
from hetconv.workspace.review.versions import Version
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.adjudication import (
    Case,
    StaleAdjudication,
    adjudicate,
    begin_editing,
    cases,
    withdraw_adjudication,
)
from hetconv.workspace.wording import counted

TAB = "Adjudication"
_REFUSAL = "adjudication_refusal"
_TO_EDIT = "adjudication_to_edit"
_NARROWED = "adjudication_narrowed"


def narrow_cases(title: str, numbers: Collection[int]) -> None:
    """A callback that leads to just these sentences. `title` says what they differ in."""
    st.session_state[widget_key(_NARROWED)] = title, frozenset(numbers)
    st.session_state["team_tab"] = TAB


def show_cases(project: Project, linked: str) -> None:
    """`linked` is the number of the sentence to start at. Anything else leads to the first unsettled one."""
    require_lead()
    if to_edit := st.session_state.pop(_TO_EDIT, None):
        go_to("Review", sentence=to_edit, **{ADJUDICATE: "yes"})
    if refusal := st.session_state.pop(_REFUSAL, None):
        notice(refusal, "error")
    every = cases(project)
    if not every:
        notice("Nobody's versions differ, so there is nothing to adjudicate.", "success")
        return
    judge, by_number = current_annotator(), {case.number: case for case in _narrowed(every, linked)}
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

    def choose(chosen: Version) -> None:
        _decide(partial(adjudicate, project, seen, chosen, judge), {key: following})

    def edit(chosen: Version) -> None:
        _decide(partial(begin_editing, project, seen, chosen, judge), {_TO_EDIT: number})

    with st.container(horizontal=True, vertical_alignment="center"):
        notice(describe(seen), "warning" if seen.basis in UNSETTLED else "success")
        if seen.adjudication:
            withdraw = partial(withdraw_adjudication, project, seen, judge)
            st.button(
                "Withdraw", key=f"once_withdraw_{number}", on_click=_decide, args=(withdraw, {key: number})
            )
    _show_sides(seen, choose, edit)


def _narrowed(every: list[Case], linked: str) -> list[Case]:
    key = widget_key(_NARROWED)
    title, numbers = st.session_state.get(key, ("", ()))
    kept = [case for case in every if case.number in numbers]
    if linked or not kept:
        st.session_state.pop(key, None)
        return every
    with st.container(horizontal=True, vertical_alignment="center"):
        notice(f"Only the sentences where annotators differ on {title}.")
        st.button("Show all", on_click=st.session_state.pop, args=(key, None))
    return kept


def _decide(decision: Callable[[], object], then: dict[str, int]) -> None:
    """`then` goes into the session unless the decision is refused."""
    require_lead()
    try:
        decision()
        st.session_state.update(then)
    except StaleAdjudication as refusal:
        st.session_state[_REFUSAL] = str(refusal)


def _show_sides(seen: Standing, choose: Callable[[Version], None], edit: Callable[[Version], None]) -> None:
    """Two trees are drawn as a pair. More are drawn one under another."""
    sides = seen.sides
    trees = {_title(side): side[0].tree for side in sides if side[0].tree}
    if len(trees) > 2:
        show_disputes(trees)
    places = st.columns(2) if len(sides) <= 2 else [st.container(border=True) for _ in sides]
    for at, (place, side) in enumerate(zip(places, sides, strict=False)):
        version = side[0]
        with place, st.container(gap="xsmall", key=f"version_{at}"):
            with st.container(horizontal=True, vertical_alignment="center"):
                is_rejected = version.status == Status.REJECTED
                st.button(
                    "Reject the sentence" if is_rejected else "Use this tree",
                    key=f"once_use_{version.revision}",
                    on_click=choose,
                    args=(version,),
                    disabled=at == 0 and seen.basis == Basis.ADJUDICATED,
                )
                if not is_rejected:
                    help = "Start the result from this tree, in the editor. Nobody's own version changes."
                    st.button("Edit", f"once_edit_{version.revision}", help, edit, (version,))
                heading(_title(side), "Exported now" * (at == 0))
            for line in _details(side):
                remark(line)
            if len(sides) > 2 and version.tree and not is_rejected:
                show_among(trees, _title(side), f"version_tree_{at}", str(version.key))
    if len(sides) > 2:
        _step_through(trees)
    elif len(trees) == 2:
        _pair(trees, *trees)


def _step_through(trees: dict[str, Tree]) -> None:
    fold = st.expander("Step through the differences of two", key="adjudicated_two", on_change="rerun")
    if fold.open:
        with fold:
            left, right = st.columns(2)
            first = left.selectbox("Compare", trees)
            _pair(trees, first, right.selectbox("With", [title for title in trees if title != first]))


def _pair(trees: dict[str, Tree], left: str, right: str) -> None:
    show_pair(trees[left], trees[right], [left, right], "adjudicated_pair")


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
