"""The statistics, on made-up treebanks whose faults are known."""

from dataclasses import replace

import numpy as np
import pytest

from hetconv.workspace.audit.estimation import OUTSIDE, Trees, estimate
from hetconv.workspace.audit.forecast import forecast
from hetconv.workspace.audit.goal import Goal, Measure
from hetconv.workspace.audit.sampling import draw
from hetconv.workspace.review.pace import Pace

COUNT = 600
_random = np.random.default_rng(0)
WORDS = _random.integers(3, 40, COUNT)
P_FINISHED = np.exp(-WORDS * _random.random(COUNT) / 12)
# The model is too sure of itself, which must not matter.
ERRORS = _random.poisson(-2 * np.log(P_FINISHED))


def audited(seed, errors=ERRORS, size=100):
    stratum, place = draw(-P_FINISHED, size, np.random.default_rng(seed))
    faults, never = np.column_stack([errors > 0, errors]).astype(float), np.zeros(COUNT, bool)
    return Trees(
        words=WORDS,
        doubt=-np.log(P_FINISHED) / WORDS,
        brackets=WORDS,
        stratum=stratum,
        place=place,
        reviewed=place > 0,
        left_out=never,
        faults=faults,
        faults_now=faults,
        phrases=2 * WORDS,
        followed_model=~never,
        follows_model=place == 0,
        altered=never,
    )


def also_reviewed(trees, more):
    return replace(trees, reviewed=trees.reviewed | more, follows_model=trees.follows_model & ~more)


def truth(trees):
    left = trees.faults_now[~trees.reviewed].sum(axis=0)
    return 100 - 100 * left / [COUNT, 2 * WORDS.sum()]


def test_every_beginning_of_the_sample_is_stratified_and_gives_all_trees_one_chance():
    stratum, place = draw(-P_FINISHED, 100, np.random.default_rng(1))
    assert sorted(place[place > 0]) == [*range(1, 101)]
    assert P_FINISHED[stratum == 0].max() <= P_FINISHED[stratum == 1].min()
    assert all(np.ptp(np.bincount(stratum[(place > 0) & (place <= end)])) <= 1 for end in (20, 35, 100))
    random = np.random.default_rng(2)
    drawn = np.mean([draw(np.arange(13.0), 5, random).place > 0 for _ in range(1500)], axis=0)
    assert drawn == pytest.approx(5 / 13, abs=0.06)
    assert sorted(draw(np.zeros(3), 100, random).place) == [1, 2, 3]


WAYS = {
    "alone": lambda trees: trees,
    "doubt first": lambda trees: also_reviewed(trees, np.quantile(P_FINISHED, 0.45) > P_FINISHED),
    "short first": lambda trees: also_reviewed(trees, WORDS < 20),
    "only wrong trees": lambda trees: also_reviewed(trees, (ERRORS > 0) & (np.arange(COUNT) % 2 == 0)),
    "half done": lambda trees: replace(trees, reviewed=trees.reviewed & (trees.place <= 50)),
    "a better model": lambda trees: replace(
        trees, faults_now=trees.faults * (np.arange(COUNT) % 3 > 0)[:, None]
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_the_estimate_is_unbiased_and_its_interval_holds_the_truth(way):
    misses = []
    for seed in range(100):
        trees = WAYS[way](audited(seed))
        hidden = {name: getattr(trees, name) * trees.reviewed[:, None] for name in ("faults", "faults_now")}
        found = estimate(replace(trees, **hidden))
        misses.append(np.array([found.finished, found.f1]) - truth(trees)[:, None])
    value, low, high = np.array(misses).T
    assert (((low <= 0) & (high >= 0)).mean(axis=1) >= 0.92).all()
    assert (abs(value.mean(axis=1)) < 0.35 * value.std(axis=1)).all()
    assert ((high - low).mean(axis=1) < 7 * value.std(axis=1)).all()


def test_reviewing_only_the_right_trees_of_the_sample_proves_nothing():
    for seed in range(20):
        trees = audited(seed)
        trees = replace(trees, reviewed=trees.reviewed & ((ERRORS == 0) | (trees.place % 2 == 0)))
        found = estimate(trees)
        assert found.passed_over and found.finished.low < truth(trees)[0] < found.finished.high


def test_a_sample_that_is_all_right_or_all_wrong_is_no_certainty():
    right, wrong = (estimate(audited(0, np.full(COUNT, errors))) for errors in (0, 2))
    assert right.finished.value == right.f1.value == 100
    assert 94 < right.finished.low < 98 and 99 < right.f1.low < 100
    assert wrong.finished.value == pytest.approx(100 / 6) and 18 < wrong.finished.high < 23


def test_trees_that_the_sample_says_nothing_of_widen_the_interval_by_their_share():
    trees = audited(0)
    some = ~trees.reviewed & (np.cumsum(~trees.reviewed) <= 60)
    usual, altered = estimate(trees), estimate(replace(trees, altered=some))
    assert altered.finished == pytest.approx(np.add(usual.finished, [0, -10, 10]))
    new = estimate(replace(trees, stratum=np.where(some, OUTSIDE, trees.stratum)))
    assert new.unmeasured == 60 and np.ptp(new.finished) > np.ptp(usual.finished) + 7


def test_too_few_reviews_give_no_estimate_unless_they_are_all():
    trees = audited(0)
    assert estimate(replace(trees, reviewed=trees.reviewed & (trees.place < 20))) is None
    assert estimate(replace(trees, reviewed=trees.reviewed & (trees.place <= 20))).decided == 20
    assert estimate(also_reviewed(audited(0, size=5), ~trees.altered)).finished == (100, 100, 100)


def test_the_forecast_finds_the_trees_and_hours_to_a_goal():
    trees = audited(3)
    left = np.flatnonzero(~trees.reviewed)
    left = left[np.argsort(P_FINISHED[left])]
    found = estimate(trees)
    outlook = forecast(found, WORDS[left], -np.log(P_FINISHED[left]), P_FINISHED[left], Pace(36, 0, 0))
    assert outlook.hours[[0, 100, -1]] == pytest.approx([0, 1, 5])
    assert outlook.quality[Measure.F1][:, 0] == pytest.approx(found.f1)
    real = truth(trees)[0] + 100 * np.cumsum(ERRORS[left] > 0) / COUNT
    expected, fewest, most = outlook.remaining(Goal(Measure.FINISHED, 80))
    assert fewest < expected < most < fewest + 150 and fewest <= np.argmax(real >= 80) + 1 <= most
    assert outlook.remaining(Goal(Measure.FINISHED, 1)) == (0, 0, 0)
    assert outlook.remaining(Goal(Measure.FINISHED, 100)).most == len(left)
