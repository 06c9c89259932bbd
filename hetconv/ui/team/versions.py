"""Three or more trees of a sentence: a table of where they differ, and each one's drawing."""

from collections import defaultdict
from collections.abc import Mapping

import streamlit as st

from hetconv.evaluate.alignment import can_align
from hetconv.evaluate.diff.model import LEFT, Detail, DiffSettings
from hetconv.evaluate.diff.sentence import Differ
from hetconv.evaluate.reliability import disputes
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import MarkKind, Marks
from hetconv.ui.tree_view.component import tree_view
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.wording import quoted

_HEIGHT = 320
_QUOTED_WORDS = 14
_DISPUTED = MarkKind("conflict", "≠", "Disputed", "Another version lacks this, or has it otherwise.")


def show_disputes(trees: Mapping[str, Tree]) -> None:
    """All versions at a glance, since their drawings do not fit on one screen. They are by their titles."""
    words = next(iter(trees.values())).words()
    rows = [
        (quoted(words, places, _QUOTED_WORDS), *(" over ".join(value) or "–" for value in unit))
        for places, unit in disputes([*trees.values()])
    ]
    if rows:
        with st.container(height=200 if len(rows) > 5 else "content", border=False):
            table(("", *trees), rows, key="adjudicated_disputes", wide="")


def show_among(trees: Mapping[str, Tree], title: str, key: str, sentence: str) -> None:
    marks = disputed_marks(trees, title)
    tree_view(trees[title], key=key, sentence=sentence, marks=marks, height=_HEIGHT, in_long_page=True)


def disputed_marks(trees: Mapping[str, Tree], title: str) -> Marks:
    tree, differ = trees[title], Differ(DiffSettings(detail=Detail.EVERYTHING))
    notes: dict[int, list[str]] = defaultdict(list)
    for name, other in trees.items():
        if name == title or not can_align(tree.words(), other.words()):
            continue
        for difference in differ.diff(tree, other).differences:
            for change in difference.changes:
                if (node := change.places[LEFT]) is not None:
                    notes[node].append(f"{name}: {change.labels[1 - LEFT] or 'none'}.")
    marks = Marks()
    for node, lines in notes.items():
        marks.mark_node(node, _DISPUTED, " ".join(dict.fromkeys(lines)))
    return marks
