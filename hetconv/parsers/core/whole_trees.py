"""Skeletons with their edges, as linked rows: trees whose branches may cross."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from hetconv.learn.features import NONE, hash_text
from hetconv.learn.kernels import Flags, Floats, Ints
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.dependents import depths
from hetconv.parsers.core.phrase_nodes import (
    Nodes,
    Phrases,
    first_children,
    link_nodes,
    lowest_in_nodes,
    node_table,
    relink_nodes,
)
from hetconv.parsers.core.tree_table import extended
from hetconv.parsers.core.treebank import select_trees, training_parts
from hetconv.trees.edges import ROOT

#: Features see this many of a phrase's children.
_CHILDREN = 8
_Value = TypeVar("_Value")
_HEAD_COLUMNS = "word", "tag", "prefix", "suffix", "relation"


@dataclass(frozen=True, eq=False)
class Skeletons:
    """Translates between the rows of `Nodes` and each sentence's own numbers, which its `Edges` use."""

    corpus: Corpus
    phrases: Phrases

    @cached_property
    def nodes(self) -> Nodes:
        return link_nodes(self.corpus, self.phrases)

    @cached_property
    def sentence(self) -> Ints:
        """Each node's sentence."""
        return self.corpus.sentence_of(self.nodes.start)

    @cached_property
    def root(self) -> Ints:
        """For each node, the one over its sentence."""
        return self.corpus.size + self.sentence

    @cached_property
    def rows(self) -> Ints:
        """The words and phrases: sentence by sentence, and in the order of their numbers."""
        rows = np.flatnonzero(self.nodes.parent != NONE).astype(np.int32)
        return rows[np.argsort(self.sentence[rows], kind="stable")]

    @cached_property
    def offsets(self) -> Ints:
        """Where each sentence starts in `rows`, and where the last one ends."""
        sentences = np.arange(len(self.corpus.starts) + 1)
        return np.searchsorted(self.sentence[self.rows], sentences).astype(np.int32)

    @cached_property
    def number(self) -> Ints:
        number = np.full(len(self.sentence), ROOT, np.int32)
        number[self.rows] = np.arange(len(self.rows)) - self.offsets[self.sentence[self.rows]]
        return number

    def rows_of(self, sentences: Ints, numbers: Ints) -> Ints:
        return np.where(
            numbers == ROOT, self.corpus.size + sentences, self.rows[self.offsets[sentences] + numbers]
        )

    def column(self, per_row: Ints) -> Ints:
        """Over all nodes, from a value for each of `rows`."""
        column = np.zeros_like(self.sentence)
        column[self.rows] = per_row
        return column

    def split(self, per_row: list[_Value]) -> list[tuple[_Value, ...]]:
        return [tuple(per_row[start:end]) for start, end in pairwise(self.offsets.tolist())]

    def parents(self) -> Ints:
        """The column that the phrases' edges give."""
        numbers = np.fromiter(chain.from_iterable(own.parents for own in self.phrases.edges or ()), np.int32)
        return self.column(self.rows_of(self.sentence[self.rows], numbers))

    def labels(self) -> list[str]:
        """For each of `rows`, as the phrases' edges give it."""
        return list(chain.from_iterable(own.labels for own in self.phrases.edges or ()))

    def view(self, parents: Ints | None = None, labels: list[str] | None = None) -> TreeView:
        """The skeletons themselves, or the trees with these parents and perhaps edge labels."""
        nodes, is_loose = self.nodes, np.zeros(len(self.sentence), np.bool_)
        if parents is not None:
            is_loose[: self.corpus.size] = (parents == self.root)[: self.corpus.size]
            # Punctuation on the virtual root tells more, and gets a likelier head, where it stands.
            nodes = relink_nodes(nodes, np.where(is_loose, nodes.parent, parents))
        edge = np.zeros_like(self.sentence)
        if labels is not None:
            edge = self.column(np.array([hash_text(label) for label in labels], np.int32))
            nodes = nodes._replace(label=extended(nodes.label, edge))
        return TreeView(self.corpus, nodes, is_loose, edge)

    def whole(self) -> TreeView:
        return self.view(self.parents(), self.labels())


