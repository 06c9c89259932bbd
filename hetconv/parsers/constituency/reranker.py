"""Chooses again among a parser's best trees, by measures of the whole tree.

It is a log-linear model, trained to raise the expected F1 of lists that come from parsers which were not
trained on their sentences.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Doubles, Floats, Ints
from hetconv.learn.ranker import log_probabilities
from hetconv.parsers.constituency.tree_model import TreeModel
from hetconv.parsers.core.decoding.decode import ParseLists

#: How many of the parser's trees are weighed.
LIST_LENGTH = 50

MEASURES = ("parser's score", "generative log probability", "expected right phrases", "phrases")

_STEPS = 100
_RATE = 0.05


@dataclass(frozen=True, eq=False)
class Reranker:
    tree_model: TreeModel
    weights: Floats

    def __post_init__(self) -> None:
        if self.weights.shape != (len(MEASURES),):
            raise ValueError("a reranker has the wrong number of weights")

    def rerank(self, lists: ParseLists) -> ParseLists:
        """The same lists, with new scores and in their order."""
        scores = (measure_trees(lists, self.tree_model) * self.weights).sum(axis=1)
        order = np.lexsort((-scores, lists.sentences())).astype(np.int32)
        return lists._replace(parses=lists.parses.select(order), scores=scores[order])


class JudgedLists(NamedTuple):
    offsets: Ints
    measures: Doubles
    #: How good each tree is.
    gains: Doubles


def measure_trees(lists: ParseLists, tree_model: TreeModel) -> Doubles:
    """One row of MEASURES per tree, less those of the first tree of its list."""
    corpus, phrases, confidence, *_ = lists.parses
    trees, count = corpus.sentence_of(phrases.starts), len(corpus.starts)
    columns = (
        lists.scores,
        tree_model.log_probabilities(corpus, phrases),
        np.bincount(trees, confidence, count),
        np.bincount(trees, minlength=count),
    )
    measures: Doubles = np.stack(columns, axis=1)
    return measures - np.repeat(measures[lists.offsets[:-1]], np.diff(lists.offsets), axis=0)


def train_reranker(judged: Sequence[JudgedLists], tree_model: TreeModel) -> Reranker:
    """Gradient ascent with momentum, from the parser's own ranking. Each weight has its own step size."""
    weights, momentum, squares = np.zeros((3, len(MEASURES)))
    weights[0] = 0.5
    for step in range(1, _STEPS + 1):
        gradient = sum(gain_gradient(lists, weights) for lists in judged)
        momentum += 0.2 * (gradient - momentum)
        squares += (gradient**2 - squares) / step
        weights += _RATE * momentum / (np.sqrt(squares) + 1)
    return Reranker(tree_model, weights.astype(np.float32))


def gain_gradient(lists: JudgedLists, weights: Doubles) -> Doubles:
    """The gradient of the sum over lists of the mean gain under the softmax of the scores."""
    offsets, measures, gains = lists
    probabilities = np.exp(log_probabilities((measures * weights).sum(axis=1), offsets))
    expected = np.repeat(np.add.reduceat(probabilities * gains, offsets[:-1]), np.diff(offsets))
    gradient: Doubles = ((probabilities * (gains - expected))[:, None] * measures).sum(axis=0)
    return gradient
