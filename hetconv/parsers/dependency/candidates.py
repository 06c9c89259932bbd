"""Chooses the few heads of each word that the second-order model weighs, by a first-order arc scorer."""

from collections.abc import Iterator

import numpy as np

from hetconv.learn.features import feature_keys
from hetconv.learn.kernels import Floats, Ints, exact_kernel
from hetconv.learn.parallel import map_in_threads
from hetconv.learn.ranker import Choices, Ranker, log_probabilities, train_ranker
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.dependency.items import arc_items
from hetconv.parsers.dependency.parts import root_rows
from hetconv.parsers.heads.arc_scorer import Arcs, right_arcs, words_in_reach
from hetconv.parsers.heads.eisner import ROOT, best_projective_tree

#: Only the root may be further from a word than this.
_REACH = 100
_MOST_HEADS = 10
#: A head is dropped if the word's best is this much more likely, in logarithms.
MARGIN = 8.0
#: With this, every word keeps the most heads.
NO_MARGIN = 1000.0
#: The forest grows with the square of length times heads, so in long sentences that product is bounded.
_MOST_ARCS = 1500
_OUT_OF_REACH = -1000.0
_PASSES = 2


def train_pruner(
    templates: tuple[str, ...],
    corpus: Corpus,
    importance: Floats,
    bits: int,
    rng: np.random.Generator,
    jobs: int | None,
) -> Ranker:
    """`corpus` has the column `tree`: head - word."""

    def choices(sentences: Ints) -> Choices:
        batch = corpus.select(sentences)
        arcs = _possible_arcs(batch)
        heads = np.arange(batch.size, dtype=np.int32) + batch.columns["tree"]
        weights = np.repeat(importance[sentences], batch.ends - batch.starts)
        keys = feature_keys(templates, arcs.items, batch.columns)
        return Choices(keys, arcs.offsets, right_arcs(arcs, heads), weights)

    order = np.concatenate([rng.permutation(len(corpus.starts)) for _ in range(_PASSES)])
    return train_ranker(templates, map_in_threads(choices, sentence_batches(corpus, order), jobs), bits, rng)


def find_candidates(pruner: Ranker, corpus: Corpus, margin: float = MARGIN) -> Ints:
    """For each row, head - word for its likely heads, padded with 0. They always allow a projective tree."""
    items, offsets = _possible_arcs(corpus)
    scores = log_probabilities(pruner.scores(items, corpus.columns), offsets)
    candidates = np.zeros((corpus.size, _MOST_HEADS), np.int32)
    _choose(
        np.ascontiguousarray(items["head"]), scores, offsets, corpus.starts, corpus.ends, margin, candidates
    )
    return candidates


def sentence_batches(corpus: Corpus, sentences: np.ndarray, words: int = 1500) -> Iterator[Ints]:
    """The sentences in runs of about so many words."""
    batch_numbers = np.cumsum((corpus.ends - corpus.starts)[sentences]) // words
    return iter(np.split(sentences.astype(np.int32), np.flatnonzero(np.diff(batch_numbers)) + 1))


def _possible_arcs(corpus: Corpus) -> Arcs:
    words, heads, offsets = words_in_reach(corpus, corpus.rows, _REACH)
    heads[heads == words] = root_rows(corpus)
    return Arcs(arc_items(corpus, words, heads), offsets)


@exact_kernel
def _choose(
    heads: Ints, scores: Floats, offsets: Ints, starts: Ints, ends: Ints, margin: float, candidates: Ints
) -> None:
    first_group = 0
    for sentence in range(len(starts)):
        start, length = starts[sentence], ends[sentence] - starts[sentence]
        arcs, roots = np.full((length, length), _OUT_OF_REACH), np.zeros(length)
        for word in range(length):
            for item in range(offsets[first_group + word], offsets[first_group + word + 1]):
                if heads[item] < start:
                    roots[word] = scores[item]
                else:
                    arcs[heads[item] - start, word] = scores[item]
        tree = best_projective_tree(arcs, roots)
        for word in range(length):
            row = start + word
            candidates[row, 0] = (-1 if tree[word] == ROOT else tree[word]) - word
            first, end = offsets[first_group + word], offsets[first_group + word + 1]
            floor = -np.inf
            for item in range(first, end):
                floor = max(floor, scores[item] - margin)
                if heads[item] - row == candidates[row, 0]:
                    scores[item] = -np.inf
            for place in range(1, min(_MOST_HEADS, max(2, _MOST_ARCS // length))):
                best = first
                for item in range(first, end):
                    if scores[item] > scores[best]:
                        best = item
                if scores[best] < floor:
                    break
                candidates[row, place], scores[best] = heads[best] - row, -np.inf
        first_group += length
