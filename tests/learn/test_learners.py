import itertools
import threading

import numpy as np
import pytest

from hetconv.learn.features import feature_keys, make_items
from hetconv.learn.network import softmax
from hetconv.learn.network_training import Examples, Recipe, train_network
from hetconv.learn.parallel import map_in_threads
from hetconv.learn.ranker import NO_ANSWER, Choices, best_of_groups, log_probabilities, train_ranker


def test_an_ensemble_learns_exclusive_or_and_the_same_on_any_number_of_cores():
    a, b = np.random.default_rng(0).integers(0, 2, (2, 400), np.int32)
    examples = Examples(make_items(a=a, b=b), {}, a ^ b, np.ones(400, np.float32))
    recipe = Recipe(width=32, members=3, passes=20, dropout=0.0, rate=0.1, averaged_passes=2)
    one, three = (
        train_network(("a", "b"), [examples], 2, recipe, np.random.default_rng(1), jobs).logits(
            examples.items, {}
        )
        for jobs in (1, 3)
    )
    assert softmax(one)[np.arange(400), a ^ b].min() > 0.9
    assert (one == three).all()


def test_a_ranker_follows_importance_and_ignores_groups_with_no_answer():
    items = make_items(kind=np.tile(np.array([1, 2], np.int32), 3))
    offsets = np.array([0, 2, 4, 6], np.int32)
    answers, importance = np.array([0, 3, NO_ANSWER], np.int32), np.array([1, 3, 100], np.float32)
    choices = Choices(feature_keys(("kind",), items, {}), offsets, answers, importance)
    scores = train_ranker(("kind",), [choices] * 300, 10, np.random.default_rng(0)).scores(items, {})
    assert best_of_groups(scores, offsets).tolist() == [1, 3, 5]
    assert np.exp(log_probabilities(scores, offsets)) == pytest.approx([0.25, 0.75] * 3, abs=0.02)


def test_results_come_in_order_even_if_a_later_piece_ends_first():
    second_is_done = threading.Event()

    def work(number):
        if number == 0:
            assert second_is_done.wait(60)
        second_is_done.set()
        return number

    # The input is endless, so it cannot be read ahead in full.
    assert list(itertools.islice(map_in_threads(work, itertools.count(), 2), 9)) == list(range(9))


def test_an_error_in_a_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(map_in_threads(lambda number: 1 / number, [2, 1, 0, 3], 2))
