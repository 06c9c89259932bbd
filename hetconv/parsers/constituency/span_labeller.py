"""Says of each span, from the words and their dependencies, which phrases it is, if any."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hetconv.learn.kernels import Flags, Floats, Ints, Records
from hetconv.learn.network import Network
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.learn.parallel import map_in_threads
from hetconv.parsers.constituency import span_features
from hetconv.parsers.core.chains import NO_PHRASE, Chain, chains_by_span
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.scored_spans import ScoredSpans
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.spans import SHAPES, candidate_spans, describe_spans

_MIN_SHAPE_RATE = 0.001
_FILTER_RECIPE = Recipe(width=32, passes=3, dropout=0.1, min_count=3, damping=0.1)
#: The log-odds of being a phrase below which the filter drops a span.
_FILTER_THRESHOLD = -5.0


@dataclass(frozen=True, eq=False)
class SpanLabeller:
    """Three steps, each dearer and for fewer spans than the last.

    Spans of a shape that is hardly ever a phrase are dropped. A small network drops more that are
    plainly no phrase. A large one labels the rest.
    """

    chains: tuple[Chain, ...]
    likely_shapes: Flags
    span_filter: Network
    network: Network

    def __post_init__(self) -> None:
        if (self.span_filter.class_count, self.network.class_count) != (2, len(self.chains)):
            raise ValueError("the phrase labels do not match their networks")
        if self.likely_shapes.shape != (SHAPES,):
            raise ValueError("the table of span shapes has the wrong size")

    def score(self, corpus: Corpus) -> ScoredSpans:
        """The likely spans of a corpus that has dependencies. Every whole sentence is among them."""
        spans = _likely_spans(self.likely_shapes, self.span_filter, corpus)
        return ScoredSpans(
            spans["first"].copy(), spans["last"] + 1, self.network.logits(spans, corpus.columns)
        )

    def score_spans(self, corpus: Corpus, starts: Ints, ends: Ints) -> ScoredSpans:
        """These spans, likely or not."""
        return ScoredSpans(
            starts, ends, self.network.logits(describe_spans(corpus, starts, ends), corpus.columns)
        )


def train_span_labeller(
    views: Sequence[Corpus],
    phrases: Phrases,
    importance: Floats,
    recipe: Recipe,
    rng: np.random.Generator,
    jobs: int | None,
) -> SpanLabeller:
    """`views` are the same sentences, each with other dependencies. `importance` is per sentence."""
    gold = chains_by_span(phrases)
    chains = ((), *(chain for chain, _ in Counter(gold.values()).most_common()))
    numbers = {chain: number for number, chain in enumerate(chains)}
    size = views[0].size
    gold_keys = np.array([start * size + end for start, end in sorted(gold)] + [size * size], np.int64)
    gold_classes = np.array([numbers[gold[span]] for span in sorted(gold)] + [NO_PHRASE], np.int32)

    def classes_of(starts: Ints, ends: Ints) -> Ints:
        keys = starts.astype(np.int64) * size + ends
        places = np.searchsorted(gold_keys, keys)
        return np.where(gold_keys[places] == keys, gold_classes[places], NO_PHRASE)

    def examples(corpus: Corpus, spans: Records, answers: Ints) -> Examples:
        return Examples(spans, corpus.columns, answers, importance[corpus.sentence_of(spans["first"])])

    starts, ends, shapes = candidate_spans(views[-1])
    as_phrase = np.bincount(shapes[classes_of(starts, ends) != NO_PHRASE], minlength=SHAPES)
    likely_shapes = as_phrase + 0.5 >= _MIN_SHAPE_RATE * np.bincount(shapes, minlength=SHAPES)

    def filter_examples(turn: int) -> Examples:
        """Every phrase, and this turn's share of the many spans that are none."""
        corpus = views[turn % len(views)]
        starts, ends = _spans_of_shapes(likely_shapes, corpus)
        is_phrase = np.minimum(classes_of(starts, ends), 1)
        kept = (is_phrase == 1) | (np.arange(len(starts)) % _FILTER_RECIPE.passes == turn)
        return examples(corpus, describe_spans(corpus, starts[kept], ends[kept]), is_phrase[kept])

    filter_views = list(map_in_threads(filter_examples, range(_FILTER_RECIPE.passes), jobs))
    span_filter = train_network(span_features.FILTER, filter_views, 2, _FILTER_RECIPE, rng, jobs)
    del filter_views

    def likely_examples(corpus: Corpus) -> Examples:
        spans = _likely_spans(likely_shapes, span_filter, corpus)
        return examples(corpus, spans, classes_of(spans["first"], spans["last"] + 1))

    label_views = list(map_in_threads(likely_examples, views, jobs))
    network = train_network(span_features.LABEL, label_views, len(chains), recipe, rng, jobs)
    return SpanLabeller(chains, likely_shapes, span_filter, network)


def _spans_of_shapes(likely_shapes: Flags, corpus: Corpus) -> tuple[Ints, Ints]:
    starts, ends, shapes = candidate_spans(corpus)
    kept = likely_shapes[shapes] | corpus.is_sentence(starts, ends)
    return starts[kept], ends[kept]


def _likely_spans(likely_shapes: Flags, span_filter: Network, corpus: Corpus) -> Records:
    starts, ends = _spans_of_shapes(likely_shapes, corpus)
    spans = describe_spans(corpus, starts, ends)
    logits = span_filter.logits(spans, corpus.columns)
    likely = (logits[:, 1] - logits[:, 0] > _FILTER_THRESHOLD) | corpus.is_sentence(starts, ends)
    return spans.compress(likely)
