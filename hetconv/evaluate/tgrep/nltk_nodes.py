"""Nodes for nltk's predicates. Its own trees recurse, compare by content, and give words no parent."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import nltk

from hetconv.evaluate.tgrep.conditions import Condition
from hetconv.evaluate.tgrep.names import label_name, word_name
from hetconv.trees.attributes import PLAIN, Attributes
from hetconv.trees.crossing import has_gap, loose_words, word_sets
from hetconv.trees.indices import dangling
from hetconv.trees.phrase import Tree

#: For each stand-in name of a pattern, the test of the real name, and the conditions.
StandIns = Mapping[str, tuple[Callable[[str], object], tuple[Condition, ...]]]


class _Answering(str):
    """A node's name, which also equals each stand-in that the node fits."""

    name: str
    fitted: set[str]
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return other in self.fitted or self.name == other

    def lower(self) -> str:
        return self.name.lower()


def _answering(
    name: str, stand_ins: StandIns, has: Attributes = PLAIN, gap: bool = False, unlinked: bool = False
) -> str:
    if not stand_ins:
        return name
    secondary = [edge.label for edge in has.secondary]
    answering = _Answering(name)
    answering.name = name
    answering.fitted = {
        stand_in
        for stand_in, (is_named, conditions) in stand_ins.items()
        if is_named(name) and all(each.holds(has.edge, secondary, gap, unlinked) for each in conditions)
    }
    return answering


class _Position(tuple[int, ...]):
    """A path from a node, which knows where it leads."""

    node: Node


class Node(nltk.Tree):  # type: ignore[misc]
    """What tgrep asks of a ParentedTree. A word is a node without children, under its tag."""

    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__

    def __init__(self, label: str, parent: Node | None, number: int, start: int) -> None:
        self._label, self._parent = label, parent
        self.number, self.start, self.end = number, start, start
        self._place = 0
        if parent is not None:
            self._place = len(parent)
            parent.append(self)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, _Position):
            return index.node
        if isinstance(index, int | slice):
            return list.__getitem__(self, index)
        node = self
        for place in index:
            node = list.__getitem__(node, place)
        return node

    def parent(self) -> Node | None:
        return self._parent

    def parent_index(self) -> int:
        return self._place

    def left_sibling(self) -> Any:
        return self._parent[self._place - 1] if self._parent and self._place else None

    def right_sibling(self) -> Any:
        return self._parent[self._place + 1] if self._parent and self._place + 1 < len(self._parent) else None

    def root(self) -> Node:
        return [*self._lineage()][-1]

    def treeposition(self) -> tuple[int, ...]:
        return tuple(node._place for node in self._lineage())[-2::-1]

    def treepositions(self) -> list[_Position]:
        positions = []
        pending: list[tuple[Node, tuple[int, ...]]] = [(self, ())]
        while pending:
            node, path = pending.pop()
            positions.append(position := _Position(path))
            position.node = node
            pending += [(child, (*path, child._place)) for child in reversed(node)]
        return positions

    def _lineage(self) -> Iterator[Node]:
        node: Node | None = self
        while node is not None:
            yield node
            node = node._parent


def nltk_nodes(tree: Tree, categories_only: bool, stand_ins: StandIns) -> list[Node]:
    loose = loose_words(tree) if stand_ins else frozenset()
    gaps = [has_gap(words, loose) for words in word_sets(tree)] if stand_ins else []
    unlinked = dangling(tree) if stand_ins else {}
    nodes: list[Node] = []
    number = position = 0
    pending: list[tuple[Tree, Node | None]] = [(tree, None)]
    while pending:
        original, parent = pending.pop()
        label = label_name(original.label, categories_only and original.word is None)
        label = _answering(
            label, stand_ins, original.attributes, bool(gaps) and gaps[number], number in unlinked
        )
        if original.attributes.place is not None:
            position = original.attributes.place
        nodes.append(node := Node(label, parent, number, position))
        if original.word is None:
            pending += [(child, node) for child in reversed(original.children)]
        else:
            nodes.append(
                word := Node(_answering(word_name(original.word), stand_ins), node, number, position)
            )
            position = word.end = position + original.is_word
        number += 1
    for node in reversed(nodes):
        if worded := [child for child in node if child.start < child.end]:
            node.start, node.end = min(child.start for child in worded), max(child.end for child in worded)
    return nodes
