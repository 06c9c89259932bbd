"""A first-order model of which word heads which, from words and tags alone."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE, bucket, feature_keys, record_type, split_templates
from hetconv.learn.kernels import Floats, Ints, Records, kernel
from hetconv.learn.parallel import map_in_threads
from hetconv.learn.ranker import NO_ANSWER, Choices, Ranker, log_probabilities, train_ranker
from hetconv.parsers.core.corpus import Corpus

#: A head further away than this is not considered, which keeps long sentences linear in cost.
REACH = 30

_PASSES = 3
_BITS = 21
_BATCH_WORDS = 4000
_BETWEEN = 4

_ARC = record_type("word head side distance punctuation_between same_tag_between", between=_BETWEEN)

TEMPLATES = split_templates("""
    distance; word.tag distance; head.tag distance; word.word distance; head.word side
    word.tag head.tag side; word.tag head.tag distance; word.tag_start head.tag_start distance
    word.word head.tag side; word.tag head.word side; word.word head.word side
    word.word head.tag_start distance; word.tag_start head.word distance
    word.suffix head.tag side; word.tag head.suffix side
    word.tag_start head.tag_start word.tag_end head.tag_end side
    # the neighbours of both ends
    word.tag head.tag word-1.tag side; word.tag head.tag word+1.tag side
    word.tag head.tag head-1.tag side; word.tag head.tag head+1.tag side
    word.tag_start head.tag_start word-1.word side; word.tag_start head.tag_start head-1.word side
    word.tag_start head.tag_start word-1.tag_start head-1.tag_start side
    word.tag_start head.tag_start word-1.tag_start head+1.tag_start side
    word.tag_start head.tag_start word+1.tag_start head-1.tag_start side
    word.tag_start head.tag_start word+1.tag_start head+1.tag_start side
    word.tag_start head.tag_start word-1.tag_start word-2.tag_start side
    word.tag_start head.tag_start word+1.tag_start word+2.tag_start side
    word.tag_start head.tag_start head-1.tag_start head-2.tag_start side
    # what lies between them
    word.tag head.tag punctuation_between side; word.tag head.tag same_tag_between side
    word.tag_start head.tag_start between*.tag_start side
""")


class Arcs(NamedTuple):
    """The possible heads of some words. Those of the k-th word are `items[offsets[k]:offsets[k + 1]]`."""

    items: Records
    offsets: Ints


def train_arc_scorer(corpus: Corpus, heads: Ints, rng: np.random.Generator, jobs: int | None) -> Ranker:
    def choices(words: Ints) -> Choices:
        arcs = _possible_arcs(corpus, words)
        keys = feature_keys(TEMPLATES, arcs.items, corpus.columns)
        return Choices(keys, arcs.offsets, right_arcs(arcs, heads), np.ones(len(words), np.float32))

    batches = [batch for _ in range(_PASSES) for batch in word_batches(rng.permutation(corpus.rows))]
    return train_ranker(TEMPLATES, map_in_threads(choices, batches, jobs), _BITS, rng)


def head_probabilities(scorer: Ranker, corpus: Corpus, jobs: int | None) -> Floats:
    """A matrix whose [word, REACH + head - word] is P(head | word). [word, REACH] is that of the root."""
    probabilities = np.zeros((corpus.size, 2 * REACH + 1), np.float32)

    def fill(words: Ints) -> None:
        items, offsets = _possible_arcs(corpus, words)
        place = REACH + np.where(items["head"] == NONE, 0, items["head"] - items["word"])
        scores = scorer.scores(items, corpus.columns)
        probabilities[items["word"], place] = np.exp(log_probabilities(scores, offsets))

    list(map_in_threads(fill, word_batches(corpus.rows), jobs))
    return probabilities


def right_arcs(arcs: Arcs, heads: Ints) -> Ints:
    """For each word, the item with its true head, or NO_ANSWER."""
    right = np.flatnonzero(heads[arcs.items["word"]] == arcs.items["head"])
    answers = np.full(len(arcs.offsets) - 1, NO_ANSWER, np.int32)
    answers[np.searchsorted(arcs.offsets, right, side="right") - 1] = right
    return answers


def word_batches(words: Ints) -> Iterator[Ints]:
    return (words[start : start + _BATCH_WORDS] for start in range(0, len(words), _BATCH_WORDS))


def words_in_reach(corpus: Corpus, words: Ints, reach: int) -> tuple[Ints, Ints, Ints]:
    """Each word once for every word near it, itself included; those near words; and each word's offset."""
    sentences = corpus.sentence_of(words)
    firsts = np.maximum(corpus.starts[sentences], words - reach)
    counts = np.minimum(corpus.ends[sentences], words + reach + 1) - firsts
    offsets = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
    near = np.arange(offsets[-1], dtype=np.int32) + np.repeat(firsts - offsets[:-1], counts)
    return np.repeat(words, counts), near, offsets


def describe_arcs(corpus: Corpus, words: Ints, heads: Ints) -> Records:
    items = np.zeros(len(words), _ARC)
    _describe_arcs(words, heads, corpus.columns["tag_start"], corpus.columns["is_punctuation"], items)
    return items


def _possible_arcs(corpus: Corpus, words: Ints) -> Arcs:
    dependents, heads, offsets = words_in_reach(corpus, words, REACH)
    heads[heads == dependents] = NONE  # A word cannot head itself, so this place stands for the root.
    return Arcs(describe_arcs(corpus, dependents, heads), offsets)


@kernel
def _describe_arcs(words: Ints, heads: Ints, tags: Ints, punctuation: Ints, items: Records) -> None:
    for item in range(len(words)):
        arc, word, head = items[item], words[item], heads[item]
        arc["word"] = word
        if head == NONE:
            continue
        side = 1 if head > word else -1
        arc["head"], arc["side"], arc["distance"] = head, side, side * bucket(abs(head - word))
        marks = like_head = listed = 0
        for between in range(word + side, head, side):
            marks += punctuation[between]
            like_head += tags[between] == tags[head]
            is_new = listed < _BETWEEN
            for earlier in range(listed):
                is_new &= tags[arc["between"][earlier]] != tags[between]
            if is_new:
                arc["between"][listed] = between
                listed += 1
        arc["punctuation_between"], arc["same_tag_between"] = min(marks, 3), min(like_head, 2)
