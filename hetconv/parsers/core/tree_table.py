"""The nodes of many trees as one table, for the models that see a whole tree."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hetconv.learn.features import NONE, hash_text
from hetconv.learn.kernels import Ints
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Nodes, Phrases, first_children, link_nodes, node_table
from hetconv.parsers.core.spans import describe_spans
from hetconv.trees.labels import parse_label

#: Features see this many of a phrase's children.
_CHILDREN = 8


@dataclass(frozen=True, eq=False)
class TreeTable:
    """Trees over a corpus that has dependencies. Nodes are numbered as in `Nodes`."""

    corpus: Corpus
    phrases: Phrases
    #: The row of each phrase's head word.
    heads: Ints

    @cached_property
    def nodes(self) -> Nodes:
        return link_nodes(self.corpus, self.phrases)

    @property
    def first_phrase(self) -> int:
        return self.corpus.size + len(self.corpus.starts)

    @cached_property
    def phrase_nodes(self) -> Ints:
        return np.arange(self.first_phrase, len(self.nodes.start), dtype=np.int32)

    @cached_property
    def first_phrases(self) -> Ints:
        """The node of each sentence's first phrase, and then the number of nodes."""
        return self.first_phrase + np.array(self.phrases.offsets(self.corpus), np.int32)

    @cached_property
    def sentence(self) -> Ints:
        """Each node's sentence."""
        return self.corpus.sentence_of(self.nodes.start)

    @cached_property
    def head(self) -> Ints:
        """Each node's head word."""
        words = np.arange(self.corpus.size, dtype=np.int32)
        return np.concatenate([words, np.zeros_like(self.corpus.starts), self.heads])

    @cached_property
    def depth(self) -> Ints:
        depth, below = np.zeros_like(self.nodes.parent), np.flatnonzero(self.nodes.parent)
        above = self.nodes.parent[below]
        while len(below):
            depth[below] += 1
            above = self.nodes.parent[above]
            below, above = below[above != NONE], above[above != NONE]
        return depth

    @cached_property
    def children(self) -> Ints:
        """A row for each node, padded with NONE."""
        return first_children(self.nodes, _CHILDREN)

    @cached_property
    def columns(self) -> dict[str, Ints]:
        """`node_table`, with each node's head word, and the set of its children's function tags."""
        columns, head = self.corpus.columns, self.head
        runs = ["-".join(parse_label(name).functions[:1]) for name in self.phrases.names]
        function = self.per_node(np.array([hash_text(run) if run else 0 for run in runs], np.int32))
        functions = np.zeros_like(function)
        np.add.at(functions, self.nodes.parent, function)
        functions[NONE] = 0
        return node_table(self.corpus, self.nodes) | {
            "function": function,
            "functions": functions,
            **{f"head_{name}": columns[name][head] for name in ("word", "tag", "suffix", "relation")},
            "governor_word": columns["word"][columns["head"][head]],
            "governor_tag": columns["tag"][columns["head"][head]],
        }

    def top_of_run(self, nodes: Ints) -> Ints:
        """Auxiliaries and conjuncts repeat a category, so what matters may be above the whole run."""
        top, parent, category = nodes.copy(), self.nodes.parent, self.nodes.category
        while (is_same := (category[parent[top]] == category[top]) & (top != NONE)).any():
            top[is_same] = parent[top[is_same]]
        return top

    def per_node(self, per_label: np.ndarray) -> np.ndarray:
        """From one value for each of `phrases.names`. Other nodes get zero."""
        return np.concatenate([np.zeros(self.first_phrase, per_label.dtype), per_label[self.phrases.labels]])


def tree_table(corpus: Corpus, phrases: Phrases) -> TreeTable:
    return TreeTable(corpus, phrases, describe_spans(corpus, phrases.starts, phrases.ends)["head"].copy())


def extended(paths: Ints, steps: Ints | int) -> Ints:
    """The hashes of paths that are one step longer. The arithmetic wraps around."""
    mixed: Ints = (paths ^ steps) * np.int32(1_000_003)
    return mixed ^ (mixed >> 15)
