"""Reads phrase trees as dependency trees: in a style learned from sentences that have both, or by rules."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hetconv.learn.kernels import Doubles, Floats, Ints
from hetconv.learn.ranker import Ranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.phrase_nodes import Nodes, Phrases, node_table
from hetconv.parsers.core.whole_trees import whole_nodes
from hetconv.parsers.heads.attachments import attach_words, train_attachments
from hetconv.parsers.heads.head_children import (
    HeadWords,
    find_head_words,
    head_words_by_table,
    train_head_children,
)
from hetconv.trees.head_tables import HeadTable, parse_head_table


@dataclass(frozen=True, eq=False)
class DependencyStyle:
    """Each phrase's head child is chosen by `head_children` or else by `head_table`.

    Without `attachments`, every other child then hangs on it.
    """

    head_children: Ranker | None = None
    attachments: Ranker | None = None
    head_table: str = ""
    reads_functions: bool = True

    def __post_init__(self) -> None:
        if self.head_children is None:
            parse_head_table(self.head_table)

    @cached_property
    def _table(self) -> HeadTable:
        return parse_head_table(self.head_table)

    def read(
        self, corpus: Corpus, nodes: Nodes, noise: np.random.Generator | None = None
    ) -> tuple[Ints, HeadWords]:
        """Each word's head, and each phrase's. With `noise`, one of the likely readings, not the best."""
        if self.head_children is None:
            head_words = head_words_by_table(self._table, corpus, nodes)
            return head_words.head, head_words
        if not self.reads_functions:
            nodes = nodes._replace(label=nodes.category)
        table = node_table(corpus, nodes)
        head_words = find_head_words(self.head_children, corpus, nodes, table, noise)
        if self.attachments is None:
            return head_words.head, head_words
        return attach_words(self.attachments, corpus, nodes, table, head_words, noise), head_words

    def source_agreement(self, corpus: Corpus, phrases: Phrases) -> Doubles:
        """For each sentence, the unlabelled F-score of the phrases' dependencies against the corpus's own.

        Both give every word one head, so precision, recall and F-score are the same number.
        """
        heads, _ = self.read(corpus, whole_nodes(corpus, phrases))
        same = heads[corpus.rows] == corpus.columns["head"][corpus.rows]
        return corpus.mean_per_word(corpus.rows, same)


def train_style(
    corpus: Corpus, nodes: Nodes, importance: Floats, rng: np.random.Generator
) -> tuple[DependencyStyle, HeadWords]:
    """The style of a corpus that has dependencies, and the head words that it finds there."""
    table, heads = node_table(corpus, nodes), corpus.columns["head"]
    head_children = train_head_children(corpus, nodes, table, heads, importance, rng)
    head_words = find_head_words(head_children, corpus, nodes, table)
    attachments = train_attachments(corpus, nodes, table, head_words, heads, importance, rng)
    return DependencyStyle(head_children, attachments), head_words


def train_head_rules(
    corpus: Corpus, nodes: Nodes, importance: Floats, rng: np.random.Generator
) -> DependencyStyle:
    """A learned head table: it reads categories only, and is fast enough for long lists of candidates."""
    nodes = nodes._replace(label=nodes.category)
    ranker = train_head_children(
        corpus, nodes, node_table(corpus, nodes), corpus.columns["head"], importance, rng
    )
    return DependencyStyle(ranker, reads_functions=False)
