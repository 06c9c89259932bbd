"""Estimates a treebank's quality from an audit. It knows no project, so that simulations can run it.

The sample tells how many faults the frame had at the draw. Every later review tells exactly how many it took
away. What is left is the difference, however the reviewed trees were chosen.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hetconv.evaluate.finished import FinishedScore
from hetconv.workspace.audit.intervals import Interval, Stratum, total_of_counts, total_of_shares

Flags = NDArray[np.bool_]
Ints = NDArray[np.int64]
Doubles = NDArray[np.float64]

#: The columns of faults: 1 for a tree that is not finished, and the number of its missing and extra phrases.
UNFINISHED, ERRORS = 0, 1
#: The stratum of trees that were not in the frame.
OUTSIDE = -1
#: There is no estimate before so many of the sample are decided.
FEWEST_DECIDED = 20
#: Strata are merged until each has so many.
_FEWEST_IN_STRATUM = 4
#: If less than this share of a stratum is left, bounds on the rest are narrower than the sampling error.
_SPENT = 0.1
#: A change in bulk is taken to mend or spoil one phrase, which is one missing and one extra.
_BULK_ERRORS = 2


@dataclass(frozen=True, kw_only=True)
class Trees:
    """An entry for each tree of the treebank. The *frame* is those that were unreviewed at the draw."""

    words: Ints
    #: Of the model's tree at the draw.
    doubt: Doubles
    brackets: Ints
    #: As in `Sample`, or OUTSIDE.
    stratum: Ints
    place: Ints
    #: Decided by a person. The others' faults are not read.
    reviewed: Flags
    #: Reviewed, and not in the treebank, as when it is rejected.
    left_out: Flags
    #: Those of the tree at the draw, against the reviewed tree.
    faults: Doubles
    #: For the sample: those of the tree that would stand now, had there been no review.
    faults_now: Doubles
    #: For the sample: how many phrases the tree at the draw and the reviewed tree have together.
    phrases: Ints
    #: Whether the tree was the model's at the draw, and whether it has gone on being so.
    followed_model: Flags
    follows_model: Flags
    #: Unreviewed, and changed since the draw by something other than the current model.
    altered: Flags

    def narrowed(self, exported: Flags, part: Flags) -> "Trees":
        """To an export whose unreviewed trees are a `part` of the frame that no review helped to choose."""
        changed = replace(
            self,
            stratum=np.where(part, self.stratum, OUTSIDE),
            place=self.place * part,
            left_out=self.left_out | ~exported,
        )
        return Trees(**{name: column[exported | self.reviewed] for name, column in vars(changed).items()})


@dataclass(frozen=True, kw_only=True)
class Estimate:
    #: In percent, of all trees that are not left out.
    finished: Interval
    f1: Interval
    trees: int
    unreviewed: int
    #: The trees of the sample that it rests on.
    decided: int
    #: What widens the intervals: trees of the sample that were passed over, and unreviewed trees that were
    #: `altered` or that are outside the frame.
    passed_over: int
    unmeasured: int


class _Split(NamedTuple):
    """The places in `Trees` of a stratum's sample, and of its other trees."""

    sample: Ints
    others: Ints


def faults_of(score: FinishedScore) -> tuple[int, int]:
    phrases = score.brackets
    return int(not score.is_finished), phrases.gold + phrases.test - 2 * phrases.matched


def estimate(trees: Trees) -> Estimate | None:
    """None until enough of the sample is decided."""
    sample, unreviewed = _usable_sample(trees), ~trees.reviewed
    decided, kept = sample[trees.reviewed[sample]], ~trees.left_out
    if not kept.any() or (unreviewed.any() and len(decided) < FEWEST_DECIDED):
        return None
    finished = f1 = Interval(100.0, 100.0, 100.0)
    if unreviewed.any():
        strata = _strata(trees, sample)
        phrases = trees.brackets * max(trees.phrases[decided].sum(), 1) / trees.brackets[decided].sum()
        unfinished = _faults_left(trees, strata, decided, UNFINISHED, total_of_shares)
        errors = _faults_left(trees, strata, decided, ERRORS, total_of_counts)
        finished = _percent_right(unfinished, kept.sum(), unreviewed.sum())
        f1 = _percent_right(errors, phrases[kept].sum(), phrases[unreviewed].sum())
    return Estimate(
        finished=finished,
        f1=f1,
        trees=int(kept.sum()),
        unreviewed=int(unreviewed.sum()),
        decided=len(decided),
        passed_over=len(sample) - len(decided),
        unmeasured=int((unreviewed & (trees.altered | (trees.stratum == OUTSIDE))).sum()),
    )


