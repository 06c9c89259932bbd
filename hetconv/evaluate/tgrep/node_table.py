"""The nodes of many stored trees as columns of numbers, read without making a `Tree`."""

import json
import re
from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hetconv.evaluate.tgrep.conditions import GAP, UNLINKED, Condition
from hetconv.evaluate.tgrep.names import label_name, word_name
from hetconv.trees.codec import VERSION, unpack_tree
from hetconv.trees.indices import dangling
from hetconv.trees.labels import EMPTY_TAG, WRAPPER_LABELS

Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]
#: A node's number in its tree, and its attributes by their stored names.
_Carried = tuple[int, dict[str, Any]]

_KINDS = _PHRASE, _TAG, _WORD = range(3)
_IS_TEXT = -1
_INDEX = re.compile(r'[-=]\d+["=-]')


class Names(dict[str | int, int]):
    """Numbers the symbols of stored trees as they come: labels, words and numbers of children.

    The same text may be a phrase's label, a tag and a word, so each symbol has a name code for each kind.
    """

    def __init__(self, categories_only: bool) -> None:
        self.categories_only = categories_only
        self._symbols: list[str | int] = []
        self._child_counts = np.zeros(0, np.intp)

    def __missing__(self, symbol: str | int) -> int:
        self[symbol] = number = len(self._symbols)
        self._symbols.append(symbol)
        return number

    @property
    def code_count(self) -> int:
        return len(self._symbols) * len(_KINDS)

    def child_counts(self, symbols: Rows) -> Rows:
        new = [
            _IS_TEXT if isinstance(each, str) else each for each in self._symbols[len(self._child_counts) :]
        ]
        self._child_counts = np.append(self._child_counts, np.array(new, np.intp))
        return self._child_counts[symbols]

    def name(self, code: int) -> str:
        symbol, kind = divmod(code, len(_KINDS))
        text = str(self._symbols[symbol])
        return (
            word_name(text) if kind == _WORD else label_name(text, self.categories_only and kind == _PHRASE)
        )


