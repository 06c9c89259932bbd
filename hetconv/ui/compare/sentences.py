"""The sentences behind a figure: one of them as a pair of trees, and the list of them all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from hetconv.evaluate.diff.corpus import CorpusDiff, Pairing
from hetconv.evaluate.diff.model import words_of
from hetconv.ui.compare.dashboard import ALL, DIFFERING, Dashboard, Selection
from hetconv.ui.compare.pair import show_differences
from hetconv.ui.compare.view import View, bound, change, open_selection, picked
from hetconv.ui.shell.navigation import page_link
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.wording import counted

_ROWS = 15
#: By their names in the address.
_ORDERS = {"": "In order", "most": "Most differences first", "shortest": "Shortest first"}
_PAIRINGS = {"gold-a": "Gold and A", "gold-b": "Gold and B", "a-b": "A and B"}


def _find_sentence(diff: CorpusDiff, wanted: str) -> int | None:
    """By its number, or else its ID."""
    names = ([str(item.number) for item in diff.sentences], [item.id for item in diff.sentences])
    return next((column.index(wanted) for column in names if wanted in column), None)


def show_sentences(dashboard: Dashboard, view: View) -> None:
    diff = dashboard.diff
    shown = view.show if view.show in dashboard.selections else DIFFERING
    selection = dashboard.selections[shown]
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(selection.title, counted(len(selection.sentences), "sentence"))
        other, label = (ALL, "Show all") if shown == DIFFERING else (DIFFERING, "All that differ")
        st.button(label, type="tertiary", on_click=open_selection, args=(other,))
        pairing = diff.pairings[_choose_pairing(diff, selection, view)]
        st.selectbox(
            "Order",
            _ORDERS,
            format_func=_ORDERS.__getitem__,
            key=bound("order", view.order if view.order in _ORDERS else ""),
            on_change=lambda: change(order=picked("order"), sentence=""),
            label_visibility="collapsed",
            width=200,
        )
        _jump_box(diff)
    if not selection.sentences:
        notice("The versions agree on every sentence. “Show all” draws their trees.", "success")
        return
    ordered = _ordered(diff.pairings[selection.pairing], selection.sentences, view.order)
    with st.container():
        index = _index(diff, selection, ordered, view)
    at = ordered[index]
    _sentence_bar(diff, ordered, index)
    differences = pairing.diffs[at].differences
    step = show_differences(
        pairing.trees[at],
        pairing.titles,
        differences,
        "compare_pair",
        first=len(differences) - 1 if view.from_behind else selection.first_of(differences),
        neighbours=(index > 0, index + 1 < len(ordered)),
    )
    if step and 0 <= index + step < len(ordered):
        _move(diff, ordered[index + step], from_behind=step < 0)
        st.rerun()
    _list(diff, pairing, replace(view, show=shown), ordered, index)


def _move(diff: CorpusDiff, at: int, from_behind: bool = False) -> None:
    change(sentence=str(diff.sentences[at].number), from_behind=from_behind)


def _index(diff: CorpusDiff, selection: Selection, ordered: Sequence[int], view: View) -> int:
    """Of the view's sentence. If that has left the selection, as when it was corrected, of the next."""
    if not view.sentence:
        return 0
    at = _find_sentence(diff, view.sentence)
    if at is None:
        notice(f"Sentence {view.sentence} is not in all of these versions.", "warning")
        return 0
    if at in ordered:
        return ordered.index(at)
    remark(f"Sentence {view.sentence} is no longer among these.")
    with_it = _ordered(diff.pairings[selection.pairing], sorted([*selection.sentences, at]), view.order)
    later = with_it[with_it.index(at) + 1 :]
    return ordered.index(later[0]) if later else len(ordered) - 1


def _choose_pairing(diff: CorpusDiff, selection: Selection, view: View) -> int:
    if not diff.has_gold:
        return 0
    names = [*_PAIRINGS]
    name = view.trees if view.trees in names else names[selection.pairing]
    st.segmented_control(
        "Trees",
        names,
        format_func=_PAIRINGS.__getitem__,
        required=True,
        key=bound("trees", name),
        on_change=lambda: change(trees=picked("trees")),
        label_visibility="collapsed",
    )
    return names.index(name)


def _jump_box(diff: CorpusDiff) -> None:
    key = "compare_jump"

    def jump() -> None:
        wanted, st.session_state[key] = st.session_state[key].strip(), ""
        if wanted and _find_sentence(diff, wanted) is not None:
            open_selection(ALL, wanted)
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
    if order == "most":
        return sorted(sentences, key=lambda at: -len(pairing.diffs[at].differences))
    if order == "shortest":
        return sorted(sentences, key=lambda at: len(words_of(pairing.trees[at][0])))
    return sentences


def _sentence_bar(diff: CorpusDiff, ordered: Sequence[int], index: int) -> None:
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
                on_click=_move,
                args=(diff, ordered[to if exists else index]),
            )
        facts = [f"{index + 1:,} of {len(ordered):,}", f"Sentence {item.number}", item.id]
        if diff.has_gold:
            first, second = (one.diffs[ordered[index]].labelled.f1 for one in diff.scored)
            facts.append(f"{diff.measures[0]} of A {first:.1f}, of B {second:.1f}")
        remark("  ·  ".join(filter(None, facts)))
        if diff.in_source:
            page_link("Open in Review", "Review", icon=":material/edit:", sentence=item.number)


def _list(diff: CorpusDiff, pairing: Pairing, view: View, ordered: Sequence[int], index: int) -> None:
    start = index - index % _ROWS
    shown = ordered[start : start + _ROWS]
    links, rows = [], []
    for at in shown:
        item, found = diff.sentences[at], pairing.diffs[at]
        types = Counter(difference.error_type for difference in found.differences)
        names = ", ".join(name if count == 1 else f"{name} ({count})" for name, count in types.most_common())
        number = f"{'▸ ' * (at == ordered[index])}{item.number}"
        rows.append((number, " ".join(words_of(pairing.trees[at][0])), names, f"{found.labelled.f1:.1f}"))
        links.append(replace(view, sentence=str(item.number)).url())
    header = "No.", "Sentence", "Differences", diff.measures[0]
    if opened := table(header, rows, key="compare_list", wide="Sentence", numbers=header[::3], links=links):
        _move(diff, shown[links.index(opened)])
        st.rerun()
    with st.container(horizontal=True):
        for label, to in (("Earlier rows", start - _ROWS), ("Later rows", start + _ROWS)):
            if 0 <= to < len(ordered):
                st.button(label, on_click=_move, args=(diff, ordered[to]))
