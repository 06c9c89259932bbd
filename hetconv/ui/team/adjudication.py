"""How far two annotators agree, and settling where they do not."""

from collections.abc import Callable

import streamlit as st

from hetconv.ui.compare.pair import show_pair
from hetconv.ui.plain import heading, notice
from hetconv.ui.session import current_annotator, widget_key
from hetconv.workspace import team
from hetconv.workspace.project import Project
from hetconv.workspace.status import ADJUDICATION
from hetconv.workspace.versions import Version, version_of
from hetconv.workspace.wording import counted


def compare(project: Project, names: list[str]) -> None:
    left, right, *figures = st.columns([3, 3, 2, 2, 2, 2.4])
    first = left.selectbox("Compare", names)
    second = right.selectbox("With", [name for name in names if name != first])
    agreement = team.agreement(project, first, second)
    if not agreement.sentences:
        notice(
            "These two have no sentence in common yet. To review what the other has done, "
            "choose their name under “Annotator” on the Queue page."
        )
        return
    figures[0].metric(
        "Sentences", f"{agreement.sentences:,}", help="Those that both have accepted or edited."
    )
    figures[1].metric("Identical trees", f"{agreement.identical:.1f}%")
    figures[2].metric("Bracket F1", f"{agreement.f1:.1f}")
    figures[3].metric("With function tags", f"{agreement.f1_with_functions:.1f}")
    if agreement.disagreements:
        _adjudicate(project, first, second, agreement.disagreements)
    else:
        notice("They agree on every tree, so there is nothing to adjudicate.", "success")


def _adjudicate(project: Project, first: str, second: str, cases: tuple[team.Disagreement, ...]) -> None:
    judge = current_annotator()
    by_number = {case.number: case for case in cases}
    unsettled = [case.number for case in cases if not case.settled]
    heading(
        "Adjudicate",
        f"{len(unsettled):,} of {counted(len(cases), 'sentence')} still to settle. "
        "Your choice is exported and trained on; each annotator keeps their own version.",
    )
    key = widget_key("adjudicated_sentence")
    if st.session_state.get(key) not in by_number:
        st.session_state[key] = next(iter(unsettled), cases[0].number)
    number = st.selectbox(
        "Sentence",
        by_number,
        format_func=lambda at: f"{at}. {by_number[at].text}",
        key=key,
        label_visibility="collapsed",
    )
    if by_number[number].settled:
        _show_decision(project, number, judge)
    following = next((at for at in unsettled if at > number), next(iter(unsettled), number))

    def choose(version: Version) -> None:
        team.adjudicate(project, version, judge)
        st.session_state[key] = following

    _show_versions([version_of(project, number, name) for name in (first, second)], choose)


def _show_versions(versions: list[Version], choose: Callable[[Version], None]) -> None:
    for side, (place, version) in enumerate(zip(st.columns(2), versions, strict=True)):
        with place, st.container(horizontal=True, vertical_alignment="center", key=f"version_{side}"):
            st.button("Use this tree", key=f"use_{version.revision}", on_click=choose, args=(version,))
            heading(version.annotator, version.note)
    first, second = (version.tree for version in versions if version.tree)
    show_pair(first, second, [version.annotator for version in versions], "adjudicated_pair")


def _show_decision(project: Project, number: int, judge: str) -> None:
    decision = version_of(project, number, ADJUDICATION)
    with st.container(horizontal=True, vertical_alignment="center"):
        notice(f"{decision.action}, by {decision.author}.", "success")
        st.button("Withdraw", on_click=team.withdraw_adjudication, args=(project, number, judge))
