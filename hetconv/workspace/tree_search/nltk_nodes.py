"""Nodes for nltk's predicates. Its own trees recurse, compare by content, and give words no parent."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import nltk

from hetconv.trees.phrase import Tree
from hetconv.workspace.tree_search.names import label_name, word_name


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


def nltk_nodes(tree: Tree, categories_only: bool) -> list[Node]:
    nodes: list[Node] = []
    number = position = 0
    pending: list[tuple[Tree, Node | None]] = [(tree, None)]
    while pending:
        original, parent = pending.pop()
        label = label_name(original.label, categories_only and original.word is None)
        nodes.append(node := Node(label, parent, number, position))
        if original.word is None:
            pending += [(child, node) for child in reversed(original.children)]
        else:
            nodes.append(word := Node(word_name(original.word), node, number, position))
            position = word.end = position + original.is_word
        number += 1
    for node in reversed(nodes):
        if node._parent is not None and node._parent.end < node.end:
            node._parent.end = node.end
    return nodes
