"""Marks what one annotator's tree has and another's lacks."""

from collections import Counter

from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import MarkKind, Marks

DIFFERS = MarkKind("conflict", "≠", "Differs", "The other version does not have this.")


def difference_marks(tree: Tree, other: Tree) -> Marks:
    """Phrases, tags and empty elements all count, with their function tags and indices."""
    marks, unmatched = Marks(), Counter(_described_nodes(other))
    for number, node in enumerate(_described_nodes(tree)):
        unmatched[node] -= 1
        if unmatched[node] < 0:
            marks.mark_node(number, DIFFERS, DIFFERS.meaning)
    return marks


def differing_parts(first: Tree, second: Tree) -> tuple[Tree, Tree]:
    """The smallest phrases of two trees over the same words, outside which the trees are the same."""
    while first.label == second.label and len(first.children) == len(second.children):
        pairs = [
            (one, other) for one, other in zip(first.children, second.children, strict=True) if one != other
        ]
        # A phrase's label, or a word's tag, can only be judged with what is around it.
        if (
            len(pairs) != 1
            or pairs[0][0].label != pairs[0][1].label
            or not all(part.words() for part in pairs[0])
        ):
            break
        first, second = pairs[0]
    return first, second


def _described_nodes(tree: Tree) -> list[tuple[int, int, str, str | None]]:
    """The first word, number of words, label and word of each of `tree.nodes()`."""
    nodes = list(tree.nodes())
    sizes: dict[int, int] = {}
    for node in reversed(nodes):
        sizes[id(node)] = node.is_word + sum(sizes[id(child)] for child in node.children)
    described, position = [], 0
    for node in nodes:
        described.append((position, sizes[id(node)], node.label, node.word))
        position += node.is_word
    return described
