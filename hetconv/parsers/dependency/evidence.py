"""What other parsers say of a sentence, as columns of its corpus and as fields of its parts.

A *guide* is one labelled tree in another style (Johansson 2013). A *k-best list* is another parser's best
trees with their probabilities (Zhou and Zhao 2013). Both are numbered from 0, and hold heads as
head - word.
"""

from collections.abc import Iterator
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE, extend_hash
from hetconv.learn.kernels import Doubles, Ints, inner_kernel, kernel
from hetconv.parsers.core.corpus import Corpus

#: A path that takes more steps up or down than this is just "far".
_STEPS = 3
_FAR = (_STEPS + 1) ** 2 + 1
#: Columns hold integers, so probabilities are in these parts of 1.
_CERTAIN = 1000
_CONSENSUS_LEVELS = np.array([50, 400, 900])


class Meeting(NamedTuple):
    """For each item: so many steps up from a word, and from another, reach the same word."""

    words: Ints
    steps: int
    others: Ints
    other_steps: int


def with_guide(corpus: Corpus, number: int, tree: Ints, relations: Ints) -> Corpus:
    """`relations` are hashed. Sentences whose `tree` is all 0 have no guide."""
    above = np.where(tree == 0, NONE, np.arange(corpus.size) + tree)
    columns = {
        "": tree,
        "_relation": relations,
        "_above_relation": relations[above],
        "_above_tag": corpus.columns["tag_start"][above],
    }
    return corpus.with_columns(**{f"guide{number}{name}": column for name, column in columns.items()})


def with_kbest(corpus: Corpus, number: int, trees: Ints, probabilities: Doubles) -> Corpus:
    """`trees[word, k]` is the k-th tree, and `probabilities[sentence, k]` its share of the list."""
    weights = np.repeat(
        np.rint(probabilities * _CERTAIN).astype(np.int32), corpus.ends - corpus.starts, axis=0
    )
    return corpus.with_columns(**{f"kbest{number}": trees, f"kbest{number}_weights": corpus.spread(weights)})


def paths(corpus: Corpus, name: str, starts: Ints, goals: Ints) -> dict[str, Ints]:
    """For each guide, the steps up and down between these words; and as "route", with their relations."""
    fields: dict[str, Ints] = {}
    for number in _numbers(corpus, "guide"):
        tree, relations = corpus.columns[f"guide{number}"], corpus.columns[f"guide{number}_relation"]
        steps, routes = np.zeros((2, len(starts)), np.int32)
        _find_paths(tree, relations, starts, goals, steps, routes)
        fields |= {f"{name}path{number}": steps, f"{name}route{number}": routes}
    return fields


def consensus(corpus: Corpus, name: str, first: Meeting, second: Meeting | None = None) -> dict[str, Ints]:
    """For each k-best list, how likely it is, in levels, that its tree has the meeting, or both.

    The fields are arrays of one place, so that where there is no consensus there is no feature.
    """
    fields = {}
    for number in _numbers(corpus, "kbest"):
        trees, weights = corpus.columns[f"kbest{number}"], corpus.columns[f"kbest{number}_weights"]
        levels = np.searchsorted(_CONSENSUS_LEVELS, _shares(trees, weights, first, second or first))
        fields[f"{name}{number}"] = levels.astype(np.int32)[:, None]
    return fields


def _numbers(corpus: Corpus, kind: str) -> Iterator[int]:
    return takewhile(lambda number: f"{kind}{number}" in corpus.columns, count())


@kernel
def _find_paths(tree: Ints, relations: Ints, starts: Ints, goals: Ints, steps: Ints, routes: Ints) -> None:
    for item in range(len(starts)):
        if tree[goals[item]] == 0:
            continue
        steps[item] = routes[item] = _FAR
        above_start, route_up = starts[item], 0
        for up in range(_STEPS + 1):
            above_goal, down, route = goals[item], 0, extend_hash(route_up, up)
            while above_goal != above_start and down < _STEPS:
                route = extend_hash(route, relations[above_goal])
                above_goal, down = above_goal + tree[above_goal], down + 1
            if above_goal == above_start:
                steps[item], routes[item] = 1 + up * (_STEPS + 1) + down, route
                break
            route_up = extend_hash(route_up, relations[above_start])
            above_start += tree[above_start]


@kernel
def _shares(trees: Ints, weights: Ints, first: Meeting, second: Meeting) -> Ints:
    shares = np.zeros(len(first.words), np.int32)
    for item in range(len(shares)):
        for rank in range(trees.shape[1]):
            if _meets(trees, rank, first, item) and _meets(trees, rank, second, item):
                shares[item] += weights[first.words[item], rank]
    return shares


@inner_kernel
def _meets(trees: Ints, rank: int, meeting: Meeting, item: int) -> bool:
    word, other = meeting.words[item], meeting.others[item]
    for _ in range(meeting.steps):
        word += trees[word, rank]
    for _ in range(meeting.other_steps):
        other += trees[other, rank]
    return bool(word == other)
