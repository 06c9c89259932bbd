"""Keeps a label such as the subject's from being on two sisters."""

import numpy as np

from hetconv.learn.kernels import Flags, Floats, Ints
from hetconv.learn.network import RULED_OUT

#: A label must be seen this often before anything is concluded from where it is not.
MIN_USES = 20
#: A unique label is on two sisters in less than this share of its uses.
_MAX_REPEATS = 0.02


def is_unique(parents: Ints) -> bool:
    """Of a label, by the parents of the nodes that have it."""
    return len(parents) >= MIN_USES and len(np.unique(parents)) > (1 - _MAX_REPEATS) * len(parents)


def keep_unique(parents: Ints, logits: Floats, holds: Flags) -> None:
    """Where sisters share a unique label, it stays with the one that would lose most by giving it up.

    `holds` has a row for each such label, which tells the classes that have it.
    """
    chosen = logits.argmax(axis=1)
    while True:
        rows, tags = np.nonzero(holds.T[chosen])
        families = parents[rows].astype(np.int64) * len(holds) + tags
        _, family, sizes = np.unique(families, return_inverse=True, return_counts=True)
        rows, tags, families = (column[sizes[family] > 1] for column in (rows, tags, families))
        without = np.where(holds[tags], np.float32(RULED_OUT), logits[rows])
        order = np.lexsort((without.max(axis=1) - logits[rows, chosen[rows]], families))
        losers = order[1:][np.diff(families[order]) == 0]
        losers = losers[without[losers].max(axis=1) > RULED_OUT / 2]
        if not len(losers):
            return
        logits[rows[losers]] = without[losers]
        chosen[rows[losers]] = without[losers].argmax(axis=1)
