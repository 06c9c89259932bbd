"""95% intervals for a total over unsampled trees, from a stratified sample."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_Z = 1.96
#: Student's t for one stratum's 15 trees, since the neediest stratum has most of the variance in errors.
_T = 2.145
#: Added to each stratum's sum of squares, so that a sample that is all right or all wrong is not certainty.
_LEAST_SQUARES = 0.25
#: The errors of one wrong label.
_LEAST_WORST = 2


class Interval(NamedTuple):
    value: float
    low: float
    high: float


class Stratum(NamedTuple):
    sample: NDArray[np.float64]
    #: How many other trees the sample stands for.
    others: int
    #: Something known that the values grow with: for each tree of the sample, and summed over the others.
    sizes: NDArray[np.float64]
    others_size: float

    @property
    def total(self) -> float:
        return self.others * float(self.sample.mean())

    @property
    def leverage(self) -> float:
        """The variance of the error in `total`, for trees of variance 1."""
        return self.others**2 / len(self.sample) + self.others

    @property
    def variance(self) -> float:
        squares = float(self.sample.var()) * len(self.sample) + _LEAST_SQUARES
        return self.leverage * squares / max(len(self.sample) - 1, 1)


def total_of_shares(strata: Sequence[Stratum]) -> Interval:
    """For values from 0 to 1: Wilson's interval, corrected for continuity, at the effective sample size."""
    trees = sum(one.others for one in strata)
    share = sum(one.total for one in strata) / trees
    # A proportional sample is worth at least as much as an unstratified one.
    size = trees**2 * max(
        share * (1 - share) / sum(one.variance for one in strata), 1 / sum(one.leverage for one in strata)
    )

    def bound(side: int) -> float:
        seen = min(max(share + side / (2 * size), 0), 1)
        spread = _Z * math.sqrt(seen * (1 - seen) / size + (_Z / (2 * size)) ** 2)
        return (seen + _Z**2 / (2 * size) + side * spread) / (1 + _Z**2 / size)

    return Interval(trees * share, trees * bound(-1), trees * bound(1))


def total_of_counts(strata: Sequence[Stratum]) -> Interval:
    """For errors: a combined ratio estimate, between the quantiles of a gamma distribution.

    Most errors are in a few trees, and a sample that misses those has a low mean and also a low variance.
    So the upper end allows for one more tree that exceeds its size's due as far as the sample's worst does.
    """
    ratio = sum(one.total for one in strata) / sum(one.others * float(one.sizes.mean()) for one in strata)
    total = ratio * sum(one.others_size for one in strata)
    residuals = [one._replace(sample=one.sample - ratio * one.sizes) for one in strata]
    variance = sum(one.variance for one in residuals)
    worst = max(
        max(float(one.sample.max()), _LEAST_WORST) * one.others / len(one.sample) for one in residuals
    )
    return Interval(total, _gamma(total, variance, -_T), _gamma(total + worst, variance + worst**2, _T))


def _gamma(mean: float, variance: float, deviations: float) -> float:
    """A quantile, by Wilson and Hilferty's approximation."""
    if not mean:
        return 0.0
    spread = variance / (3 * mean) ** 2
    return mean * max(1 - spread + deviations * math.sqrt(spread), 0) ** 3
