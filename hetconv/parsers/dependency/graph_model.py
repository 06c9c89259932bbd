"""One trained model of one annotation style: it prunes, scores and decodes arcs, and labels them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hetconv.learn.encoder.pair_scorer import PairScorer
from hetconv.learn.features import NONE
from hetconv.learn.kernels import Doubles, Floats, Ints
from hetconv.learn.ranker import Ranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.dependency.candidates import find_candidates
from hetconv.parsers.dependency.encoder_arcs import arc_scores
from hetconv.parsers.dependency.evidence import paths
from hetconv.parsers.dependency.forest import build_forest
from hetconv.parsers.dependency.inference import add_marginals, best_trees, find_losses
from hetconv.parsers.dependency.items import part_items
from hetconv.parsers.dependency.lifting import Arcs, lower
from hetconv.parsers.dependency.parts import Parts, make_parts, root_rows
from hetconv.parsers.heads.relations import RelationLabeller

#: Beside the features' scores.
_ENCODER_WEIGHT = 4.0


class Scored(NamedTuple):
    parts: Parts
    arc_scores: Floats
    pair_scores: Floats


class TreeLists(NamedTuple):
    """`trees[word, k]` is head - word in the k-th best tree. A tree that is missing has probability 0."""

    trees: Ints
    #: For each sentence, each tree's share of its list.
    probabilities: Doubles


@dataclass(frozen=True, eq=False, kw_only=True)
class GraphModel:
    pruner: Ranker
    #: For arcs and, in a second-order model, for sibling pairs and grandchild pairs.
    scorers: tuple[Ranker, ...]
    labeller: RelationLabeller
    #: The labeller may also know the relations of other treebanks.
    relations: tuple[str, ...]
    single_root: bool
    encoder: PairScorer | None = field(default=None, metadata={"since": 2})

    def __post_init__(self) -> None:
        if len(self.scorers) not in (1, 3) or set(self.relations).isdisjoint(self.labeller.relations):
            raise ValueError("the parts of a dependency model do not fit together")

    @cached_property
    def _is_foreign(self) -> list[bool]:
        return [relation not in self.relations for relation in self.labeller.relations]

    def score(self, corpus: Corpus) -> Scored:
        parts = make_parts(corpus, find_candidates(self.pruner, corpus))
        items = part_items(corpus, parts, 1 if len(self.scorers) == 1 else 2)
        arcs, *pairs = (
            scorer.scores(some, corpus.columns) for scorer, some in zip(self.scorers, items, strict=True)
        )
        if self.encoder is not None:
            arcs += _ENCODER_WEIGHT * arc_scores(self.encoder, corpus, parts.word, parts.head)
        return Scored(
            parts, arcs, np.concatenate(pairs) if pairs else np.zeros(parts.grand_offsets[-1], np.float32)
        )

    def best(self, corpus: Corpus, scored: Scored, count: int) -> TreeLists:
        trees, scores = (
            np.zeros((corpus.size, count), np.int32),
            np.full((len(corpus.starts), count), -np.inf),
        )
        best_trees(*scored, corpus.starts, corpus.ends, self.single_root, trees, scores)
        odds = np.exp(scores - scores[:, :1])
        return TreeLists(trees, odds / odds.sum(axis=1, keepdims=True))

    def relation_logits(self, corpus: Corpus, tree: Ints) -> Floats:
        logits = self.labeller.logits(*labelling_view(corpus, tree))
        logits[:, self._is_foreign] = -np.inf
        return logits

    def labelled(self, corpus: Corpus, tree: Ints) -> list[Arcs]:
        """Each sentence's heads, numbered as in CoNLL, and relations."""
        best = self.relation_logits(corpus, tree).argmax(axis=1).tolist()
        relations = corpus.split([self.labeller.relations[number] for number in best])
        heads = corpus.split((corpus.rows + tree[corpus.rows] - root_rows(corpus)).tolist())
        return list(map(lower, heads, relations))

    def parse(self, corpus: Corpus) -> list[Arcs]:
        return self.labelled(corpus, self.best(corpus, self.score(corpus), 1).trees[:, 0])

    def certainty(self, corpus: Corpus, scored: Scored, tree: Ints) -> tuple[Doubles, Floats]:
        """Each best tree's log-probability, and each word's lead over its next best head."""
        parts = scored.parts
        marginals, losses = np.zeros_like(scored.pair_scores), np.full_like(scored.pair_scores, np.inf)
        log_probabilities = np.empty(len(corpus.starts))
        for number, (start, end) in enumerate(zip(corpus.starts.tolist(), corpus.ends.tolist(), strict=True)):
            forest = build_forest(*scored, start - 1, end, self.single_root)
            log_probabilities[number] = add_marginals(forest, marginals)
            find_losses(forest, losses)
        arc_losses = np.minimum.reduceat(losses[: parts.sibling_offsets[-1]], parts.sibling_offsets[:-1])
        is_other = parts.head - parts.word != tree[parts.word]
        leads = np.full(corpus.size, np.inf, np.float32)
        np.minimum.at(leads, parts.word[is_other], arc_losses[is_other])
        return log_probabilities, leads[corpus.rows]


def tree_column(corpus: Corpus, heads: list[tuple[int, ...]]) -> Ints:
    """The column of head - word, from heads numbered as in CoNLL."""
    return corpus.spread(np.concatenate(heads, dtype=np.int32) + root_rows(corpus) - corpus.rows)


def labelling_view(corpus: Corpus, tree: Ints) -> tuple[Corpus, Ints]:
    """The corpus with each guide's path from head to word, and the heads as the labeller takes them."""
    rows = np.arange(corpus.size, dtype=np.int32)
    heads = rows + tree
    is_word = corpus.spread(np.ones_like(corpus.rows))
    return corpus.with_columns(**paths(corpus, "", heads, rows)), np.where(is_word[heads], heads, NONE)
