"""Goes on training a finished Network on a few more examples."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hetconv.learn.backprop import Weights, train_pass
from hetconv.learn.feature_index import FeatureIndex, frequent_keys
from hetconv.learn.features import feature_keys
from hetconv.learn.kernels import cache_aligned
from hetconv.learn.network import Network
from hetconv.learn.network_training import Examples

_BYTE_RANGE = 127
#: The size that each hidden unit's largest embedding is given. The stored bytes have lost it.
_SCALE = 0.5
#: All but freezes the weights that every item shares: a few examples would pull them far off.
_SHARED_DAMPING = 1e5


class Tuning(NamedTuple):
    """The fields are those of `Recipe`. The later half of the passes is averaged."""

    passes: int
    rate: float
    dropout: float
    damping: float
    min_count: int = 2


def fine_tune(
    network: Network,
    examples: Examples,
    tuning: Tuning,
    rng: np.random.Generator,
    classes: Sequence[int | None] | None = None,
) -> Network:
    """An ensemble goes on as one wide network. Features that are new to it start at zero.

    `classes` has, for each class of the new network, its number in the old one, or None if it is new.
    """
    found = feature_keys(network.templates, examples.items, examples.table)
    keys = np.concatenate(
        [network.keys, np.setdiff1d(frequent_keys([found], tuning.min_count), network.keys)]
    )
    features = FeatureIndex(keys).numbers(found)
    stored = np.zeros((len(keys), len(network.hidden_bias)), np.int8)
    stored[: len(network.keys)] = network.embeddings
    # Only the embeddings that the examples use are unpacked. UNKNOWN is -1, the last place of these tables.
    is_used = np.zeros(len(keys) + 1, np.bool_)
    is_used[features] = True
    used, places = np.flatnonzero(is_used[:-1]), np.cumsum(is_used, dtype=np.int32) - 1
    places[-1] = -1
    features = places[features]

    unit = np.float32(_SCALE / _BYTE_RANGE)
    rows = [-1 if old is None else old for old in classes or range(network.class_count)]
    # A new class starts as the mean of the others, which is never likely.
    outputs = np.vstack([network.output, network.output.mean(axis=0)])
    weights = Weights(
        cache_aligned(np.vstack([stored[used], network.hidden_bias]) * unit),
        cache_aligned(np.divide(outputs[rows], unit, dtype=np.float32)),
        np.append(network.output_bias, network.output_bias.min())[rows],
    )
    squares = Weights(*(np.full(len(array), _SHARED_DAMPING, np.float32) for array in weights))
    squares.embeddings[:-1] = tuning.damping
    is_new = np.array(rows) < 0
    squares.output[is_new] = squares.output_bias[is_new] = tuning.damping
    sums, averaged = Weights(*map(np.zeros_like, weights)), (tuning.passes + 1) // 2
    data = features, examples.answers.astype(np.int32), examples.importance
    for number in range(tuning.passes):
        order = rng.permutation(len(features)).astype(np.int32)
        train_pass(weights, squares, *data, order, tuning.rate, tuning.dropout, int(rng.integers(1 << 62)))
        if number >= tuning.passes - averaged:
            for total, array in zip(sums, weights, strict=True):
                total += array
    embeddings, output, output_bias = (total / np.float32(averaged) for total in sums)
    embeddings /= unit
    stored[used] = np.rint(embeddings[:-1]).clip(-_BYTE_RANGE, _BYTE_RANGE)
    return Network(network.templates, keys, stored, embeddings[-1].copy(), output * unit, output_bias)
