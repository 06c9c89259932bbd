"""Phrase trees as linked rows: a Corpus's rows are the leaves, and the phrases follow them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE, extend_hash, hash_text
from hetconv.learn.kernels import Ints, kernel
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.dependents import depths
from hetconv.trees.crossing import without_crossing
from hetconv.trees.edges import Edges, taken_apart
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

_SENTENCE = hash_text("(sentence)")


@dataclass(frozen=True, eq=False)
class Phrases:
    """The phrases of a whole Corpus, parents first and left to right.

    Phrase p covers the rows `starts[p]` to `ends[p] - 1` and is labelled `names[labels[p]]`.
    """

    starts: Ints
    ends: Ints
    labels: Ints
    names: Sequence[str]
    #: In a scheme with crossing branches or edge labels the phrases are skeletons, and each has these.
    edges: Sequence[Edges] | None = None

    @staticmethod
    def of_trees(corpus: Corpus, trees: Sequence[Tree], with_edges: bool) -> Phrases:
        if not with_edges:
            return Phrases.of_brackets(corpus, (without_crossing(tree).brackets() for tree in trees))
        skeletons, edges = zip(*map(taken_apart, trees), strict=True)
        return replace(Phrases.of_brackets(corpus, (tree.brackets() for tree in skeletons)), edges=edges)

    @staticmethod
    def of_brackets(corpus: Corpus, sentences: Iterable[Sequence[tuple[int, int, str]]]) -> Phrases:
        lists = list(sentences)
        parts = list(chain.from_iterable(chain.from_iterable(lists)))
        origins = np.repeat(corpus.starts, list(map(len, lists)))
        starts, ends = (origins + np.array(parts[first::3], np.int32) for first in (0, 1))
        names: dict[str, int] = {}
        numbers = {
            label: names.setdefault(parse_label(str(label)).without_indices, len(names))
            for label in dict.fromkeys(parts[2::3])
        }
        return Phrases(
            starts, ends, np.array([numbers[label] for label in parts[2::3]], np.int32), list(names)
        )

    @staticmethod
    def joined(parts: Sequence[Phrases]) -> Phrases:
        """The phrases of consecutive parts of one corpus."""
        names = sorted({name for part in parts for name in part.names})
        numbers = {name: number for number, name in enumerate(names)}
        labels = [np.array([numbers[name] for name in part.names], np.int32)[part.labels] for part in parts]
        starts, ends = [part.starts for part in parts], [part.ends for part in parts]
        edges = [own for part in parts for own in part.edges or ()] or None
        return Phrases(np.concatenate(starts), np.concatenate(ends), np.concatenate(labels), names, edges)

    def shifted(self, rows: int) -> Phrases:
        return replace(self, starts=self.starts + rows, ends=self.ends + rows)

    def brackets(self, corpus: Corpus) -> list[list[tuple[int, int, str]]]:
        """The inverse of `of_brackets`."""
        first = corpus.starts[corpus.sentence_of(self.starts)]
        labels = [self.names[label] for label in self.labels.tolist()]
        found = list(zip((self.starts - first).tolist(), (self.ends - first).tolist(), labels, strict=True))
        offsets = self.offsets(corpus)
        return [found[start:end] for start, end in pairwise(offsets)]

    def offsets(self, corpus: Corpus) -> list[int]:
        """The number of each sentence's first phrase, and then the number of phrases."""
        return [*np.searchsorted(self.starts, corpus.starts).tolist(), len(self.starts)]


class Nodes(NamedTuple):
    """Rows: those of the Corpus, then one node over each sentence, then the phrases in their order."""

    start: Ints
    end: Ints
    parent: Ints
    first_child: Ints
    last_child: Ints
    previous: Ints
    next: Ints
    #: The node's place among its sisters, from 0.
    place: Ints
    #: A phrase's category, or a leaf's tag.
    category: Ints
    #: The same with function tags.
    label: Ints
    #: The categories of the node's children, as one hash.
    rule: Ints


def category_hash(name: str) -> int:
    """The hash of a phrase's label, which differs from that of a tag of the same name."""
    return hash_text(f"({name})")


