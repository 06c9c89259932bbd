"""Numbers the features that were seen in training."""

from collections.abc import Sequence

import numpy as np

from hetconv.learn.features import ABSENT
from hetconv.learn.kernels import Ints, Keys, kernel

#: The number of a feature that the index does not hold.
UNKNOWN = -1

_FIRST_SLOTS = 1 << 19


def frequent_keys(batches: Sequence[Keys], min_count: int) -> Keys:
    """The keys seen at least `min_count` times, commonest first so that they share cache lines."""
    slots = np.zeros((_FIRST_SLOTS, 2), np.uint32)
    while not all(_count(batch.reshape(-1), slots) for batch in batches):
        slots = np.zeros((4 * len(slots), 2), np.uint32)
    keys, counts = slots[(slots[:, 1] >= min_count) & (slots[:, 0] != ABSENT)].T
    frequent: Keys = keys[np.lexsort((keys, -counts.astype(np.int64)))]
    return frequent


class FeatureIndex:
    """A hash table with linear probing, from a key to its place in `keys`."""

    def __init__(self, keys: Keys) -> None:
        self._slots = np.zeros((1 << (3 * len(keys)).bit_length(), 2), np.uint32)
        _insert(keys, self._slots)

    def numbers(self, keys: Keys) -> Ints:
        numbers = np.empty(keys.shape, np.int32)
        _look_up(keys.reshape(-1), self._slots, numbers.reshape(-1))
        return numbers


@kernel
def _count(keys: Keys, slots: Keys) -> bool:
    """Add to each key's count in `slots`. Gives up, with False, when they are too full to be fast."""
    mask = len(slots) - 1
    free = len(slots) // 2
    for slot in range(len(slots)):
        free -= slots[slot, 0] != ABSENT
    for key in keys:
        if key == ABSENT:
            continue
        slot = key & mask
        while (slots[slot, 0] != key) & (slots[slot, 0] != ABSENT):
            slot = (slot + 1) & mask
        free -= slots[slot, 0] == ABSENT
        if free < 0:
            return False
        slots[slot, 0] = key
        slots[slot, 1] += 1
    return True


@kernel
def _insert(keys: Keys, slots: Keys) -> None:
    """A slot holds a key and its number plus one, so that an empty slot reads as UNKNOWN."""
    mask = len(slots) - 1
    for number in range(len(keys)):
        slot = keys[number] & mask
        while slots[slot, 0] != ABSENT:
            slot = (slot + 1) & mask
        slots[slot, 0] = keys[number]
        slots[slot, 1] = number + 1


@kernel
def _look_up(keys: Keys, slots: Keys, numbers: Ints) -> None:
    mask = len(slots) - 1
    for place in range(len(keys)):
        key = keys[place]
        slot = key & mask
        while (slots[slot, 0] != key) & (slots[slot, 0] != ABSENT):
            slot = (slot + 1) & mask
        numbers[place] = np.int32(slots[slot, 1]) - 1
