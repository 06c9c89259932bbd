"""From scored spans to trees: the best one with its doubt, or a list of the best."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Doubles, Floats, Ints
from hetconv.learn.network import softmax
from hetconv.parsers.constituency.span_labeller import ScoredSpans
from hetconv.parsers.core.chains import NO_PHRASE, Chain, expand_chains
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.chart import best_trees
from hetconv.parsers.core.decoding.grammar import NO_GRAMMAR, Grammar
from hetconv.parsers.core.decoding.grammar_chart import Options, build_chart
from hetconv.parsers.core.decoding.hypergraph import NOTHING, Hypergraph, best_derivations
from hetconv.parsers.core.limits import list_length
from hetconv.parsers.core.phrase_nodes import Phrases

#: Added to every span's log-odds. F1 is highest when a phrase is taken at somewhat less than even odds.
_PHRASE_BONUS = 0.4
#: A label that scores this much less than its span's best, or than no phrase, is left out of N-best lists.
#: A span's best label never is.
_LABEL_BEAM = 12.0
#: A labeller that is unsure of everything would fill the memory, so a sentence's least likely labelled spans
#: are left out beyond these limits. A trained one stays well within them.
_OPTIONS_PER_WORD = 40
_SPARE_OPTIONS = 200
_MAX_EDGES = 1 << 23


class Parses(NamedTuple):
    """One tree for each sentence of `corpus`, and the probability of each of their phrases."""

    corpus: Corpus
    phrases: Phrases
    confidence: Floats

    def select(self, numbers: Ints) -> "Parses":
        """The trees with these numbers, in this order."""
        offsets = np.searchsorted(self.phrases.starts, np.append(self.corpus.starts, self.corpus.size))
        counts = np.diff(offsets)[numbers]
        kept = np.arange(counts.sum()) + np.repeat(offsets[numbers] - (np.cumsum(counts) - counts), counts)
        corpus, old = self.corpus.select(numbers), self.phrases
        shifts = np.repeat(corpus.starts - self.corpus.starts[numbers], counts)
        phrases = Phrases(old.starts[kept] + shifts, old.ends[kept] + shifts, old.labels[kept], old.names)
        return Parses(corpus, phrases, self.confidence[kept])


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
    corpus: Corpus,
    spans: ScoredSpans,
    chains: Sequence[Chain],
    count: int,
    max_loss: float,
    grammar: Grammar = NO_GRAMMAR,
) -> ParseLists:
    """Up to `count` trees per sentence, none of which scores `max_loss` less than its best."""
    labelled = spans.logits[:, 1:]
    best = labelled.max(axis=1)
    no_phrase = spans.logits[:, NO_PHRASE] - (0 if spans.adjustments is None else spans.adjustments)
    floor = np.maximum(best - _LABEL_BEAM, np.minimum(best, no_phrase - _LABEL_BEAM))
    option_spans, classes = np.nonzero(labelled >= floor[:, None])
    classes = classes + 1
    symbols, first_states, chain_scores = grammar.chain_table(chains)
    origins = corpus.starts[corpus.sentence_of(spans.starts)]
    options = Options(
        (spans.starts - origins)[option_spans],
        (spans.ends - origins)[option_spans],
        symbols[classes],
        first_states[classes],
        _log_odds(spans, option_spans, classes) + chain_scores[classes],
    )
    tags = grammar.symbols_of(corpus.columns["tag"])
    bounds = [*np.searchsorted(spans.starts[option_spans], corpus.starts).tolist(), len(classes)]
    losses = spans.logits.max(axis=1)[option_spans] - spans.logits[option_spans, classes]
    lists = []
    for start, end, (first, last) in zip(corpus.starts, corpus.ends, pairwise(bounds), strict=True):
        own = Options._make(array[first:last] for array in options)
        chart, kept = _bounded_chart(tags[start:end], own, losses[first:last], grammar)
        trees = best_derivations(chart, list_length(count, int(end - start)), max_loss)
        lists.append(trees._replace(options=kept[trees.options] + first))
    sizes = [len(trees.scores) for trees in lists]
    sentences = np.repeat(np.arange(len(lists), dtype=np.int32), sizes)
    repeated = corpus.select(sentences)
    taken = np.concatenate([trees.options for trees in lists])
    options_per_tree = np.concatenate([np.diff(trees.offsets) for trees in lists])
    shifts = np.repeat(repeated.starts - corpus.starts[sentences], options_per_tree)
    return ParseLists(
        _parses(repeated, spans, chains, option_spans[taken], classes[taken], shifts),
        np.cumsum([0, *sizes], dtype=np.int32),
        np.concatenate([trees.scores for trees in lists]),
    )


def _bounded_chart(tags: Ints, options: Options, losses: Floats, grammar: Grammar) -> tuple[Hypergraph, Ints]:
    """The chart, and which options it has. Those with no loss, the best class of their span, always stay."""
    order, needed = np.argsort(losses, kind="stable"), np.count_nonzero(losses == 0)
    count = min(len(order), _OPTIONS_PER_WORD * len(tags) + _SPARE_OPTIONS)
    while True:
        kept = np.sort(order[: max(count, needed)]).astype(np.int32)
        own = Options._make(array[kept] for array in options)
        max_size = _MAX_EDGES if count > needed else np.inf
        chart = build_chart(tags, own, grammar.next_states, grammar.log_probabilities, max_size)
        if chart.goal != NOTHING:
            return chart, kept
        count //= 2


def _log_odds(spans: ScoredSpans, rows: np.ndarray, classes: np.ndarray) -> Doubles:
    odds: Doubles = spans.logits[rows, classes].astype(np.float64) - spans.logits[rows, NO_PHRASE]
    return odds + _PHRASE_BONUS + (0 if spans.adjustments is None else spans.adjustments[rows])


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
    confidence = np.einsum("sc,nc->sn", softmax(spans.logits), holds)[chosen[of_span], phrases.labels]
    return Parses(corpus, phrases, np.minimum(confidence, 1))
