"""Trains a Network, or an ensemble of them side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetconv.learn.backprop import Weights, train_pass
from hetconv.learn.feature_index import FeatureIndex, frequent_keys
from hetconv.learn.features import Table, feature_keys
from hetconv.learn.kernels import Floats, Ints, Records, cache_aligned
from hetconv.learn.network import Network
from hetconv.learn.parallel import map_in_threads
from hetconv.learn.row_sums import LANES

_BYTE_RANGE = 127


@dataclass(frozen=True)
class Recipe:
    """How a network is trained. `width` is that of each of the `members` of the ensemble: 32, 64, ..."""

    width: int = 64
    members: int = 1
    passes: int = 5
    rate: float = 0.05
    dropout: float = 0.2
    #: A feature must be seen this often, on average over the views, to get an embedding.
    min_count: float = 2
    #: AdaGrad's first sum of squares. It keeps a rare feature from taking a full step on a tiny error.
    damping: float = 1.0
    #: The network is the mean of the weights after each of this many last passes.
    averaged_passes: int = 1

    def __post_init__(self) -> None:
        if self.width % LANES:
            raise ValueError(f"the width of a network must be a multiple of {LANES}")


class Examples(NamedTuple):
    """Items with their right classes, and how much each counts."""

    items: Records
    table: Table
    answers: Ints
    importance: Floats


class _View(NamedTuple):
    features: Ints
    answers: Ints
    importance: Floats


def train_network(
    templates: tuple[str, ...],
    views: Sequence[Examples],
    class_count: int,
    recipe: Recipe,
    rng: np.random.Generator,
    jobs: int | None,
) -> Network:
    """Train on `views`: versions of the same data, of which each pass reads the next."""
    view_keys = list(
        map_in_threads(lambda view: feature_keys(templates, view.items, view.table), views, jobs)
    )
    keys = frequent_keys(view_keys, round(recipe.min_count * len(views)))
    numbered = [
        _View(features, view.answers.astype(np.int32), view.importance)
        for view, features in zip(
            views, map_in_threads(FeatureIndex(keys).numbers, view_keys, jobs), strict=True
        )
    ]
    del view_keys
    member_rngs = rng.spawn(recipe.members)

    def train_member(number: int) -> Weights:
        first = number % len(numbered)
        in_turn = numbered[first:] + numbered[:first]
        return _train_member(in_turn, len(keys), class_count, recipe, member_rngs[number])

    members = list(map_in_threads(train_member, range(recipe.members), jobs))
    embeddings = np.concatenate([member.embeddings for member in members], axis=1)
    # Each hidden unit is scaled so that its embeddings fit in bytes, and its outputs undo that.
    scales = np.abs(embeddings[:-1]).max(axis=0, initial=1e-3) / _BYTE_RANGE
    embeddings /= scales
    output = np.concatenate([member.output for member in members], axis=1)
    return Network(
        templates=templates,
        keys=keys,
        embeddings=np.rint(embeddings[:-1]).astype(np.int8),
        hidden_bias=embeddings[-1].copy(),
        output=output * scales / np.float32(len(members)),
        output_bias=np.mean([member.output_bias for member in members], axis=0),
    )


def _train_member(
    views: Sequence[_View], feature_count: int, class_count: int, recipe: Recipe, rng: np.random.Generator
) -> Weights:
    def small_random(rows: int, size: float) -> Floats:
        values = rng.random((rows, recipe.width), dtype=np.float32)
        values -= 0.5
        values *= 2 * size
        return cache_aligned(values)

    weights = Weights(
        small_random(feature_count + 1, 0.05),
        small_random(class_count, recipe.width**-0.5),
        np.zeros(class_count, np.float32),
    )
    squares = Weights(*(np.full(len(array), recipe.damping, np.float32) for array in weights))
    sums = Weights(*map(np.zeros_like, weights))
    for number in range(recipe.passes):
        view = views[number % len(views)]
        order = rng.permutation(len(view.answers)).astype(np.int32)
        train_pass(weights, squares, *view, order, recipe.rate, recipe.dropout, int(rng.integers(1 << 62)))
        if number >= recipe.passes - recipe.averaged_passes:
            for total, array in zip(sums, weights, strict=True):
                total += array
    return Weights(*(total / np.float32(recipe.averaged_passes) for total in sums))
