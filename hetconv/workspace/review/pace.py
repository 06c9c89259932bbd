"""How long a review takes: so much for any tree, for each word, and for each change.

The figures are fitted to the times of the team's revisions. A review lasts from the annotator's previous
step, on another sentence, until they accept the tree.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from hetconv.evaluate.finished import compare_finished
from hetconv.workspace.review.status import IMPORTED, Status
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Database, Project

#: With fewer timed reviews than this, the pace is the assumed one.
LEAST_REVIEWS = 20
#: Only the latest count, as a team gets quicker.
_MOST_REVIEWS = 400
_MOST_STEPS = 4000
#: A longer wait for one step is a break, and a shorter review is a key held down.
_BREAK_SECONDS = 600
_LEAST_SECONDS = 0.5
#: A review that took this many times as long as its like was interrupted.
_INTERRUPTED = 4
#: The assumed pace is worth about this many reviews for each figure.
_PRIOR_WEIGHT = 0.5
_ITERATIONS = 30

_BY_HAND = f"""author = annotator AND batch IS NULL AND conflict IS NULL AND action != '{IMPORTED}'
    AND action NOT LIKE '%in bulk%' AND action NOT LIKE '%bulk accept'"""
_STEPS = f"""
    SELECT id, author, sentence, made_at, status, undo_to, {_BY_HAND} AS is_by_hand FROM revisions
    WHERE id >= (
        SELECT min(id) FROM (SELECT id FROM revisions WHERE {_BY_HAND} ORDER BY id DESC LIMIT {_MOST_STEPS}))
    ORDER BY id"""
_TREES = """
    SELECT s.length, c.tree, r.tree
    FROM revisions r JOIN sentences s ON s.id = r.sentence JOIN first_looks l ON l.sentence = r.sentence
        JOIN conversions c ON c.run = l.run AND c.sentence = r.sentence
    WHERE r.id = ?"""


class Timed(NamedTuple):
    length: int
    #: As `compare_finished` counts them.
    changes: int
    seconds: float


@dataclass(frozen=True)
class Pace:
    """In seconds. Without arguments, it is what is assumed until a team has been timed."""

    per_tree: float = 8.0
    per_word: float = 0.5
    per_change: float = 8.0
    #: How many timed reviews it rests on.
    reviews: int = 0

    def seconds(self, length: float, changes: float) -> float:
        """For one tree. It is linear, so the changes may be expected ones."""
        return self.per_tree + self.per_word * length + self.per_change * changes

    def changes_per_minute(self, length: float, changes: float) -> float:
        return 60 * changes / self.seconds(length, changes)


def pace(project: Project) -> Pace:
    with project.reading() as db:
        return measured_pace(db)


def measured_pace(db: Database) -> Pace:
    timed = []
    for revision, seconds in sorted(_visits(db), reverse=True):
        if row := db.execute(_TREES, (revision,)).fetchone():
            timed.append(Timed(row[0], _changes(row[1], row[2]), seconds))
        if len(timed) == _MOST_REVIEWS:
            break
    return fit_pace(timed)


def fit_pace(timed: Sequence[Timed]) -> Pace:
    """A gamma regression, since times scatter in proportion to their size. Logarithms keep it positive."""
    if len(timed) < LEAST_REVIEWS:
        return Pace()
    lengths, changes, seconds = np.array(timed, np.float64).T
    amounts, assumed = np.column_stack([np.ones(len(timed)), lengths, changes]), Pace()
    prior = np.array([assumed.per_tree, assumed.per_word, assumed.per_change])
    # Only the proportions are assumed: the team may be any number of times quicker or slower.
    start = np.log(prior * np.median(seconds / (amounts @ prior)))
    logs = start.copy()
    for _ in range(_ITERATIONS):
        parts = amounts * np.exp(logs)
        ratios = seconds / parts.sum(axis=1)
        usual = ratios < _INTERRUPTED
        slopes = (parts / parts.sum(axis=1, keepdims=True))[usual]
        gradient = slopes.T @ (ratios[usual] - 1) - _PRIOR_WEIGHT * (logs - start)
        information = slopes.T @ slopes + _PRIOR_WEIGHT * np.eye(len(logs))
        logs += np.clip(np.linalg.solve(information, gradient), -0.5, 0.5)
    per_tree, per_word, per_change = np.exp(logs).tolist()
    return Pace(per_tree, per_word, per_change, int(usual.sum()))


def _visits(db: Database) -> Iterator[tuple[int, float]]:
    """The last revision and the seconds of each tree that someone took from untouched to accepted at once."""
    by_author: dict[str, list[sqlite3.Row]] = defaultdict(list)
    for step in db.execute(_STEPS):
        by_author[step["author"]].append(step)
    for own in by_author.values():
        # Whatever was not done by hand is one visit, which is not timed and does not start the clock.
        visits = ([*steps] for _, steps in groupby(own, lambda step: step["is_by_hand"] and step["sentence"]))
        for (*_, before), steps in pairwise(visits):
            is_whole = steps[0]["undo_to"] == 0 and steps[-1]["status"] == Status.ACCEPTED
            if is_whole and before["is_by_hand"] and steps[0]["is_by_hand"]:
                waits = [
                    later["made_at"] - earlier["made_at"] for earlier, later in pairwise([before, *steps])
                ]
                if min(waits) >= 0 and max(waits) < _BREAK_SECONDS and sum(waits) >= _LEAST_SECONDS:
                    yield steps[-1]["id"], sum(waits)


@lru_cache(maxsize=2 * _MOST_REVIEWS)
def _changes(converted: str, accepted: str) -> int:
    if converted == accepted:
        return 0
    return compare_finished(unpack_tree(accepted), unpack_tree(converted)).changes