def _percent_right(faults: Interval, whole: float, most: float) -> Interval:
    value, high, low = (float(100 * (1 - min(max(one, 0), most) / whole)) for one in faults)
    return Interval(value, min(low, value), max(high, value))


def _usable_sample(trees: Trees) -> Ints:
    """A beginning of the sample: people may take the easy trees first, so the decided ones are no sample.

    Its undecided trees widen the interval, and its length narrows it. This is the one that promises best.
    """
    drawn = np.flatnonzero(trees.place)
    drawn = drawn[np.argsort(trees.place[drawn])]
    if not len(drawn):
        return drawn
    sizes, undecided = np.arange(1, len(drawn) + 1), np.cumsum(~trees.reviewed[drawn])
    widths = 2 / np.sqrt(sizes) + undecided / sizes + 3 * (sizes - undecided < FEWEST_DECIDED)
    return drawn[: widths.argmin() + 1]


def _strata(trees: Trees, sample: Ints) -> list[_Split]:
    counts = np.bincount(trees.stratum[sample[trees.reviewed[sample]]], minlength=trees.stratum.max() + 1)
    starts, gathered = [0], 0
    for number, count in enumerate(counts):
        if gathered >= _FEWEST_IN_STRATUM and counts[number:].sum() >= _FEWEST_IN_STRATUM:
            starts.append(number)
            gathered = 0
        gathered += count
    merged = np.searchsorted(starts, trees.stratum, side="right") - 1
    is_sampled = np.zeros(len(merged), np.bool_)
    is_sampled[sample] = True
    members = (merged == number for number in range(len(starts)))
    return [_Split(np.flatnonzero(one & is_sampled), np.flatnonzero(one & ~is_sampled)) for one in members]


def _faults_left(
    trees: Trees,
    strata: Sequence[_Split],
    decided: Ints,
    kind: int,
    total_of: Callable[[Sequence[Stratum]], Interval],
) -> Interval:
    """In the unreviewed trees. Where the sample says nothing of a tree, the ends take the extremes."""
    then, now = trees.faults[:, kind], trees.faults_now[:, kind]
    sizes = _sizes(trees) if kind == ERRORS else np.ones(len(then))
    usual, worst = _guesses(trees, strata, decided, kind, sizes)
    unknown = ~trees.reviewed & (trees.stratum == OUTSIDE)
    measured, mended = [], 0.0
    for sample, others in strata:
        unknown[sample] = ~trees.reviewed[sample]
        done = trees.reviewed[others]
        if (~done).sum() <= _SPENT * len(others):
            unknown[others] = ~done
            continue
        # What later models did to the sample, they did to the trees that still follow them.
        following = trees.follows_model[others].sum() / max(trees.followed_model[others].sum(), 1)
        measured.append((sample, then[sample] + following * (now[sample] - then[sample]), others))
        mended += then[others[done]].sum()

    def total(guess: Doubles) -> Interval:
        filled = [
            Stratum(np.where(unknown[at], guess[at], seen), len(others), sizes[at], sizes[others].sum())
            for at, seen, others in measured
        ]
        rest = guess[unknown].sum() - mended
        return Interval(*(one + rest for one in (total_of(filled) if filled else (0, 0, 0))))

    slack = (trees.altered & ~unknown).sum() * (_BULK_ERRORS if kind == ERRORS else 1)
    return Interval(total(usual).value, total(0 * usual).low - slack, total(worst).high + slack)


def _sizes(trees: Trees) -> Doubles:
    """Errors grow with a tree's length and with the model's doubt. Half of each predicts them best."""
    return trees.words * (1 + trees.doubt / (np.average(trees.doubt, weights=trees.words) or 1))


def _guesses(
    trees: Trees, strata: Sequence[_Split], decided: Ints, kind: int, sizes: Doubles
) -> tuple[Doubles, Doubles]:
    """Each tree's faults if it is like its stratum's sample, and if it is like the sample's worst tenth."""
    faults = trees.faults_now[:, kind]

    def rate(some: Ints) -> float:
        return float(faults[some].sum() / sizes[some].sum())

    usual = sizes * rate(decided)
    for sample, others in strata:
        members = np.concatenate([sample, others])
        usual[members] = sizes[members] * rate(sample[trees.reviewed[sample]])
    if kind == UNFINISHED:
        return usual, sizes
    worst_tenth = decided[np.argsort(-faults[decided] / sizes[decided])[: len(decided) // 10]]
    return usual, np.maximum(np.maximum(sizes * rate(worst_tenth), usual), _BULK_ERRORS)
