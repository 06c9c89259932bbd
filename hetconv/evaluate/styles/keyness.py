"""Whether something is more frequent in one corpus than in another, by Dunning's log-likelihood ratio."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

#: The chance that two samples of one corpus give any finding at all.
_FALSE_ALARMS = 0.05


class Rate(NamedTuple):
    hits: int
    cases: int

    @property
    def share(self) -> float:
        return self.hits / self.cases

    @property
    def log_odds(self) -> float:
        """Half a case on each side keeps it finite."""
        return math.log((self.hits + 0.5) / (self.cases - self.hits + 0.5))


def log_likelihood(one: Rate, other: Rate) -> float:
    """G² of the two-by-two table."""
    pooled = (one.hits + other.hits) / (one.cases + other.cases)
    cells = [(rate.hits, rate.cases * pooled) for rate in (one, other)]
    cells += [(rate.cases - rate.hits, rate.cases * (1 - pooled)) for rate in (one, other)]
    return 2 * sum(seen * math.log(seen / expected) for seen, expected in cells if seen)


def dispersion(parts: Sequence[Rate]) -> float:
    """How many times more the rate varies between parts of one corpus than by chance, and at least 1.

    G² takes every case for independent evidence, but a text repeats its own habits. Dividing by this,
    Pearson's χ² per degree of freedom, makes fifty cases in one text count as about one.
    """
    parts = [part for part in parts if part.cases]
    share = sum(part.hits for part in parts) / sum(part.cases for part in parts)
    if len(parts) < 2 or share in (0, 1):
        return 1.0
    squares = sum((part.hits - part.cases * share) ** 2 / part.cases for part in parts)
    return max(1.0, squares / (share * (1 - share)) / (len(parts) - 1))


def critical_value(tests: int) -> float:
    """The least G² that counts among so many tests, by Bonferroni's correction."""
    return NormalDist().inv_cdf(_FALSE_ALARMS / max(tests, 1) / 2) ** 2