def link_nodes(corpus: Corpus, phrases: Phrases) -> Nodes:
    leaves = np.arange(corpus.size, dtype=np.int32)
    sentences = np.full(len(corpus.starts), _SENTENCE, np.int32)

    def per_node(names: Iterable[str]) -> Ints:
        hashes = np.array([category_hash(name) for name in names], np.int32)
        return np.concatenate([corpus.columns["tag"], sentences, hashes[phrases.labels]])

    start = np.concatenate([leaves, corpus.starts, phrases.starts])
    end = np.concatenate([leaves + 1, corpus.ends, phrases.ends])
    parent, first_child, last_child, previous, next_, place, rule = np.zeros((7, len(start)), np.int32)
    category = per_node(parse_label(name).category for name in phrases.names)
    nodes = Nodes(
        start,
        end,
        parent,
        first_child,
        last_child,
        previous,
        next_,
        place,
        category,
        per_node(phrases.names),
        rule,
    )
    _link(nodes, corpus.size, len(corpus.starts))
    return nodes


def relink_nodes(nodes: Nodes, parents: Ints) -> Nodes:
    """The same nodes under other parents. A phrase with a gap runs from its first word to its last."""
    is_phrase = nodes.first_child != NONE
    start, end = np.where(is_phrase, len(parents), nodes.start), np.where(is_phrase, 0, nodes.end)
    links = "parent", "first_child", "last_child", "previous", "next", "place", "rule"
    new = nodes._replace(start=start, end=end, **{name: np.zeros_like(parents) for name in links})
    children = bottom_up(parents, 0)
    children = children[parents[children] != NONE]
    _measure(new, parents, children)
    _adopt_all(new, parents, children[np.argsort(start[children], kind="stable")])
    return new


def first_children(nodes: Nodes, count: int) -> Ints:
    found = np.zeros((len(nodes.start), count), np.int32)
    child = np.flatnonzero((nodes.parent != NONE) & (nodes.place < count))
    found[nodes.parent[child], nodes.place[child]] = child
    return found


def bottom_up(parents: Ints, first: int) -> Ints:
    """The nodes from `first` on, each before its parent."""
    return first + np.argsort(-depths(parents)[first:], kind="stable").astype(np.int32)


def node_table(corpus: Corpus, nodes: Nodes) -> dict[str, Ints]:
    """Columns over all nodes. A phrase takes the Corpus's columns from its first word."""
    table = {name: column[nodes.start] for name, column in corpus.columns.items()}
    last = nodes.end - 1
    return table | {
        "category": nodes.category,
        "label": nodes.label,
        "rule": nodes.rule,
        "last_tag": corpus.columns["tag"][last],
        "last_word": corpus.columns["word"][last],
        "first_category": nodes.category[nodes.first_child],
        "last_category": nodes.category[nodes.last_child],
        "width": np.minimum(nodes.end - nodes.start, 4),
    }


@kernel
def _adopt(nodes: Nodes, parent: int, child: int) -> None:
    previous = nodes.last_child[parent]
    if previous == NONE:
        nodes.first_child[parent] = child
    else:
        nodes.next[previous] = child
        nodes.place[child] = nodes.place[previous] + 1
    nodes.previous[child] = previous
    nodes.last_child[parent] = child
    nodes.parent[child] = parent
    nodes.rule[parent] = extend_hash(nodes.rule[parent], nodes.category[child])


@kernel
def _link(nodes: Nodes, leaf_count: int, sentence_count: int) -> None:
    phrase = leaf_count + sentence_count
    for sentence in range(leaf_count, leaf_count + sentence_count):
        open_node = sentence
        for word in range(nodes.start[sentence], nodes.end[sentence]):
            while nodes.end[open_node] <= word:
                open_node = nodes.parent[open_node]
            while phrase < len(nodes.start) and nodes.start[phrase] == word:
                _adopt(nodes, open_node, phrase)
                open_node = phrase
                phrase += 1
            _adopt(nodes, open_node, word)


@kernel
def _measure(nodes: Nodes, parents: Ints, children: Ints) -> None:
    for child in children:
        nodes.start[parents[child]] = min(nodes.start[parents[child]], nodes.start[child])
        nodes.end[parents[child]] = max(nodes.end[parents[child]], nodes.end[child])


@kernel
def _adopt_all(nodes: Nodes, parents: Ints, children: Ints) -> None:
    for child in children:
        _adopt(nodes, parents[child], child)


@kernel
def lowest_in_nodes(nodes: Nodes, per_word: Ints) -> Ints:
    """For each node, the least value among its words."""
    lowest = per_word[nodes.start]
    for word in range(len(per_word)):
        node = nodes.parent[word]
        while node != NONE:
            lowest[node] = min(lowest[node], per_word[word])
            node = nodes.parent[node]
    return lowest
