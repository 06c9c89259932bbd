"""Trains a Network, or an ensemble of them side by side."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hetconv.learn.backprop import Weights, train_pass
from hetconv.learn.feature_index import FeatureIndex, frequent_keys
from hetconv.learn.features import Table, feature_keys
from hetconv.learn.kernels import Floats, Ints, Keys, Records, cache_aligned
from hetconv.learn.memory import release_freed_memory
from hetconv.learn.network import Network
from hetconv.learn.parallel import core_count, map_in_threads
from hetconv.learn.row_sums import LANES

_BYTE_RANGE = 127
#: Of the embeddings of a network that is trained in parts. The rarest features beyond them are left out.
_MOST_WEIGHTS = 32_000_000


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

    @staticmethod
    def of(examples: Examples, features: Ints) -> "_View":
        return _View(features, examples.answers.astype(np.int32), examples.importance)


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
    # The keys are let go as they are numbered.
    features = map_in_threads(FeatureIndex(keys).numbers, (view_keys.pop(0) for _ in views), jobs)
    numbered = list(map(_View.of, views, features))
    member_rngs = rng.spawn(recipe.members)

    def train_member(number: int) -> Weights:
        member = _Member(len(keys), class_count, recipe, member_rngs[number])
        for done in range(recipe.passes):
            member.learn(numbered[(number + done) % len(numbered)])
            member.end_pass(done)
        return member.mean()

    return _joined(templates, keys, list(map_in_threads(train_member, range(recipe.members), jobs)))


def train_in_parts(
    templates: tuple[str, ...],
    examples: Callable[[int, int], Examples],
    view_count: int,
    part_count: int,
    class_count: int,
    recipe: Recipe,
    rng: np.random.Generator,
    jobs: int | None,
) -> Network:
    """Like `train_network`, on `examples(view, part)`. Only a few parts are in memory at a time.

    So features are worked out again in each pass. All members learn from a part while it is there.
    """
    if part_count == 1:
        views = list(map_in_threads(lambda view: examples(view, 0), range(view_count), jobs))
        return train_network(templates, views, class_count, recipe, rng, jobs)

    def read(turn: int, part: int) -> tuple[Examples, Keys]:
        some = examples((turn + part) % view_count, part)
        return some, feature_keys(templates, some.items, some.table)

    def numbered(turn: int, part: int) -> _View:
        some, found = read(turn, part)
        return _View.of(some, index.numbers(found))

    release_freed_memory()
    all_keys = _Recomputed(lambda part: read(0, part)[1], part_count)
    keys = frequent_keys(all_keys, round(recipe.min_count))[
        : _MOST_WEIGHTS // (recipe.width * recipe.members)
    ]
    index = FeatureIndex(keys)
    members = [_Member(len(keys), class_count, recipe, own) for own in rng.spawn(recipe.members)]
    for done in range(recipe.passes):
        release_freed_memory()
        # Two threads keep ahead of the members, and each more would hold another part.
        order, readers = rng.permutation(part_count).tolist(), min(jobs or core_count(), 2)
        for view in map_in_threads(partial(numbered, done), order, readers):
            list(map_in_threads(partial(_Member.learn, view=view), members, jobs))
        list(map_in_threads(partial(_Member.end_pass, number=done), members, jobs))
    network = _joined(templates, keys, [members.pop(0).mean() for _ in range(recipe.members)])
    release_freed_memory()
    return network


class _Recomputed(Sequence[Keys]):
    def __init__(self, compute: Callable[[int], Keys], length: int) -> None:
        self._compute, self._length = compute, length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, place: Any) -> Any:
        return self._compute(range(self._length)[place])


class _Member:
    """One network of an ensemble, in training."""

    def __init__(
        self, feature_count: int, class_count: int, recipe: Recipe, rng: np.random.Generator
    ) -> None:
        def small_random(rows: int, size: float) -> Floats:
            values = rng.random((rows, recipe.width), dtype=np.float32)
            values -= 0.5
            values *= 2 * size
            return cache_aligned(values)

        self._recipe, self._rng = recipe, rng
        self._weights = Weights(
            small_random(feature_count + 1, 0.05),
            small_random(class_count, recipe.width**-0.5),
            np.zeros(class_count, np.float32),
        )
        self._squares = Weights(*(np.full(len(array), recipe.damping, np.float32) for array in self._weights))
        self._sums = Weights(*map(np.zeros_like, self._weights))

    def learn(self, view: _View) -> None:
        order = self._rng.permutation(len(view.answers)).astype(np.int32)
        seed = int(self._rng.integers(1 << 62))
        train_pass(self._weights, self._squares, *view, order, self._recipe.rate, self._recipe.dropout, seed)

    def end_pass(self, number: int) -> None:
        if number >= self._recipe.passes - self._recipe.averaged_passes:
            for total, array in zip(self._sums, self._weights, strict=True):
                total += array

    def mean(self) -> Weights:
        """It ends the training."""
        for total in self._sums:
            total /= np.float32(self._recipe.averaged_passes)
        return self._sums


def _joined(templates: tuple[str, ...], keys: Keys, members: Sequence[Weights]) -> Network:
    """It spoils the members' embeddings, since a copy would be large."""
    all_scales = []
    for member in members:
        # Each hidden unit is scaled so that its embeddings fit in bytes, and its outputs undo that.
        all_scales.append(np.abs(member.embeddings[:-1]).max(axis=0, initial=1e-3) / _BYTE_RANGE)
        member.embeddings[:] /= all_scales[-1]
    output = np.hstack([member.output for member in members])
    return Network(
        templates=templates,
        keys=keys,
        embeddings=np.hstack([np.rint(member.embeddings[:-1]).astype(np.int8) for member in members]),
        hidden_bias=np.concatenate([member.embeddings[-1] for member in members]),
        output=output * np.concatenate(all_scales) / np.float32(len(members)),
        output_bias=np.mean([member.output_bias for member in members], axis=0),
    )
