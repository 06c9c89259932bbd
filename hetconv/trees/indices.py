"""The indices that tie traces and gaps to their antecedents."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree

#: As in (WHNP-1 (-NONE- 0)), which is an antecedent and not a trace.
SILENT_OPERATOR = "0"
_INDEXED = re.compile(r"(.+)-(\d+)")


def split_trace(element: str) -> tuple[str, str]:
    """An empty element such as *T*-1 without its index, and the index or ""."""
    found = _INDEXED.fullmatch(element)
    return (found[1], found[2]) if found else (element, "")


def without_indices(tree: Tree) -> Tree:
    def bare(node: Tree, children: tuple[Tree, ...]) -> Tree:
        if node.word is None:
            return replace(node, label=parse_label(node.label).without_indices, children=children)
        return node if node.is_word else replace(node, word=split_trace(node.word)[0])

    return tree.fold(bare)


class Link(NamedTuple):
    """Two nodes by their places in `Tree.nodes()`. An empty element is the anaphor wherever its index is."""

    anaphor: int
    antecedent: int


class _Holder(NamedTuple):
    """A node with an index. The least of those that share one is their antecedent."""

    is_element: bool
    is_gap: bool
    is_wordless: bool
    depth: int
    number: int


def _holders(nodes: Sequence[Tree]) -> dict[str, list[_Holder]]:
    found: dict[str, list[_Holder]] = {}
    depths = [0]
    for number, node in enumerate(nodes):
        depth = depths.pop()
        depths += [depth + 1] * len(node.children)
        if node.word is None:
            label = parse_label(node.label)
            if label.index:
                is_wordless = not any(inner.is_word for inner in node.nodes())
                found.setdefault(label.index, []).append(_Holder(False, False, is_wordless, depth, number))
            if label.gap_index:
                found.setdefault(label.gap_index, []).append(_Holder(False, True, False, 0, number))
        elif node.label == EMPTY_TAG and (index := split_trace(node.word)[1]):
            found.setdefault(index, []).append(_Holder(True, False, True, depth, number))
    return found


def _stands_for_element(nodes: Sequence[Tree], holder: _Holder) -> bool:
    """Whether it is a phrase like (NP-1 (-NONE- *T*))."""
    children = nodes[holder.number].children
    is_bare = len(children) == 1 and children[0].label == EMPTY_TAG
    return is_bare and not holder.is_gap and not split_trace(children[0].word or "")[1]


def links(tree: Tree) -> list[Link]:
    """Each node that shares an index points to the one antecedent of them all."""
    nodes = list(tree.nodes())
    found = []
    for first, *others in map(sorted, _holders(nodes).values()):
        if not first.is_element:
            anaphors = (each.number + _stands_for_element(nodes, each) for each in others)
            found += [Link(anaphor, first.number) for anaphor in anaphors if anaphor != first.number]
    return sorted(found)


def dangling(tree: Tree) -> dict[int, str]:
    """A warning for each trace or gap whose index no other label has, by its place in `Tree.nodes()`."""
    nodes = list(tree.nodes())
    found = {}
    for holders in _holders(nodes).values():
        first = min(holders)
        is_trace = _stands_for_element(nodes, first) and nodes[first.number + 1].word != SILENT_OPERATOR
        if first.is_element or (len(holders) == 1 and (first.is_gap or is_trace)):
            for holder in holders:
                name = nodes[holder.number].word or nodes[holder.number].label
                found[holder.number] = f"{name} has no antecedent. Coindex it, or remove its index."
    return dict(sorted(found.items()))


class IndexStyle:
    """Where a treebank writes its indices. Without trees to go by, where the Penn Treebank does."""

    def __init__(self, trees: Iterable[Tree] = ()) -> None:
        self._above: Counter[str] = Counter()
        gaps = 0
        for tree in trees:
            nodes = list(tree.nodes())
            for anaphor, antecedent in links(tree):
                if nodes[anaphor].is_leaf:
                    element, index = split_trace(nodes[anaphor].word or "")
                    self._above[element] += -1 if index else 1
                elif gap := parse_label(nodes[anaphor].label).gap_index:
                    gaps += 1 if parse_label(nodes[antecedent].label).gap_index == gap else -1
        #: Whether the antecedent of NP=1 is written NP=1 too, and not NP-1.
        self.gaps_alike = gaps > 0

    def is_above(self, element: str) -> bool:
        """Whether it is (NP-1 (-NONE- *T*)), and not (NP (-NONE- *T*-1))."""
        return self._above.get(element, self._above.total()) > 0
