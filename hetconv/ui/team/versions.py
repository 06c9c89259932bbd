"""Draws one of several trees of a sentence, with what the others have otherwise."""

from collections import defaultdict
from collections.abc import Mapping

from hetconv.evaluate.alignment import can_align
from hetconv.evaluate.diff.model import LEFT, Detail, DiffSettings
from hetconv.evaluate.diff.sentence import Differ
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import MarkKind, Marks
from hetconv.ui.tree_view.component import tree_view

_HEIGHT = 340
_DISPUTED = MarkKind("conflict", "≠", "Disputed", "Another version lacks this, or has it otherwise.")


def show_among(trees: Mapping[str, Tree], title: str, key: str, sentence: str) -> None:
    """`trees` are by their titles."""
    tree_view(trees[title], key=key, sentence=sentence, marks=disputed_marks(trees, title), height=_HEIGHT)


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
