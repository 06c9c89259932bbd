"""The baseline: one phrase for each word that has dependents, labelled by that word's tag."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from hetconv.learn.features import NONE
from hetconv.learn.kernels import Floats, Ints, kernel
from hetconv.parsers.core.chains import Chain, chains_by_span
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.scored_spans import ScoredSpans
from hetconv.parsers.core.dependents import depths
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.spans import describe_spans

_NEVER = 1e-9


@dataclass(frozen=True, eq=False)
class FlatLabeller:
    chains: tuple[Chain, ...]
    #: The hashes of the tags that head phrases, sorted.
    tags: Ints
    #: One row of logits for each tag, and a last one for any other tag.
    logits: Floats

    def __post_init__(self) -> None:
        if self.tags.ndim != 1 or self.logits.shape != (len(self.tags) + 1, len(self.chains)):
            raise ValueError("the phrase labels do not match their table")

    def score(self, corpus: Corpus) -> ScoredSpans:
        return self.score_spans(corpus, *_flat_spans(corpus))

    def score_spans(self, corpus: Corpus, starts: Ints, ends: Ints) -> ScoredSpans:
        tags = _head_tags(corpus, starts, ends)
        rows = np.where(np.isin(tags, self.tags), np.searchsorted(self.tags, tags), len(self.tags))
        return ScoredSpans(starts, ends, self.logits[rows])


def train_flat_labeller(corpus: Corpus, phrases: Phrases) -> FlatLabeller:
    """Counts, for each head tag, the highest category over the flat spans that are phrases."""
    gold = chains_by_span(phrases)
    spans = _flat_spans(corpus)
    starts, ends, tags = (array.tolist() for array in (*spans, _head_tags(corpus, *spans)))
    counts = Counter(
        (tag, gold[span][:1])
        for tag, span in zip(tags, zip(starts, ends, strict=True), strict=True)
        if span in gold
    )
    chains = ((), *sorted({chain[:1] for chain in gold.values()}))
    known_tags = sorted({tag for tag, _ in counts})
    table = np.full((len(known_tags) + 1, len(chains)), _NEVER)
    table[:, 1:] *= 2
    for (tag, chain), count in counts.items():
        table[[known_tags.index(tag), -1], chains.index(chain)] += count
    return FlatLabeller(chains, np.array(known_tags, np.int32), np.log(table).astype(np.float32))


def _flat_spans(corpus: Corpus) -> tuple[Ints, Ints]:
    """The starts and ends of the phrases of the flattest trees, whole sentences included."""
    heads = corpus.columns["head"]
    runs = descendant_runs(corpus.rows, heads, depths(heads))
    sentences = np.stack([corpus.starts, corpus.ends], axis=1)
    starts, ends = np.unique(np.concatenate([runs[runs[:, 1] - runs[:, 0] > 1], sentences]), axis=0).T.copy()
    return starts, ends


def _head_tags(corpus: Corpus, starts: Ints, ends: Ints) -> Ints:
    heads: Ints = describe_spans(corpus, starts, ends)["head"]
    return corpus.columns["tag"][heads]


@kernel
def descendant_runs(words: Ints, heads: Ints, depth: Ints) -> Ints:
    """The unbroken run of descendants around each word. Such runs never cross, even where arcs do."""
    runs = np.empty((len(words), 2), np.int32)
    for number, word in enumerate(words):
        for side, step in enumerate((-1, 1)):
            edge = word
            while True:
                above = edge + step
                while above != NONE and depth[above] > depth[word]:
                    above = heads[above]
                if above != word:
                    break
                edge += step
            runs[number, side] = edge + side
    return runs
