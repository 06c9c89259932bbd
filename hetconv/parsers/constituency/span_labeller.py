"""Says of each span, from the words and their dependencies, which phrases it is, if any."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Flags, Floats, Ints, Records
from hetconv.learn.network import Network
from hetconv.learn.network_training import Examples, Recipe, train_in_parts
from hetconv.parsers.constituency import span_features
from hetconv.parsers.core.chains import NO_PHRASE, Chain, chains_by_span
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.scored_spans import ScoredSpans
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.spans import SHAPES, candidate_spans, describe_spans
from hetconv.parsers.core.treebank import select_trees, training_parts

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
        spans = likely_spans(self.likely_shapes, self.span_filter, corpus)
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
    parts, counts = training_parts(views[0]), Counter[Chain]()
    golds = [_Gold.of(*select_trees(views[0], phrases, part), counts) for part in parts]
    chains = ((), *(chain for chain, _ in counts.most_common()))
    classes = np.array([*map(chains.index, counts), NO_PHRASE], np.int32)

    def classes_of(part: int, starts: Ints, ends: Ints) -> Ints:
        return classes[golds[part].chains_of(starts, ends)]

    def examples(part: int, corpus: Corpus, starts: Ints, ends: Ints, answers: Ints) -> Examples:
        weights = importance[parts[part]][corpus.sentence_of(starts)]
        return Examples(describe_spans(corpus, starts, ends), corpus.columns, answers, weights)

    as_phrase, as_candidate = np.zeros((2, SHAPES), np.int64)
    for part, sentences in enumerate(parts):
        starts, ends, shapes = candidate_spans(views[-1].select(sentences))
        as_phrase += np.bincount(shapes[classes_of(part, starts, ends) != NO_PHRASE], minlength=SHAPES)
        as_candidate += np.bincount(shapes, minlength=SHAPES)
    likely_shapes = as_phrase + 0.5 >= _MIN_SHAPE_RATE * as_candidate
    turns = _FILTER_RECIPE.passes

    def filter_examples(turn: int, part: int) -> Examples:
        """Every phrase, and this turn's share of the many spans that are none."""
        corpus = views[turn % len(views)].select(parts[part])
        starts, ends = _spans_of_shapes(likely_shapes, corpus)
        is_phrase = np.minimum(classes_of(part, starts, ends), 1)
        kept = (is_phrase == 1) | (np.arange(len(starts)) % turns == turn)
        return examples(part, corpus, starts[kept], ends[kept], is_phrase[kept])

    span_filter = train_in_parts(
        span_features.FILTER, filter_examples, turns, len(parts), 2, _FILTER_RECIPE, rng, jobs
    )
    likely: dict[tuple[int, int], tuple[Ints, Ints]] = {}

    def likely_examples(view: int, part: int) -> Examples:
        corpus = views[view].select(parts[part])
        if (view, part) not in likely:
            spans = likely_spans(likely_shapes, span_filter, corpus)
            likely[view, part] = spans["first"].copy(), spans["last"] + 1
        return examples(part, corpus, *likely[view, part], classes_of(part, *likely[view, part]))

    network = train_in_parts(
        span_features.LABEL, likely_examples, len(views), len(parts), len(chains), recipe, rng, jobs
    )
    return SpanLabeller(chains, likely_shapes, span_filter, network)


class _Gold(NamedTuple):
    """The spans that are phrases, as `start * size + end` in order, with the numbers of their chains."""

    keys: np.ndarray
    chains: Ints
    size: int

    @staticmethod
    def of(corpus: Corpus, phrases: Phrases, counts: Counter[Chain]) -> "_Gold":
        """Adds to `counts`, in whose order the chains are numbered."""
        gold, size = chains_by_span(phrases), corpus.size
        counts.update(gold.values())
        numbers, spans = {chain: number for number, chain in enumerate(counts)}, sorted(gold)
        keys = np.array([start * size + end for start, end in spans] + [size * size], np.int64)
        return _Gold(keys, np.array([numbers[gold[span]] for span in spans] + [-1], np.int32), size)

    def chains_of(self, starts: Ints, ends: Ints) -> Ints:
        """-1 for a span that is no phrase."""
        keys = starts.astype(np.int64) * self.size + ends
        places = np.searchsorted(self.keys, keys)
        return np.where(self.keys[places] == keys, self.chains[places], -1)


def _spans_of_shapes(likely_shapes: Flags, corpus: Corpus) -> tuple[Ints, Ints]:
    starts, ends, shapes = candidate_spans(corpus)
    kept = likely_shapes[shapes] | corpus.is_sentence(starts, ends)
    return starts[kept], ends[kept]


def likely_spans(likely_shapes: Flags, span_filter: Network, corpus: Corpus) -> Records:
    starts, ends = _spans_of_shapes(likely_shapes, corpus)
    spans = describe_spans(corpus, starts, ends)
    logits = span_filter.logits(spans, corpus.columns)
    likely = (logits[:, 1] - logits[:, 0] > _FILTER_THRESHOLD) | corpus.is_sentence(starts, ends)
    return spans.compress(likely)
