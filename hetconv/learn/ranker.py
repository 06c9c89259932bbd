"""A linear model over hashed features that chooses one item of each group, such as a word's head."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from hetconv.learn.features import ABSENT, Table, feature_keys
from hetconv.learn.kernels import Doubles, Floats, Ints, Keys, Records, exact_kernel, kernel

#: The answer of a group whose right item is not among its items. Such a group teaches nothing.
NO_ANSWER = -1

_Scores = TypeVar("_Scores", Floats, Doubles)

_RATE = 0.1
_DAMPING = 0.05
_TUNING_DAMPING = 4.0
_NEGLIGIBLE = 1e-3


@dataclass(frozen=True, eq=False)
class Ranker:
    templates: tuple[str, ...]
    weights: Floats

    def __post_init__(self) -> None:
        if self.weights.ndim != 1 or len(self.weights).bit_count() != 1:
            raise ValueError("the number of a ranker's weights must be a power of two")

    def scores(self, items: Records, table: Table) -> Floats:
        """Scores whose softmax over a group is the probability of each of its items."""
        keys = feature_keys(self.templates, items, table)
        scores = np.empty(len(keys), np.float32)
        _score(self.weights, keys, scores)
        return scores


class Choices(NamedTuple):
    """Group g is the items `offsets[g]` to `offsets[g + 1] - 1`, and `answers[g]` is its right item."""

    keys: Keys
    offsets: Ints
    answers: Ints
    importance: Floats


def train_ranker(
    templates: tuple[str, ...], batches: Iterable[Choices], bits: int, rng: np.random.Generator
) -> Ranker:
    """Softmax regression by AdaGrad, with 2 ** `bits` weights. Repeat the batches for several passes."""
    return _trained(Ranker(templates, np.zeros(1 << bits, np.float32)), batches, _DAMPING, rng)


def tune_ranker(ranker: Ranker, batches: Iterable[Choices], rng: np.random.Generator) -> Ranker:
    """Goes on from this ranker, in smaller steps."""
    return _trained(ranker, batches, _TUNING_DAMPING, rng)


def _trained(start: Ranker, batches: Iterable[Choices], damping: float, rng: np.random.Generator) -> Ranker:
    weights = start.weights.copy()
    squares = np.full(len(weights), damping, np.float32)
    for batch in batches:
        order = rng.permutation(np.flatnonzero(batch.answers != NO_ANSWER)).astype(np.int32)
        _train_pass(weights, squares, *batch, order)
    return Ranker(start.templates, weights)


@exact_kernel
def _score(weights: Floats, keys: Keys, scores: Floats) -> None:
    mask = np.uint32(len(weights) - 1)
    for item in range(len(keys)):
        total = np.float32(0)
        for place in range(keys.shape[1]):
            total += weights[keys[item, place] & mask]
        scores[item] = total


@exact_kernel
def choice_errors(weights: Floats, keys: Keys, answer: int, errors: Floats) -> None:
    """The gradient of -log P(answer) for each item's score: its probability, less 1 for the answer."""
    _score(weights, keys, errors)
    highest = errors[0]
    for item in range(len(keys)):
        highest = max(highest, errors[item])
    total = np.float32(0)
    for item in range(len(keys)):
        errors[item] = np.exp(errors[item] - highest)
        total += errors[item]
    for item in range(len(keys)):
        errors[item] /= total
    errors[answer] -= 1


@kernel
def _train_pass(
    weights: Floats,
    squares: Floats,
    keys: Keys,
    offsets: Ints,
    answers: Ints,
    importance: Floats,
    order: Ints,
) -> None:
    mask = np.uint32(len(weights) - 1)
    errors = np.empty(len(keys), np.float32)
    for group in order:
        first, end = offsets[group], offsets[group + 1]
        choice_errors(weights, keys[first:end], answers[group] - first, errors)
        for item in range(first, end):
            error = errors[item - first] * importance[group]
            if abs(error) < _NEGLIGIBLE:
                continue
            for place in range(keys.shape[1]):
                if keys[item, place] != ABSENT:
                    slot = keys[item, place] & mask
                    squares[slot] += error * error
                    weights[slot] -= _RATE * error / np.sqrt(squares[slot])


@kernel
def best_of_groups(scores: Floats, offsets: Ints) -> Ints:
    """The row of the highest score in each group. Groups are not empty."""
    best = np.empty(len(offsets) - 1, np.int32)
    for group in range(len(best)):
        best[group] = offsets[group]
        for item in range(offsets[group] + 1, offsets[group + 1]):
            if scores[item] > scores[best[group]]:
                best[group] = item
    return best


def log_probabilities(scores: _Scores, offsets: Ints) -> _Scores:
    """The logarithm of the softmax of each group's scores. Groups are not empty."""
    sizes = np.diff(offsets)
    shifted = scores - np.repeat(np.maximum.reduceat(scores, offsets[:-1]), sizes)
    logs: _Scores = shifted - np.repeat(np.log(np.add.reduceat(np.exp(shifted), offsets[:-1])), sizes)
    return logs
