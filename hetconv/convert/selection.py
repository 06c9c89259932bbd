"""Chooses one candidate from each N-best list, and prunes the chosen (Niu, Wang and Wu 2009, section 2.2)."""

import math

import numpy as np

from hetconv.learn.kernels import Doubles, Flags, Ints
from hetconv.learn.ranker import log_probabilities


def list_probabilities(scores: Doubles, offsets: Ints) -> Doubles:
    """The softmax of the scores of each list. List s is the places `offsets[s]` to `offsets[s + 1] - 1`."""
    return np.exp(log_probabilities(scores, offsets))


def select(probabilities: Doubles, agreements: Doubles, offsets: Ints, lambda_: float) -> Ints:
    """The place of each list's best candidate. Of equals, the one that the parser ranks first.

    Probabilities are first stretched to run from 0 to 1 in each list, as in the paper's footnote 7.
    """
    lowest, highest = (
        _per_list(np.minimum, probabilities, offsets),
        _per_list(np.maximum, probabilities, offsets),
    )
    stretched = (probabilities - lowest) / np.where(highest > lowest, highest - lowest, 1)
    mixed = lambda_ * stretched + (1 - lambda_) * agreements
    best = np.flatnonzero(mixed == _per_list(np.maximum, mixed, offsets))
    return best[np.searchsorted(best, offsets[:-1])].astype(np.int32)


def prune(
    agreements: Doubles,
    doubts: Doubles,
    keep_percent: float,
    min_agreement: float = 0,
    p_finished: Doubles | None = None,
) -> Flags:
    """Which trees are among the `keep_percent` of all that agree best, and also reach `min_agreement`.

    Of equals, the less doubtful stay. With `p_finished`, the best are those likeliest to need no change.
    """
    kept = np.zeros(len(agreements), np.bool_)
    # In floating point, 1.1% of 3,000 is a little over 33.
    count = math.ceil(round(len(kept) * keep_percent / 100, 9))
    kept[np.lexsort((doubts, -(agreements if p_finished is None else p_finished)))[:count]] = True
    # Reports show six decimals, and a threshold that is copied from one must keep its own tree.
    kept[agreements.round(6) < round(min_agreement, 6)] = False
    return kept


def _per_list(operation: np.ufunc, values: Doubles, offsets: Ints) -> Doubles:
    """For each place, its whole list reduced by `operation`."""
    return np.repeat(operation.reduceat(values, offsets[:-1]), np.diff(offsets))
