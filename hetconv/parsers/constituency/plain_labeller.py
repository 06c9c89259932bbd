"""Scores spans from words and tags alone, with an ensemble of span networks."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hetconv.learn.feature_index import FeatureIndex
from hetconv.learn.features import feature_keys, make_items
from hetconv.learn.kernels import Floats, Ints, Keys, kernel
from hetconv.learn.network import softmax
from hetconv.parsers.constituency.span_network import Encoding, SpanNetwork
from hetconv.parsers.core.chains import NO_PHRASE, Chain
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.inside_outside import span_count, span_marginals
from hetconv.parsers.core.decoding.scored_spans import ScoredSpans

#: A span is kept if it is this likely when the scores are softened. Trained networks are too sure.
_MIN_SOFTENED = 5e-4
_PRUNING_TEMPERATURE = 2.0
_MIN_PROBABILITY = 1e-6


class Batch(NamedTuple):
    """Some sentences laid end to end, each between two marks, and all their spans."""

    #: The corpus's row for each place. The marks are its padding rows.
    rows: Ints
    lengths: Ints
    #: The gaps at which each span starts and ends. The word after gap g is in the row `rows[g + 1]`.
    starts: Ints
    ends: Ints


def make_batch(corpus: Corpus, sentences: Ints) -> Batch:
    lengths = (corpus.ends - corpus.starts)[sentences]
    firsts = np.cumsum(lengths + 2) - (lengths + 2)
    rows = np.arange((lengths + 2).sum()) + np.repeat(corpus.starts[sentences] - 1 - firsts, lengths + 2)
    starts, ends = np.empty((2, span_count(lengths)), np.int32)
    _list_spans(lengths, starts, ends)
    return Batch(rows.astype(np.int32), lengths, starts, ends)


def word_keys(templates: tuple[str, ...], corpus: Corpus) -> Keys:
    """The features of every row of the corpus."""
    return feature_keys(templates, make_items(at=np.arange(corpus.size, dtype=np.int32)), corpus.columns)


@dataclass(frozen=True, eq=False)
class PlainLabeller:
    chains: tuple[Chain, ...]
    templates: tuple[str, ...]
    #: The features that have embeddings. Embedding 0 is that of any other, so key k has embedding k + 1.
    keys: Keys
    members: tuple[SpanNetwork, ...]
    #: Multiplies how far each of a span's labels falls below its best one.
    label_sharpness: float = 1.0
    #: Added to the score of every phrase.
    phrase_bonus: float = 0.0

    def __post_init__(self) -> None:
        sizes = {(len(member.embeddings) - 1, len(member.label_bias) + 1) for member in self.members}
        if sizes != {(len(self.keys), len(self.chains))} or self.keys.ndim != 1 or not self.templates:
            raise ValueError("the words and phrase labels do not match their networks")

    @cached_property
    def _index(self) -> FeatureIndex:
        return FeatureIndex(self.keys)

    def features(self, corpus: Corpus) -> Ints:
        return self._index.numbers(word_keys(self.templates, corpus)) + 1

    def score(self, corpus: Corpus) -> ScoredSpans:
        """The likely spans, with logits that are the logarithms of their marginal probabilities."""
        batch = make_batch(corpus, np.arange(len(corpus.starts), dtype=np.int32))
        features = self.features(corpus)[batch.rows]
        encodings = [Encoding(member, features, batch.lengths) for member in self.members]
        scores: Floats = np.mean(
            [encoding.scores(batch.starts, batch.ends) for encoding in encodings], axis=0
        )
        marginals, softened = np.empty((2, len(scores)), np.float32)
        span_marginals(batch.lengths, scores, marginals)
        span_marginals(batch.lengths, scores / np.float32(_PRUNING_TEMPERATURE), softened)
        starts, ends = batch.rows[batch.starts] + 1, batch.rows[batch.ends] + 1
        kept = (softened > _MIN_SOFTENED) | corpus.is_sentence(starts, ends)
        logits = np.mean(
            [one.label_logits(batch.starts[kept], batch.ends[kept]) for one in encodings], axis=0
        )
        is_phrase = np.clip(marginals[kept], _MIN_PROBABILITY, 1 - _MIN_PROBABILITY)
        as_phrase, as_none = np.log(is_phrase), np.log1p(-is_phrase)
        labels = np.log(softmax(logits))
        labels += (self.label_sharpness - 1) * (labels - labels.max(axis=1, keepdims=True))
        logits = np.concatenate([as_none[:, None], as_phrase[:, None] + labels], axis=1)
        return ScoredSpans(
            starts[kept], ends[kept], logits, scores[kept] + self.phrase_bonus - (as_phrase - as_none)
        )

    def score_spans(self, corpus: Corpus, starts: Ints, ends: Ints) -> ScoredSpans:
        """Spans that `score` left out: they are all as unlikely as can be."""
        logits = np.full(
            (len(starts), len(self.chains)), np.log(_MIN_PROBABILITY / len(self.chains)), np.float32
        )
        logits[:, NO_PHRASE] = 0
        return ScoredSpans(starts, ends, logits, np.zeros(len(starts), np.float32))


@kernel
def _list_spans(lengths: Ints, starts: Ints, ends: Ints) -> None:
    span = first = 0
    for length in lengths:
        for start in range(first, first + length):
            for end in range(start + 1, first + length + 1):
                starts[span], ends[span] = start, end
                span += 1
        first += length + 2
