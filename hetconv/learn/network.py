"""A classifier over sparse features: summed embeddings, one ReLU layer, and a softmax.

    hidden = relu(hidden_bias + the sum of the embeddings of the item's features)
    logits = output_bias + output . hidden

Averaging the logits of several such networks gives a wider network of the same form, so an
ensemble needs no code of its own once it is trained.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hetconv.learn.feature_index import UNKNOWN, FeatureIndex
from hetconv.learn.features import Table, feature_keys
from hetconv.learn.kernels import Flags, Floats, Ints, Keys, Records, cache_aligned, kernel
from hetconv.learn.row_sums import LANES, sum_rows

#: The logit of a class that an item cannot have.
RULED_OUT = -1000.0


@dataclass(frozen=True, eq=False)
class Network:
    """A trained classifier. Its embeddings are rounded to bytes, which are faster to read."""

    templates: tuple[str, ...]
    keys: Keys
    embeddings: NDArray[np.int8]
    hidden_bias: Floats
    output: Floats
    output_bias: Floats

    def __post_init__(self) -> None:
        # Kernels do not check bounds, and these arrays may come from a file.
        features, width, classes = len(self.keys), len(self.hidden_bias), len(self.output_bias)
        arrays = (self.keys, self.embeddings, self.hidden_bias, self.output, self.output_bias)
        shapes = [(features,), (features, width), (width,), (classes, width), (classes,)]
        if [array.shape for array in arrays] != shapes or width % LANES or not classes:
            raise ValueError("the arrays of a network do not fit together")

    @cached_property
    def _index(self) -> FeatureIndex:
        return FeatureIndex(self.keys)

    @cached_property
    def _aligned_embeddings(self) -> NDArray[np.int8]:
        return cache_aligned(self.embeddings)

    @property
    def class_count(self) -> int:
        return len(self.output_bias)

    def logits(self, items: Records, table: Table, wanted: Flags | None = None) -> Floats:
        """One row per item, one column per class. Cells that are not `wanted` are skipped, and very low."""
        features = self._index.numbers(feature_keys(self.templates, items, table))
        logits = np.zeros((len(items), self.class_count), np.float32)
        if wanted is not None:
            logits[~wanted] = RULED_OUT
        _predict(features, self._aligned_embeddings, self.hidden_bias, self.output, self.output_bias, logits)
        return logits


def softmax(logits: Floats) -> Floats:
    """Each row as probabilities."""
    # The floor keeps clear of subnormal numbers, which are slow.
    odds: Floats = np.exp(np.maximum(logits - logits.max(axis=1, keepdims=True), -60))
    odds /= odds.sum(axis=1, keepdims=True)
    return odds


@kernel
def _predict(
    features: Ints,
    embeddings: NDArray[np.int8],
    hidden_bias: Floats,
    output: Floats,
    output_bias: Floats,
    logits: Floats,
) -> None:
    width = len(hidden_bias)
    hidden = np.empty(width, np.float32)
    known = np.empty(features.shape[1] + 1, np.int32)
    for item in range(len(features)):
        count = np.uint64(0)
        for place in range(features.shape[1]):
            known[count] = features[item, place]
            count += np.uint64(features[item, place] != UNKNOWN)
        sum_rows(embeddings, known, int(count), hidden)
        for unit in range(width):
            hidden[unit] = max(hidden[unit] + hidden_bias[unit], np.float32(0))
        for label in range(len(output_bias)):
            if logits[item, label] == RULED_OUT:
                continue
            total = output_bias[label]
            for unit in range(width):
                total += output[label, unit] * hidden[unit]
            logits[item, label] = total
