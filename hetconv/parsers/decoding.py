"""From scored spans to trees: the best one with its doubt, or a list of the best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Doubles, Floats, Ints
from hetconv.learn.network import softmax
from hetconv.parsers.chains import NO_PHRASE, Chain, expand_chains
from hetconv.parsers.chart import best_trees, n_best_trees
from hetconv.parsers.corpus import Corpus
from hetconv.parsers.phrase_nodes import Phrases
from hetconv.parsers.span_labeller import ScoredSpans

#: Added to every span's log-odds. F1 is highest when a phrase is taken at somewhat less than even odds.
_PHRASE_BONUS = 0.4
#: A label this much less likely, in logarithms, than its span's best is left out of N-best lists.
_LABEL_BEAM = 12.0


class Parses(NamedTuple):
    """One tree for each sentence of `corpus`, and the probability of each of their phrases."""

    corpus: Corpus
    phrases: Phrases
    confidence: Floats


class ParseLists(NamedTuple):
    """N-best lists. That of sentence s is the trees `offsets[s]` to `offsets[s + 1] - 1`."""

    parses: Parses
    offsets: Ints
    scores: Doubles


def doubts(corpus: Corpus, spans: ScoredSpans) -> Doubles:
    """For each sentence, the sum over its spans of (1 - the top probability), per word."""
    return corpus.mean_per_word(spans.starts, 1 - softmax(spans.logits).max(axis=1))


def best_parses(corpus: Corpus, spans: ScoredSpans, chains: Sequence[Chain]) -> Parses:
    classes = spans.logits[:, 1:].argmax(axis=1).astype(np.int32) + 1
    every = np.arange(len(classes))
    scores = _log_odds(spans, every, classes)
    chosen = every[best_trees(corpus.starts, corpus.ends, spans.starts, spans.ends, scores)]
    return _parses(corpus, spans, chains, chosen, classes[chosen], shifts=0)


def n_best_parses(
    corpus: Corpus, spans: ScoredSpans, chains: Sequence[Chain], count: int, max_loss: float
) -> ParseLists:
    """Up to `count` trees per sentence, none of which scores `max_loss` less than its best."""
    labelled = spans.logits[:, 1:]
    option_spans, classes = np.nonzero(labelled >= labelled.max(axis=1, keepdims=True) - _LABEL_BEAM)
    classes = classes + 1
    scores = _log_odds(spans, option_spans, classes)
    order = np.lexsort((-scores, option_spans))
    classes, scores = classes[order], scores[order]
    option_offsets = np.searchsorted(option_spans, np.arange(len(labelled) + 1)).astype(np.int32)

    bounds = [*np.searchsorted(spans.starts, corpus.starts).tolist(), len(labelled)]
    lists = [
        n_best_trees(
            end - origin,
            spans.starts[first:last] - np.int32(origin),
            spans.ends[first:last] - np.int32(origin),
            option_offsets[first : last + 1],
            scores,
            count,
            max_loss,
        )
        for origin, end, first, last in zip(
            corpus.starts.tolist(), corpus.ends.tolist(), bounds, bounds[1:], strict=False
        )
    ]
    sizes = [len(trees.scores) for trees in lists]
    sentences = np.repeat(np.arange(len(lists), dtype=np.int32), sizes)
    repeated = corpus.select(sentences)
    options = np.concatenate([trees.options for trees in lists])
    options_per_tree = np.concatenate([np.diff(trees.offsets) for trees in lists])
    shifts = np.repeat(repeated.starts - corpus.starts[sentences], options_per_tree)
    return ParseLists(
        _parses(repeated, spans, chains, option_spans[options], classes[options], shifts),
        np.cumsum([0, *sizes], dtype=np.int32),
        np.concatenate([trees.scores for trees in lists]),
    )


def _log_odds(spans: ScoredSpans, rows: np.ndarray, classes: np.ndarray) -> Doubles:
    odds: Doubles = spans.logits[rows, classes].astype(np.float64) - spans.logits[rows, NO_PHRASE]
    return odds + _PHRASE_BONUS


def _parses(
    corpus: Corpus,
    spans: ScoredSpans,
    chains: Sequence[Chain],
    chosen: np.ndarray,
    classes: np.ndarray,
    shifts: Ints | int,
) -> Parses:
    phrases, of_span = expand_chains(
        chains, spans.starts[chosen] + shifts, spans.ends[chosen] + shifts, classes
    )
    # A phrase is right under every chain that holds its category.
    holds = np.array([[name in chain for chain in chains] for name in phrases.names], np.float32)
    confidence = (softmax(spans.logits)[chosen[of_span]] * holds[phrases.labels]).sum(axis=1)
    return Parses(corpus, phrases, np.minimum(confidence, 1))
