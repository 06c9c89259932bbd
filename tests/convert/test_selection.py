import numpy as np
import pytest

from hetconv import HetconvError, Selection, Settings
from hetconv.convert.selection import list_probabilities, prune, select


def test_probabilities_are_a_softmax_within_each_list():
    scores = np.array([5000, 5000 - np.log(3), -5000, 1, 1])
    probabilities = list_probabilities(scores, np.array([0, 2, 3, 5], np.int32))
    assert probabilities == pytest.approx([0.75, 0.25, 1, 0.5, 0.5])


@pytest.mark.parametrize("lambda_", [0, 0.25, 0.5, 1])
def test_selection_takes_the_first_best_mix_of_stretched_probability_and_agreement(lambda_):
    rng = np.random.default_rng(0)
    offsets = np.cumsum([0, *rng.integers(1, 6, 300)]).astype(np.int32)
    probabilities, agreements = rng.integers(1, 4, offsets[-1]) / 16, rng.integers(0, 5, offsets[-1]) / 4
    for number, chosen in enumerate(select(probabilities, agreements, offsets, lambda_)):
        places = range(offsets[number], offsets[number + 1])
        low, high = min(probabilities[places]), max(probabilities[places])
        mixed = [
            lambda_ * (probabilities[place] - low) / (high - low or 1) + (1 - lambda_) * agreements[place]
            for place in places
        ]
        assert chosen == places[mixed.index(max(mixed))]


@pytest.mark.parametrize(
    ("percent", "kept"), [(0.1, [3]), (25, [3]), (26, [1, 3]), (75, [1, 2, 3]), (100, [0, 1, 2, 3])]
)
def test_pruning_keeps_the_best_agreeing_and_of_equals_the_less_doubtful(percent, kept):
    agreements, doubts = np.array([0.5, 1, 0.75, 1]), np.array([0, 0.9, 0.1, 0.2])
    assert np.flatnonzero(prune(agreements, doubts, percent)).tolist() == kept


@pytest.mark.parametrize(
    ("count", "percent", "kept"), [(0, 50, 0), (100, 7, 7), (3000, 1.1, 33), (250, 64.4, 161)]
)
def test_an_exact_share_is_not_rounded_up(count, percent, kept):
    assert prune(np.ones(count), np.zeros(count), percent).sum() == kept


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (Settings, {"method": "best"}),
        (Settings, {"rounds": -1}),
        (Settings, {"seed": -1}),
        (Settings, {"steps": 0}),
        (Selection, {"lambda_": 1.01}),
        (Selection, {"lambda_": float("nan")}),
        (Selection, {"n_best": 0}),
    ],
)
def test_impossible_settings_are_refused(kind, options):
    with pytest.raises(HetconvError, match="must be"):
        kind(**options)


def test_what_is_left_open_is_the_methods_default_and_zero_is_not_open():
    assert [Selection().for_method(method) for method in ("guided", "nbest")] == [(1, 50), (0, 200)]
    assert Selection(lambda_=0, n_best=3).for_method("guided") == (0, 3)
    assert [Settings(method="nbest", rounds=rounds).round_limit for rounds in (None, 0)] == [10, 0]
