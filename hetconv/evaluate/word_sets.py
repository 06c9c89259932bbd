"""Nodes as sets of words, for trees with crossing branches, edge labels or secondary edges."""

from collections.abc import Sequence
from typing import NamedTuple

from hetconv.trees.attributes import PLAIN
from hetconv.trees.crossing import word_sets
from hetconv.trees.phrase import Tree


class SetNode(NamedTuple):
    node: Tree
    #: The places of its words in the sentence.
    words: frozenset[int]
    #: The same in the units that are compared. Empty if it has no word that is scored.
    pieces: frozenset[int]


class Secondary(NamedTuple):
    label: str
    child: SetNode
    parent: SetNode

    @property
    def key(self) -> tuple[frozenset[int], frozenset[int], str]:
        return self.child.pieces, self.parent.pieces, self.label


def is_graph(tree: Tree) -> bool:
    """Whether the tree may hold more than its brackets say."""
    pending = [tree]
    for node in pending:
        has = node.attributes
        if has is not PLAIN and (has.edge or has.secondary or has.place is not None):
            return True
        pending += node.children
    return False


def set_nodes(tree: Tree, position: Sequence[int]) -> list[SetNode]:
    """One for each of `tree.nodes()`. Word `n` has the pieces from `position[n]` up to `position[n + 1]`."""
    return [
        SetNode(node, words, frozenset([at for n in words for at in range(position[n], position[n + 1])]))
        for node, words in zip(tree.nodes(), word_sets(tree), strict=True)
    ]


def secondary_edges(nodes: Sequence[SetNode]) -> list[Secondary]:
    anchored = {one.node.attributes.anchor: one for one in nodes if one.node.attributes.anchor}
    return [
        Secondary(label, one, anchored[parent])
        for one in nodes
        for label, parent in one.node.attributes.secondary
        if parent in anchored
    ]
