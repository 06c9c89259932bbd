"""The quality to expect of further reviews, in the queue's order.

The audit says how many faults are left, and the model says which trees they are likely to be in.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hetconv.workspace.audit.estimation import Doubles, Estimate, Ints
from hetconv.workspace.audit.goal import Goal, Measure
from hetconv.workspace.audit.outcomes import Outcomes
from hetconv.workspace.review.pace import Pace

#: For flat trees, of which no model expects anything.
_FLAT_CHANGES_PER_WORD = 0.5
_TINY = 1e-9
_BISECTIONS = 30


class Remaining(NamedTuple):
    """Trees to review until a goal is reached: as expected, and from each end of the interval."""

    trees: int
    fewest: int
    most: int


@dataclass(frozen=True)
class Forecast:
    #: Of one person's work: after no further tree, after one, and so on.
    hours: Doubles
    #: For each of those, in three rows like an `Interval`.
    quality: dict[Measure, Doubles]

    def remaining(self, goal: Goal) -> Remaining:
        expected, most, fewest = (self.quality[goal.measure] >= goal.percent - _TINY).argmax(axis=1).tolist()
        return Remaining(expected, fewest, most)


def project_forecast(outcomes: Outcomes, found: Estimate, pace: Pace) -> Forecast:
    trees = outcomes.trees
    in_turn = np.lexsort((-np.nan_to_num(outcomes.priority), trees.place, trees.place == 0))
    left = in_turn[~trees.reviewed[in_turn]]
    words, changes, chances = trees.words[left], outcomes.expected_changes[left], outcomes.p_finished[left]
    changes = np.where(np.isnan(changes), _FLAT_CHANGES_PER_WORD * words, changes)
    return forecast(found, words, changes, np.where(np.isnan(chances), np.exp(-changes), chances), pace)


def forecast(found: Estimate, words: Ints, changes: Doubles, p_finished: Doubles, pace: Pace) -> Forecast:
    """The arrays are of the unreviewed trees, in the order in which they will be reviewed."""
    seconds = np.array([0, *map(pace.seconds, words.tolist(), changes.tolist())])
    finished = [
        _rising(start, _unfinished(p_finished, found.trees * (1 - start / 100))) for start in found.finished
    ]
    f1 = [_rising(start, changes) for start in found.f1]
    return Forecast(seconds.cumsum() / 3600, {Measure.FINISHED: np.array(finished), Measure.F1: np.array(f1)})


def _rising(start: float, faults: Doubles) -> Doubles:
    """To 100, each tree giving its share."""
    mended: Doubles = np.concatenate([[0], (faults + _TINY).cumsum()])
    return start + (100 - start) * mended / max(float(mended[-1]), _TINY)


def _unfinished(p_finished: Doubles, total: float) -> Doubles:
    """Each tree's chance of needing a change, with `p_finished` raised to the power that gives this total."""
    costs, low, high = -np.log(np.clip(p_finished, _TINY, 1 - _TINY)), -15.0, 15.0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        chances: Doubles = -np.expm1(-np.exp(middle) * costs)
        low, high = (middle, high) if chances.sum() < total else (low, middle)
    return chances
