"""The learners' gradients against finite differences of losses written out in double precision."""

import numpy as np
import pytest

from hetconv.learn.backprop import Weights, backward, forward, train_pass
from hetconv.learn.feature_index import UNKNOWN
from hetconv.learn.ranker import choice_errors

FEATURES, WIDTH, CLASSES = 10, 64, 4
BIAS = FEATURES - 1


def random_weights(seed):
    rng = np.random.default_rng(seed)
    shapes = [(FEATURES, WIDTH), (CLASSES, WIDTH), (CLASSES,)]
    return Weights(*(rng.normal(0, 0.2, shape).astype(np.float32) for shape in shapes))


def cross_entropy(logits, answer):
    return np.logaddexp.reduce(logits) - logits[answer]


def network_loss(weights, active, scale, answer):
    embeddings, output, bias = weights
    return cross_entropy(bias + output @ np.maximum(scale * embeddings[active].sum(axis=0), 0), answer)


def finite_differences(loss, arrays, step=1e-6):
    arrays = [array.astype(np.float64) for array in arrays]
    gradients = [np.zeros_like(array) for array in arrays]
    for array, gradient in zip(arrays, gradients, strict=True):
        for place in np.ndindex(array.shape):
            value = array[place]
            array[place] = value + step
            above = loss(arrays)
            array[place] = value - step
            gradient[place] = (above - loss(arrays)) / (2 * step)
            array[place] = value
    return gradients


def one_update(weights, features, answer, importance=1.0, rate=0.1, dropout=0.0, seed=1):
    """The weights and the sums of squares after one example, with every sum starting at 1."""
    updated = Weights(*(array.copy() for array in weights))
    squares = Weights(*(np.ones(len(array), np.float32) for array in weights))
    example = np.array([features], np.int32), np.array([answer], np.int32), np.array([importance], np.float32)
    train_pass(updated, squares, *example, np.zeros(1, np.int32), rate, dropout, seed)
    return updated, squares


# The forward pass sums four rows at a time, and then the rest.
@pytest.mark.parametrize("count", [1, 3, 4, 6, 8, 9])
@pytest.mark.parametrize("scale", [1.0, 1.25])
def test_forward_and_backward_give_the_loss_and_its_gradient(count, scale):
    weights, answer = random_weights(count), count % CLASSES
    active = np.random.default_rng(count).permutation(FEATURES)[:count].astype(np.int32)
    hidden, gradient, errors = (np.full(size, np.nan, np.float32) for size in (WIDTH, WIDTH, CLASSES))

    forward(weights, active, scale, hidden, errors)
    assert -np.log(errors[answer]) == pytest.approx(network_loss(weights, active, scale, answer), abs=1e-5)
    errors[answer] -= 1
    backward(weights, hidden, errors, scale, gradient)

    of_embeddings, of_output, of_bias = finite_differences(
        lambda arrays: network_loss(arrays, active, scale, answer), weights
    )
    assert gradient.any()
    np.testing.assert_allclose(np.tile(gradient, (count, 1)), of_embeddings[active], atol=1e-5)
    np.testing.assert_allclose(np.outer(errors, hidden), of_output, atol=1e-5)
    np.testing.assert_allclose(errors, of_bias, atol=1e-5)


@pytest.mark.parametrize("importance", [1.0, 3.0])
@pytest.mark.parametrize("seed", range(3))
def test_an_update_is_a_row_wise_adagrad_step_down_the_gradient(seed, importance):
    weights, rate = random_weights(seed), 0.1
    updated, squares = one_update(weights, [2, UNKNOWN, 5, 0, 7], seed, importance, rate)
    gradients = finite_differences(
        lambda arrays: importance * network_loss(arrays, [BIAS, 2, 5, 0, 7], 1, seed), weights
    )
    for before, after, square, gradient in zip(weights, updated, squares, gradients, strict=True):
        rows = gradient.reshape(len(gradient), -1)
        expected_square = 1 + (rows**2).mean(axis=1)
        np.testing.assert_allclose(square, expected_square, rtol=1e-5)
        step = rate * rows / np.sqrt(expected_square)[:, None]
        np.testing.assert_allclose((before - after).reshape(rows.shape), step, atol=1e-6)


def test_dropout_leaves_out_its_share_of_features_and_never_the_bias():
    weights = random_weights(0)
    moved = np.array(
        [
            one_update(weights, range(BIAS), 0, dropout=0.25, seed=int(seed))[1].embeddings > 1
            for seed in np.random.default_rng(0).integers(1 << 62, size=400)
        ]
    )
    moved = moved[moved.any(axis=1)]  # With no live hidden unit there is no gradient.
    assert moved[:, BIAS].all()
    assert moved[:, :BIAS].mean() == pytest.approx(0.75, abs=0.03)


@pytest.mark.parametrize("size", [1, 2, 9])
def test_choice_errors_are_the_gradient_of_the_ranking_loss(size):
    rng = np.random.default_rng(size)
    weights = rng.normal(size=16).astype(np.float32)
    keys = rng.integers(1, 1 << 32, (size, 5), dtype=np.uint32)
    slots, answer, errors = keys % len(weights), size // 2, np.empty(size, np.float32)
    choice_errors(weights, keys, answer, errors)
    gradient = np.zeros(len(weights))
    np.add.at(gradient, slots, np.broadcast_to(errors[:, None], slots.shape))
    [expected] = finite_differences(
        lambda arrays: cross_entropy(arrays[0][slots].sum(axis=1), answer), [weights]
    )
    np.testing.assert_allclose(gradient, expected, atol=1e-5)


def test_choice_errors_survive_huge_scores():
    errors = np.empty(2, np.float32)
    choice_errors(np.array([0, 1e4, -1e4, 0], np.float32), np.array([[1], [2]], np.uint32), 1, errors)
    assert errors.tolist() == [1, -1]
