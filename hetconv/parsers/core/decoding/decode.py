"""From scored spans to trees. Every phrase tree that a model gives comes from `decode`."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Doubles, Floats, Ints
from hetconv.learn.network import softmax
from hetconv.learn.ranker import log_probabilities
from hetconv.parsers.core.chains import NO_PHRASE, Chain, expand_chains
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.chart import best_trees
from hetconv.parsers.core.decoding.grammar import NO_GRAMMAR, Grammar
from hetconv.parsers.core.decoding.grammar_chart import Options, best_options, build_chart
from hetconv.parsers.core.decoding.hypergraph import NOTHING, Hypergraph, best_derivations
from hetconv.parsers.core.decoding.scored_spans import IMPOSSIBLE, ScoredSpans
from hetconv.parsers.core.limits import list_length
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.tree_table import TreeTable

#: Added to every span's log-odds. F1 is highest when a phrase is taken at somewhat less than even odds.
_PHRASE_BONUS = 0.4
#: A label that scores this much less than its span's best, or than no phrase, is left out of N-best lists.
#: A span's best label never is.
LABEL_BEAM = 12.0
#: A labeller that is unsure of everything would fill the memory, so a sentence's least likely labelled spans
#: are left out beyond these limits. A trained one stays well within them.
_OPTIONS_PER_WORD = 40
_SPARE_OPTIONS = 200
_FEW_OPTIONS_PER_WORD = 20
_MAX_EDGES = 1 << 23


class EdgeConfidence(NamedTuple):
    """Tree t has the values from `offsets[t]` on, for its nodes as `Edges` number them."""

    offsets: Ints
    parents: Floats
    labels: Floats


class Parses(NamedTuple):
    """One tree for each sentence of `corpus`, and the probability of each of their phrases."""

    corpus: Corpus
    phrases: Phrases
    confidence: Floats
    #: Once the phrases have function tags: the probability of each one's, and the tagger's own nodes.
    function_confidence: Floats | None = None
    table: TreeTable | None = None
    #: Once the phrases have edges.
    edge_confidence: EdgeConfidence | None = None

    def select(self, numbers: Ints) -> "Parses":
        """The trees with these numbers, in this order. Choose them before they get function tags."""
        if np.array_equal(numbers, np.arange(len(self.corpus.starts))):
            return self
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
    #: For each sentence, the sum over its spans of (1 - the top probability), per word.
    doubts: Doubles

    def probabilities(self) -> Doubles:
        """Each tree's share of its list."""
        return np.exp(log_probabilities(self.scores, self.offsets))

    def sentences(self) -> Ints:
        """The number of each tree's sentence."""
        return np.repeat(np.arange(len(self.doubts), dtype=np.int32), np.diff(self.offsets))

    def ranks(self) -> Ints:
        """Each tree's rank in its list, from 1."""
        return np.arange(1, len(self.scores) + 1, dtype=np.int32) - self.offsets[self.sentences()]

    def top(self, count: int) -> Ints:
        """The places of each list's first `count` trees."""
        return np.flatnonzero(self.ranks() <= count).astype(np.int32)


class _Derivations(NamedTuple):
    """What a search finds: lists of trees, each a run of labelled spans."""

    trees_per_sentence: Sequence[int]
    scores: Doubles
    spans_per_tree: np.ndarray
    #: Rows and columns of `ScoredSpans.logits`.
    rows: np.ndarray
    classes: np.ndarray


