"""The sentences behind a figure: one of them as a pair of trees, and the list of them all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

import streamlit as st

from hetconv.evaluate.diff.corpus import CorpusDiff, Pairing
from hetconv.evaluate.diff.model import words_of
from hetconv.ui.compare.dashboard import ALL, DIFFERING, Dashboard, Selection
from hetconv.ui.compare.pair import show_differences
from hetconv.ui.navigation import go_to
from hetconv.ui.plain import heading, notice, remark
from hetconv.ui.table.component import table
from hetconv.workspace.wording import counted

_ROWS = 15
_IN_ORDER, _MOST, _SHORTEST = _ORDERS = "In order", "Most differences first", "Shortest first"
_PAIRINGS = "Gold and A", "Gold and B", "A and B"


@dataclass
class Place:
    """Where the user is in one comparison."""

    selection: str = DIFFERING
    #: An index into the aligned sentences. None is the selection's first.
    sentence: int | None = None
    #: Whether they came by stepping back, and so start at the last difference.
    from_behind: bool = False
    #: Counts the selections opened, so that each starts with fresh controls.
    visit: int = 0

    def open(self, selection: str, sentence: int | None = None) -> None:
        self.selection, self.visit = selection, self.visit + 1
        self.move(sentence)

    def move(self, sentence: int | None, from_behind: bool = False) -> None:
        self.sentence, self.from_behind = sentence, from_behind


def find_sentence(diff: CorpusDiff, wanted: str) -> int | None:
    """By its number, or else its ID."""
    names = ([str(item.number) for item in diff.sentences], [item.id for item in diff.sentences])
    return next((column.index(wanted) for column in names if wanted in column), None)


def show_sentences(dashboard: Dashboard, place: Place) -> None:
    diff, selection = dashboard.diff, dashboard.selections[place.selection]
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(selection.title, counted(len(selection.sentences), "sentence"))
        other, label = (ALL, "Show all") if place.selection == DIFFERING else (DIFFERING, "All that differ")
        st.button(label, type="tertiary", on_click=place.open, args=(other,))
        pairing = diff.pairings[_choose_pairing(diff, selection, place)]
        order = st.selectbox(
            "Order", _ORDERS, label_visibility="collapsed", width=200, on_change=place.move, args=(None,)
        )
        _jump_box(diff, place)
    if not selection.sentences:
        notice("The versions agree on every sentence. “Show all” draws their trees.", "success")
        return
    ordered = _ordered(diff.pairings[selection.pairing], selection.sentences, order)
    index = ordered.index(place.sentence) if place.sentence in ordered else 0
    at = ordered[index]
    _sentence_bar(diff, place, ordered, index)
    differences = pairing.diffs[at].differences
    step = show_differences(
        pairing.trees[at],
        pairing.titles,
        differences,
        "compare_pair",
        first=len(differences) - 1 if place.from_behind else selection.first_of(differences),
        neighbours=(index > 0, index + 1 < len(ordered)),
    )
    if step and 0 <= index + step < len(ordered):
        place.move(ordered[index + step], from_behind=step < 0)
        st.rerun()
    _list(diff, pairing, place, ordered, index)


def _choose_pairing(diff: CorpusDiff, selection: Selection, place: Place) -> int:
    if not diff.has_gold:
        return 0
    chosen = st.segmented_control(
        "Trees",
        _PAIRINGS,
        default=_PAIRINGS[selection.pairing],
        required=True,
        key=f"compare_pairing_{place.visit}",
        label_visibility="collapsed",
    )
    return _PAIRINGS.index(chosen)


def _jump_box(diff: CorpusDiff, place: Place) -> None:
    key = "compare_jump"

    def jump() -> None:
        wanted, st.session_state[key] = st.session_state[key].strip(), ""
        if wanted and (at := find_sentence(diff, wanted)) is not None:
            place.open(ALL, at)
        elif wanted:
            st.toast("No sentence that was compared has that number or ID.")

    st.text_input(
        "Go to sentence",
        placeholder="No. or ID",
        key=key,
        on_change=jump,
        label_visibility="collapsed",
        width=110,
    )


def _ordered(pairing: Pairing, sentences: Sequence[int], order: str) -> Sequence[int]:
    if order == _MOST:
        return sorted(sentences, key=lambda at: -len(pairing.diffs[at].differences))
    if order == _SHORTEST:
        return sorted(sentences, key=lambda at: len(words_of(pairing.trees[at][0])))
    return sentences


def _sentence_bar(diff: CorpusDiff, place: Place, ordered: Sequence[int], index: int) -> None:
    item = diff.sentences[ordered[index]]
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, icon, to in (("Previous", "arrow_back", index - 1), ("Next", "arrow_forward", index + 1)):
            exists = 0 <= to < len(ordered)
            st.button(
                f"{label} sentence",
                icon=f":material/{icon}:",
                type="tertiary",
                key=f"compare_{label}",
                disabled=not exists,
                on_click=place.move,
                args=(ordered[to] if exists else None,),
            )
        facts = [f"{index + 1:,} of {len(ordered):,}", f"Sentence {item.number}", item.id]
        if diff.has_gold:
            first, second = (one.diffs[ordered[index]].labelled.f1 for one in diff.scored)
            facts.append(f"{diff.measures[0]} of A {first:.1f}, of B {second:.1f}")
        remark("  ·  ".join(filter(None, facts)))
        if diff.in_source and st.button("Open in Review", icon=":material/edit:", type="tertiary"):
            go_to("Review", sentence=item.number)


def _list(diff: CorpusDiff, pairing: Pairing, place: Place, ordered: Sequence[int], index: int) -> None:
    start = index - index % _ROWS
    shown = ordered[start : start + _ROWS]
    links, rows = [], []
    for at in shown:
        item, found = diff.sentences[at], pairing.diffs[at]
        types = Counter(difference.error_type for difference in found.differences)
        names = ", ".join(name if count == 1 else f"{name} ({count})" for name, count in types.most_common())
        number = f"{'▸ ' * (at == ordered[index])}{item.number}"
        rows.append((number, " ".join(words_of(pairing.trees[at][0])), names, f"{found.labelled.f1:.1f}"))
        links.append("/compare?" + urlencode({**st.query_params.to_dict(), "sentence": item.number}))
    header = "No.", "Sentence", "Differences", diff.measures[0]
    if opened := table(header, rows, key="compare_list", wide="Sentence", numbers=header[::3], links=links):
        place.move(shown[links.index(opened)])
        st.rerun()
    with st.container(horizontal=True):
        for label, to in (("Earlier rows", start - _ROWS), ("Later rows", start + _ROWS)):
            if 0 <= to < len(ordered):
                st.button(label, on_click=place.move, args=(ordered[to],))