class NodeTable:
    """A row for each node, parents before children and tree after tree. A word is its tag's only child."""

    def __init__(self, packed: Sequence[str], names: Names) -> None:
        trees, self._attributes = zip(*map(_parts, packed), strict=True)
        symbols = np.fromiter(map(names.__getitem__, chain.from_iterable(trees)), np.intp)
        counts = names.child_counts(symbols[1::2])
        is_leaf = counts == _IS_TEXT
        # Each stored node is two symbols. A phrase gives a row for the first, and a leaf for both.
        is_row = np.ones(len(symbols), np.bool_)
        is_row[1::2] = is_leaf
        self._places = places = np.flatnonzero(is_row)
        kinds = is_leaf[places >> 1] + (places & 1)

        self.names, self._packed = names, packed
        self.codes: Rows = symbols[places] * len(_KINDS) + kinds
        self.rows: Rows = np.arange(len(places))
        self.is_word: Mask = kinds == _WORD
        self.child_count: Rows = np.where(kinds == _PHRASE, counts[places >> 1], kinds == _TAG)
        #: Tree t has the rows `bounds[t]` to `bounds[t + 1] - 1`.
        self.bounds: Rows = np.searchsorted(places, np.cumsum([0, *map(len, trees)]))
        self.tree: Rows = np.repeat(np.arange(len(trees)), np.diff(self.bounds))
        self.root: Rows = self.bounds[self.tree]
        self.has_parent: Mask = self.root != self.rows
        self._is_counted = self.is_word & (symbols[places - 1] != names[EMPTY_TAG])

        # Reading a row takes one node off those that are awaited, and adds its children. A subtree ends where
        # that number first falls below what it was at the subtree's start.
        awaited = running_total(self.child_count - 1)
        #: The row after a node's last descendant.
        self.end: Rows = _next_lower(awaited)
        depth = self.rows - np.cumsum(np.bincount(self.end))[:-1]
        # In order of depth, sisters stand together, and families come in the order of their parents.
        by_depth = _stable_order(depth)
        #: A root is its own.
        self.parent: Rows = self.rows.copy()
        self.parent[by_depth[len(trees) :]] = np.repeat(by_depth, self.child_count[by_depth])
        self._by_depth = by_depth

    @cached_property
    def place(self) -> Rows:
        """Among its sisters, from 0."""
        rank = np.empty_like(self.rows)
        rank[self._by_depth] = self.rows
        return rank - rank[self.parent + self.has_parent]

    @cached_property
    def sister_count(self) -> Rows:
        """With the node itself."""
        return np.where(self.has_parent, self.child_count[self.parent], 1)

    @cached_property
    def gaps(self) -> tuple[Rows, Rows]:
        """The gap between terminals at which each node starts, and ends. No two trees share one."""
        starts, ends = self._extents(self.child_count == 0)
        return starts + self.tree, ends + self.tree

    def spans(self, rows: Rows) -> tuple[Rows, Rows]:
        """In their sentences' words, without empty elements."""
        starts, ends = self._extents(self._is_counted)
        origins = starts[self.root[rows]]
        return starts[rows] - origins, ends[rows] - origins

    def meets(self, condition: Condition) -> Mask:
        never = np.zeros_like(self.is_word)
        has_gap = self._has_gap if GAP in condition.options else never
        is_unlinked = self._is_unlinked if UNLINKED in condition.options else never
        kinds, edges = self._edges
        cases, places = np.unique(4 * kinds + 2 * has_gap + is_unlinked, return_inverse=True)
        holds = [
            condition.holds(edges[case >> 2][0], edges[case >> 2][1], bool(case & 2), bool(case & 1))
            for case in cases.tolist()
        ]
        return np.array(holds, np.bool_)[places]

    @cached_property
    def _edges(self) -> tuple[Rows, list[tuple[str, tuple[str, ...]]]]:
        """Each row's place in a list of what nodes have: an edge label, and those of secondary edges."""
        rows, carried = self._carried
        known: dict[tuple[str, tuple[str, ...]], int] = {("", ()): 0}
        kinds = np.zeros_like(self.rows)
        had = (
            (one.get("edge", ""), tuple([label for label, _ in one.get("secondary", ())])) for one in carried
        )
        kinds[rows] = [known.setdefault(own, len(known)) for own in had]
        return kinds, list(known)

    @cached_property
    def _is_unlinked(self) -> Mask:
        found = np.zeros_like(self.is_word)
        for first, packed in zip(self._places[self.bounds[:-1]].tolist(), self._packed, strict=True):
            if _INDEX.search(packed) and (numbers := dangling(unpack_tree(packed))):
                found[np.searchsorted(self._places, [first + 2 * number for number in numbers])] = True
        return found

    @cached_property
    def _carried(self) -> tuple[Rows, list[dict[str, Any]]]:
        """The rows of the phrases and tags that have attributes, and those."""
        counts = list(map(len, self._attributes))
        numbers = np.array([number for tree in self._attributes for number, _ in tree], np.intp)
        places = np.repeat(self._places[self.bounds[:-1]], counts) + 2 * numbers
        return np.searchsorted(self._places, places), [
            values for tree in self._attributes for _, values in tree
        ]

    @cached_property
    def _sentence_order(self) -> Rows | None:
        """The rows, so ordered that words come as in their sentences. None if no branches cross."""
        placed = [(row, one["place"]) for row, one in zip(*self._carried, strict=True) if "place" in one]
        if not placed:
            return None
        rows, places = np.array(placed, np.intp).T
        keys = np.full(len(self.rows), -1)
        keys[rows] = places
        # Any other row goes with the word before it in its tree.
        latest = np.maximum.accumulate(np.where((keys >= 0) | ~self.has_parent, self.rows, 0))
        return np.lexsort((keys[latest], self.tree))

    def _extents(self, counted: Mask) -> tuple[Rows, Rows]:
        """How many of the counted terminals come before each node's first, and up to its last."""
        before = running_total(counted)
        order = self._sentence_order
        if order is None:
            return before[:-1], before[self.end]
        ranks = np.empty_like(self.rows)
        ranks[order] = running_total(counted[order])[:-1]
        subtrees = np.stack((self.rows, self.end), 1).ravel()
        firsts = np.minimum.reduceat(np.append(np.where(counted, ranks, len(ranks)), 0), subtrees)[::2]
        lasts = np.maximum.reduceat(np.append(np.where(counted, ranks, -1), 0), subtrees)[::2]
        return np.where(lasts < 0, ranks, firsts), np.where(lasts < 0, ranks, lasts + 1)

    @cached_property
    def _has_gap(self) -> Mask:
        """Words that hang on the virtual root make none."""
        codes = self.codes[self.bounds[:-1]].tolist()
        is_wrapped = np.array([self.names.name(code) in WRAPPER_LABELS for code in codes])
        is_loose = is_wrapped[self.tree] & (self.parent[self.parent] == self.root)
        starts, ends = self._extents(counted := self._is_counted & ~is_loose)
        before = running_total(counted)
        return ends - starts > before[self.end] - before[:-1]

    def numbers(self, rows: Rows) -> Rows:
        """In `Tree.nodes()`, where a word has its tag's."""
        return (self._places[rows] - self._places[self.root[rows]]) >> 1


def running_total(values: Rows | Mask) -> Rows:
    """The sum of the values before each place, and of all."""
    totals = np.zeros(len(values) + 1, np.intp)
    np.cumsum(values, out=totals[1:])
    return totals


def _next_lower(levels: Rows) -> Rows:
    """For each place but the last, the next that is lower. The levels must fall by one at a time."""
    order = _stable_order(levels - levels.min())
    keys = levels[order] * len(levels) + order
    found = np.empty_like(order)
    found[order] = order[np.searchsorted(keys, keys - len(levels))]
    return found[:-1]


def _stable_order(values: Rows) -> Rows:
    """numpy sorts small types by radix, which is several times faster."""
    return np.argsort(values.astype(np.min_scalar_type(values.max())), kind="stable")


def _parts(packed: str) -> tuple[list[str | int], Sequence[_Carried]]:
    """The list of labels and contents that `trees.codec` describes, and the attributes."""
    stored = json.loads(packed)
    if isinstance(stored, dict) and stored["version"] > VERSION:
        # It has the error for that.
        unpack_tree(packed)
    return (stored["nodes"], stored["attributes"]) if isinstance(stored, dict) else (stored, ())