def decode(
    corpus: Corpus,
    spans: ScoredSpans,
    chains: Sequence[Chain],
    count: int = 1,
    grammar: Grammar | None = None,
    beam: float = LABEL_BEAM,
) -> ParseLists:
    """Up to `count` trees for each sentence, best first. `chains` names the columns of `spans`."""
    if count == 1 and grammar is None:
        found = _viterbi(corpus, spans)
    else:
        found = _k_best(corpus, spans, chains, count, grammar or NO_GRAMMAR, beam)
    sentences = np.repeat(np.arange(len(corpus.starts), dtype=np.int32), found.trees_per_sentence)
    repeated = corpus if count == 1 else corpus.select(sentences)
    shifts = np.repeat(repeated.starts - corpus.starts[sentences], found.spans_per_tree)
    starts, ends = spans.starts[found.rows] + shifts, spans.ends[found.rows] + shifts
    phrases, of_span = expand_chains(chains, starts, ends, found.classes)
    probabilities = softmax(spans.logits)
    # A phrase is right under every chain that holds its category.
    holds = np.array([[name in chain for chain in chains] for name in phrases.names], np.float32)
    confidence = np.einsum("sc,nc->sn", probabilities, holds)[found.rows[of_span], phrases.labels]
    return ParseLists(
        Parses(repeated, phrases, np.minimum(confidence, 1)),
        np.cumsum([0, *found.trees_per_sentence], dtype=np.int32),
        found.scores,
        corpus.mean_per_word(spans.starts, 1 - probabilities.max(axis=1)),
    )


def _viterbi(corpus: Corpus, spans: ScoredSpans) -> _Derivations:
    """Without a grammar only each span's best label can be in the best tree, so no hypergraph is needed."""
    classes = spans.logits[:, 1:].argmax(axis=1).astype(np.int32) + 1
    scores = _log_odds(spans, np.arange(len(classes)), classes)
    rows = np.flatnonzero(best_trees(corpus.starts, corpus.ends, spans.starts, spans.ends, scores))
    sentences, count = corpus.sentence_of(spans.starts[rows]), len(corpus.starts)
    totals = np.bincount(sentences, scores[rows], count).astype(np.float64)
    return _Derivations([1] * count, totals, np.bincount(sentences, minlength=count), rows, classes[rows])


def _k_best(
    corpus: Corpus, spans: ScoredSpans, chains: Sequence[Chain], count: int, grammar: Grammar, beam: float
) -> _Derivations:
    """A list ends before the first tree that makes an IMPOSSIBLE choice which its best does not."""
    labelled = spans.logits[:, 1:]
    best = labelled.max(axis=1)
    no_phrase = spans.logits[:, NO_PHRASE] - (0 if spans.adjustments is None else spans.adjustments)
    floor = np.maximum(best - beam, np.minimum(best, no_phrase - beam))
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
    # A model that is sure of most spans has small charts, and then the loop below would be most of the work.
    if count == 1 and (np.diff(bounds) <= _FEW_OPTIONS_PER_WORD * (corpus.ends - corpus.starts + 1)).all():
        rules = grammar.next_states, grammar.log_probabilities
        scores, is_taken = best_options(tags, corpus.starts, corpus.ends, np.array(bounds), options, *rules)
        if np.isfinite(scores).all():
            rows, sentence_count = option_spans[is_taken], len(scores)
            sizes = np.bincount(corpus.sentence_of(spans.starts[rows]), minlength=sentence_count)
            return _Derivations([1] * sentence_count, scores, sizes, rows, classes[is_taken])
    losses = spans.logits.max(axis=1)[option_spans] - spans.logits[option_spans, classes]
    lists = []
    for start, end, (first, last) in zip(corpus.starts, corpus.ends, pairwise(bounds), strict=True):
        own = Options._make(array[first:last] for array in options)
        chart, kept = _bounded_chart(tags[start:end], own, losses[first:last], grammar)
        trees = best_derivations(chart, list_length(count, int(end - start)), IMPOSSIBLE / 2)
        lists.append(trees._replace(options=kept[trees.options] + first))
    taken = np.concatenate([trees.options for trees in lists])
    return _Derivations(
        [len(trees.scores) for trees in lists],
        np.concatenate([trees.scores for trees in lists]),
        np.concatenate([np.diff(trees.offsets) for trees in lists]),
        option_spans[taken],
        classes[taken],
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
