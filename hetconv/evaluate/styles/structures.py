"""The rules, labels, function tags, empty elements and edge labels of a treebank, and where each is."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from hetconv.evaluate.styles.classes import Classes
from hetconv.evaluate.styles.treebank import Treebank
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree


class Kind(StrEnum):
    RULE = "rule"
    LABEL = "label"
    TAG = "tag"
    FUNCTION = "function-tag"
    EMPTY = "empty-element"
    EDGE = "edge-label"
    SECONDARY = "secondary-edge"
    #: Any node with a word in it. It is only what others are counted among.
    NODE = "node"


class Structure(NamedTuple):
    """Something that a node may have. A blank field stands for any."""

    kind: Kind
    #: The node's category or tag. For an empty element, the category of the empty phrase around it.
    category: str = ""
    #: A rule's children, or else the one function tag, empty element or edge label.
    parts: tuple[str, ...] = ()

    @property
    def among(self) -> Structure:
        """What its rate is a share of."""
        if self.kind in (Kind.EDGE, Kind.SECONDARY):
            return Structure(Kind.NODE, self.category)
        if self.kind in (Kind.RULE, Kind.FUNCTION):
            return Structure(Kind.LABEL, self.category)
        return Structure(Kind.TAG if self.kind is Kind.TAG else Kind.LABEL)

    @property
    def broader(self) -> list[Structure]:
        """Those whose difference may explain its own, the broadest first."""
        if self.kind is Kind.RULE:
            return [Structure(kind, child) for child in self.parts for kind in (Kind.LABEL, Kind.TAG)]
        wider = Structure(self.kind), Structure(self.kind, "", self.parts)
        return [one for one in wider if one != self]


class StructureIndex:
    """All nodes are numbered in a row, parents before children and tree after tree."""

    def __init__(self, treebank: Treebank, classes: Classes, with_edges: bool) -> None:
        self.treebank = treebank
        self.nodes: list[Tree] = []
        #: Each tree's first node.
        self.roots: list[int] = []
        #: For each node: its tree, its parent or -1, and the node after its last descendant.
        self.sentence: list[int] = []
        self.parent: list[int] = []
        self.after: list[int] = []
        #: Its words are `words[start:end]`, counted along the trees.
        self.start: list[int] = []
        self.end: list[int] = []
        self.words: list[str] = []
        self.tags: list[str] = []
        #: The categories that some phrase without words has.
        self.empty_categories: set[str] = set()
        self._punctuation: set[int] = set()
        #: The nodes that have each structure, in order.
        self.places: defaultdict[Structure, list[int]] = defaultdict(list)
        for tree, row in zip(treebank.trees, classes.sentences, strict=True):
            assert isinstance(tree, Tree)
            self._number(tree, [word_class.name == "PUNCT" for word_class in row])
            for number in range(self.roots[-1] + (tree.wrapper is not None), len(self.nodes)):
                if self.has_words(number):
                    for structure in self._structures(number, with_edges):
                        self.places[structure].append(number)
                elif self.nodes[number].children:
                    self.empty_categories.add(self.category(number))

    def _number(self, tree: Tree, is_punctuation: Sequence[bool]) -> None:
        sentence, first_word = len(self.roots), len(self.words)
        self.roots.append(len(self.nodes))
        # None marks the end of a node.
        pending: list[tuple[Tree | None, int]] = [(tree, -1)]
        while pending:
            node, parent = pending.pop()
            number = len(self.nodes)
            if node is None:
                self.after[parent], self.end[parent] = number, len(self.words)
                continue
            self.nodes.append(node)
            self.sentence.append(sentence)
            self.parent.append(parent)
            self.start.append(len(self.words))
            if node.is_word:
                place = node.attributes.place
                if is_punctuation[len(self.words) - first_word if place is None else place]:
                    self._punctuation.add(number)
                self.words.append(node.word or "")
                self.tags.append(node.label)
            elif node.children:
                pending.append((None, number))
                pending += [(child, number) for child in reversed(node.children)]
            self.after.append(number + 1)
            self.end.append(len(self.words))

    def _structures(self, number: int, with_edges: bool) -> Iterator[Structure]:
        node, category = self.nodes[number], self.category(number)
        yield from _of_label(node.label, node.is_leaf)
        if with_edges and number not in self._punctuation:
            secondary = frozenset(edge.label for edge in node.attributes.secondary)
            yield from _of_edges(category, node.attributes.edge, secondary)
        # Punctuation and empty elements are compared apart, so that each makes one finding and not hundreds.
        rule, empties = [], dict[Structure, None]()
        for child in self.children(number):
            if not self.has_words(child):
                empties |= dict.fromkeys(self._empties(child))
            elif child not in self._punctuation:
                rule.append(self.category(child))
        if rule:
            yield Structure(Kind.RULE, category, tuple(rule))
        yield from empties

    def _empties(self, top: int) -> Iterator[Structure]:
        for number in range(top, self.after[top]):
            if (node := self.nodes[number]).label == EMPTY_TAG:
                category = "" if number == top else self.category(self.parent[number])
                yield from _with_broader(Kind.EMPTY, category, split_trace(node.word or "")[0])

    def category(self, number: int) -> str:
        node = self.nodes[number]
        return node.label if node.word is not None else parse_label(node.label).category

    def has_words(self, number: int) -> bool:
        return self.start[number] < self.end[number]

    def children(self, number: int) -> Iterator[int]:
        child = number + 1
        while child < self.after[number]:
            yield child
            child = self.after[child]

    def count(self, structure: Structure, first: int = 0, end: int | None = None) -> int:
        """Among the nodes from `first` to before `end`."""
        places = self.places.get(structure, ())
        return (len(places) if end is None else bisect_left(places, end)) - bisect_left(places, first)


def _with_broader(kind: Kind, category: str, name: str) -> list[Structure]:
    structure = Structure(kind, category, (name,))
    return [*structure.broader, structure]


@lru_cache(maxsize=1 << 12)
def _of_label(text: str, is_tag: bool) -> tuple[Structure, ...]:
    if is_tag:
        return Structure(Kind.TAG), Structure(Kind.TAG, text)
    label = parse_label(text)
    functions = (
        one for name in label.functions for one in _with_broader(Kind.FUNCTION, label.category, name)
    )
    return Structure(Kind.LABEL), Structure(Kind.LABEL, label.category), *dict.fromkeys(functions)


@lru_cache(maxsize=1 << 12)
def _of_edges(category: str, edge: str, secondary: frozenset[str]) -> tuple[Structure, ...]:
    found = [Structure(Kind.NODE), Structure(Kind.NODE, category)]
    found += _with_broader(Kind.EDGE, category, edge) if edge else ()
    found += (one for name in sorted(secondary) for one in _with_broader(Kind.SECONDARY, category, name))
    return tuple(dict.fromkeys(found))
