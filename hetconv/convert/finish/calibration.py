"""The chance that a tree needs no change, from how sure each step was of its decisions.

A step's *cost* is minus the logarithm of the probability that it gave to all of its decisions in a sentence.
If those were true and independent, the chance would be exp(-the sum of the costs). They are neither, so

    p_finished = exp(-(the weighted sum of the costs) ** shape)

with weights and a shape that are fitted to trees whose outcome is known.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

# The queue uses this module, and should not wait for numba.
if TYPE_CHECKING:
    from hetconv.learn.kernels import Doubles, Flags

#: The columns of a matrix of costs. The first UNSUSPECTED stand for the errors that no step suspects.
STEPS = ("sentence", "length", "phrases", "spans", "functions", "empties", "links")
UNSUSPECTED = 2
_PRIOR = (0.05, 0.01, 0.6, 0.6, 1.0, 1.0, 1.0)
#: The prior is worth about this many trees for each parameter.
_PRIOR_WEIGHT = 2.0
#: The prior's weight against a shape above 1, which would let reviews of the worst trees vouch for the best.
_STEEPENING = 200.0
#: How often a person accepts a wrong tree. Without it, one slip on a hopeless tree would outweigh the rest.
_SLIPS = 0.01
_ITERATIONS = 40
_TINY = 1e-6


@dataclass(frozen=True)
class Calibration:
    """Without arguments, it is what a model uses that had no trees to spare."""

    weights: tuple[float, ...] = _PRIOR
    shape: float = 1.0

    def __post_init__(self) -> None:
        if len(self.weights) != len(STEPS) or min(*self.weights, self.shape) <= 0:
            raise ValueError("the weights of p_finished do not fit its steps")

    def p_finished(self, costs: Doubles) -> Doubles:
        chances: Doubles = np.exp(-((costs * self.weights).sum(axis=1) ** self.shape))
        return chances


def fit_calibration(costs: Doubles, finished: Flags) -> Calibration:
    *weights, shape = _fit(costs, finished, _PRIOR)
    return Calibration(tuple(weights), shape)


@dataclass(frozen=True)
class Recalibration:
    """Mends a model's `p_finished` by what reviews have shown. It never changes the order of trees."""

    weight: float = 1.0
    shape: float = 1.0

    @staticmethod
    def of_reviews(p_finished: Sequence[float], finished: Sequence[bool]) -> Recalibration:
        """The reviews may have been chosen by `p_finished`, doubtful first. That does not bias it."""
        costs = -np.log(np.clip(np.array(p_finished, np.float64), _TINY, 1 - _TINY))
        return Recalibration(*_fit(costs[:, None], np.array(finished, np.bool_), (1.0,), _SLIPS, _STEEPENING))

    def __call__(self, p_finished: float) -> float:
        return float(np.exp(-((self.weight * -np.log(max(p_finished, _TINY))) ** self.shape)))

    def inverse(self, chance: float) -> float:
        """The model's own `p_finished` that stands for this chance."""
        return float(np.exp(-((-np.log(chance)) ** (1 / self.shape)) / self.weight)) if chance > 0 else 0.0


def _fit(
    costs: Doubles,
    finished: Flags,
    prior: Sequence[float],
    slips: float = 0,
    steepening: float = _PRIOR_WEIGHT,
) -> list[float]:
    """The weights and then the shape. Fisher scoring on their logarithms keeps them positive."""
    start = np.log([*prior, 1.0])
    logs = start.copy()
    for _ in range(_ITERATIONS):
        pull = np.array([*[_PRIOR_WEIGHT] * len(prior), steepening if logs[-1] > 0 else _PRIOR_WEIGHT])
        parts, shape = costs * np.exp(logs[:-1]), np.exp(logs[-1])
        total = parts.sum(axis=1)
        hazard = np.clip(total**shape, _TINY, 30)
        # The derivatives of log(hazard).
        slopes = shape * np.column_stack([parts / total[:, None], np.log(total)])
        odds = 1 / np.expm1(hazard)
        trust = 1 / (1 + slips * np.exp(hazard))
        gradient = slopes.T @ (hazard * np.where(finished, -trust, odds)) - pull * (logs - start)
        information = slopes.T @ (slopes * (hazard**2 * odds)[:, None]) + np.diag(pull)
        logs += np.clip(np.linalg.solve(information, gradient) / 2, -0.3, 0.3)
    return [round(value, 6) for value in np.exp(logs).tolist()]