@dataclass(frozen=True, eq=False)
class TreeView:
    """What the models of edges see. The corpus has dependencies."""

    corpus: Corpus
    nodes: Nodes
    #: The words that hang on the virtual root, though `nodes` has them in the phrase around them.
    is_loose: Flags
    #: Each node's edge label as a hash, or 0 before it has one.
    edge: Ints

    @cached_property
    def depth(self) -> Ints:
        return depths(self.nodes.parent)

    @cached_property
    def head(self) -> Ints:
        """Each node's word that is nearest to the source's root. Punctuation comes last."""
        columns = self.corpus.columns
        rank = np.minimum(depths(columns["head"]), 1 << 12) + (columns["is_punctuation"] << 12)
        order = np.argsort(rank, kind="stable").astype(np.int32)
        return order[lowest_in_nodes(self.nodes, np.argsort(order).astype(np.int32))]

    @cached_property
    def governor(self) -> Ints:
        """The word that each node's head depends on."""
        return self.corpus.columns["head"][self.head]

    @cached_property
    def children(self) -> Ints:
        """A row for each node, padded with NONE."""
        return first_children(self.nodes, _CHILDREN)

    @cached_property
    def own_words(self) -> tuple[Ints, Ints]:
        """The first and the last word that is a phrase's child, but for punctuation. A word's is itself."""
        words = self.corpus.rows[self.corpus.columns["is_punctuation"][self.corpus.rows] == 0]
        first, last = np.full_like(self.depth, len(self.depth)), np.zeros_like(self.depth)
        np.minimum.at(first, self.nodes.parent[words], words)
        np.maximum.at(last, self.nodes.parent[words], words)
        first[last == NONE] = NONE
        first[self.corpus.rows] = last[self.corpus.rows] = self.corpus.rows
        return first, last

    @cached_property
    def columns(self) -> dict[str, Ints]:
        words, (own, last_own) = self.corpus.columns, self.own_words
        # Sums, so that the order of the children does not count.
        relations, edges = np.zeros((2, len(self.depth)), np.int32)
        is_counted = (self.nodes.parent != NONE) & (words["is_punctuation"][self.head] == 0)
        np.add.at(relations, self.nodes.parent[is_counted], words["relation"][self.head[is_counted]])
        np.add.at(edges, self.nodes.parent[is_counted], self.edge[is_counted])
        return node_table(self.corpus, self.nodes) | {
            "edge": self.edge,
            "edges": edges,
            "relations": relations,
            **{f"head_{name}": words[name][self.head] for name in _HEAD_COLUMNS},
            **{f"own_{name}": words[name][own] for name in ("word", "tag", "relation", "prefix")},
            **{f"last_own_{name}": words[name][last_own] for name in ("word", "tag", "prefix")},
            **{f"governor_{name}": words[name][self.governor] for name in ("word", "tag", "relation")},
        }

    def dominates(self, above: Ints, below: Ints) -> Flags:
        """Whether each node of `above` is the one of `below`, or an ancestor of it."""
        below = below.copy()
        deeper = np.flatnonzero(self.depth[below] > self.depth[above])
        while len(deeper):
            below[deeper] = self.nodes.parent[below[deeper]]
            deeper = deeper[self.depth[below[deeper]] > self.depth[above[deeper]]]
        found: Flags = below == above
        return found


def whole_nodes(corpus: Corpus, phrases: Phrases) -> Nodes:
    """Like `link_nodes`, with the branches that cross, and edge labels as part of the nodes' labels."""
    return link_nodes(corpus, phrases) if phrases.edges is None else Skeletons(corpus, phrases).whole().nodes


class Parts(NamedTuple):
    """A treebank for training, with other dependencies in each view. A large one has several parts."""

    views: Sequence[Corpus]
    phrases: Phrases
    #: Of each part.
    sentences: list[Ints]
    importance: list[Floats]

    @property
    def part_count(self) -> int:
        return len(self.sentences)

    def skeletons(self, view: int, part: int) -> Skeletons:
        return Skeletons(*select_trees(self.views[view], self.phrases, self.sentences[part]))


def in_parts(views: Sequence[Corpus], phrases: Phrases, importance: Floats) -> Parts:
    parts = training_parts(views[0])
    return Parts(views, phrases, parts, [importance[part] for part in parts])
