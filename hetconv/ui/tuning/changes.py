"""The sentences whose tree a setting would change, one at a time as a diff."""

import streamlit as st

from hetconv.ui.compare.pair import show_pair
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import widget_key
from hetconv.ui.tuning.judges import Judge
from hetconv.ui.widgets.plain import heading, remark
from hetconv.workspace.tuning.candidates import Candidates
from hetconv.workspace.tuning.reselection import Preview
from hetconv.workspace.wording import counted


def show_changes(candidates: Candidates, result: Preview, judge: Judge, *, is_tried: bool) -> None:
    """`is_tried` tells whether lambda or N differs from the project's."""
    stay = f"{counted(result.spared, 'reviewed or fixed tree')} would stay." * bool(result.spared)
    heading("Changed trees", stay)
    if not len(result.changed):
        remark("This setting changes no tree." if is_tried else "Move lambda or N to see which trees change.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        sentences = _choose_group(result, judge)
        label = f"Change (of {len(sentences):,})"
        place = st.number_input(
            label, 1, len(sentences), key=widget_key(f"change_{len(sentences)}"), width=170
        )
        sentence = sentences[place - 1]
        if st.button(f"Review sentence {sentence + 1:,}"):
            go_to("Review", sentence=sentence + 1)
    choices = [int(outcome.chosen[sentence]) for outcome in (result.now, result.tried)]
    with candidates.project.reading() as db:
        left, right = (candidates.tree(db, sentence, candidate) for candidate in choices)
    titles = []
    for name, candidate in zip(("Now", "With this setting"), choices, strict=True):
        rank, agreement = max(candidates.lists.ranks[candidate], 1), candidates.lists.agreements[candidate]
        titles.append(f"{name}: rank {rank}, agreement {agreement:.0%}")
        if judge.reference and judge.reference.covers[sentence]:
            titles[-1] += f", {counted(int(judge.reference.errors[candidate]), 'bracket error')}"
    show_pair(left, right, titles, key="tuning_pair")


def _choose_group(result: Preview, judge: Judge) -> list[int]:
    changed, reference = result.changed, judge.reference
    if reference is None or not reference.covers[changed].any():
        return list(changed.tolist())
    gains = reference.errors[result.now.chosen[changed]] - reference.errors[result.tried.chosen[changed]]
    gains *= reference.covers[changed]
    groups = {"All": changed, "Better": changed[gains > 0], "Worse": changed[gains < 0]}
    labelled = {f"{name} ({len(group):,})": group for name, group in groups.items() if len(group)}
    chosen = st.segmented_control(
        f"By the {judge.name}", labelled, default=next(iter(labelled)), required=True
    )
    return list(labelled[chosen].tolist())
