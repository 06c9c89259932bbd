"""The kernels that train one network: forward pass, gradients and row-wise AdaGrad."""

from typing import NamedTuple

import numpy as np

from hetconv.learn.feature_index import UNKNOWN
from hetconv.learn.kernels import Floats, Ints, inner_kernel, kernel
from hetconv.learn.row_sums import sum_rows

#: An error smaller than this is not worth an update. Most examples are below it after a few passes.
NEGLIGIBLE = 2e-3

_RANDOM_BITS = 16
_LCG_MULTIPLIER = np.uint64(6364136223846793005)
_LCG_INCREMENT = np.uint64(1442695040888963407)


class Weights(NamedTuple):
    """A network in training. The last embedding is the hidden bias: a feature that every item has."""

    embeddings: Floats
    output: Floats
    output_bias: Floats


@inner_kernel
def forward(weights: Weights, active: Ints, scale: float, hidden: Floats, probabilities: Floats) -> None:
    """Fill `hidden` and `probabilities` for an item with the features `active`, each of value `scale`."""
    embeddings, output, output_bias = weights
    width = len(hidden)
    sum_rows(embeddings, active, len(active), hidden)
    for unit in range(width):
        hidden[unit] = max(hidden[unit] * np.float32(scale), np.float32(0))
    highest = np.float32(-1e30)
    for label in range(len(output_bias)):
        logit = output_bias[label]
        for unit in range(width):
            logit += output[label, unit] * hidden[unit]
        probabilities[label] = logit
        highest = max(highest, logit)
    total = np.float32(0)
    for label in range(len(output_bias)):
        below = probabilities[label] - highest
        probabilities[label] = np.exp(below) if below > -14 else np.float32(0)
        total += probabilities[label]
    for label in range(len(output_bias)):
        probabilities[label] /= total


@inner_kernel
def backward(weights: Weights, hidden: Floats, errors: Floats, scale: float, gradient: Floats) -> None:
    """Fill `gradient`, that of the loss for each active embedding, from `errors`, that for the logits.

    For cross-entropy, errors = probabilities - one_hot(answer). The gradient for row k of the output is
    errors[k] * hidden.
    """
    output = weights.output
    width = len(hidden)
    for unit in range(width):
        gradient[unit] = 0
    for label in range(len(errors)):
        error = errors[label]
        if error != 0:
            for unit in range(width):
                gradient[unit] += error * output[label, unit]
    for unit in range(width):
        gradient[unit] *= np.float32(scale) if hidden[unit] > 0 else np.float32(0)


@inner_kernel
def _mean_square(values: Floats) -> np.float32:
    total = np.float32(0)
    for place in range(len(values)):
        total += values[place] * values[place]
    return total / np.float32(len(values))


@kernel
def train_pass(
    weights: Weights,
    squares: Weights,
    features: Ints,
    answers: Ints,
    importance: Floats,
    order: Ints,
    rate: float,
    dropout: float,
    seed: int,
) -> None:
    """One update per example in `order`. `squares` holds each row's sum of mean squared gradients."""
    embeddings, output, output_bias = weights
    embedding_squares, output_squares, bias_squares = squares
    width = embeddings.shape[1]
    hidden = np.empty(width, np.float32)
    gradient = np.empty(width, np.float32)
    errors = np.empty(len(output_bias), np.float32)
    active = np.empty(features.shape[1] + 1, np.int32)
    active[0] = len(embeddings) - 1
    scale = 1 / (1 - dropout)
    drop_below = np.uint64(dropout * (1 << _RANDOM_BITS))
    random = np.uint64(seed)
    for example in order:
        count = 1
        for place in range(features.shape[1]):
            random = random * _LCG_MULTIPLIER + _LCG_INCREMENT
            active[count] = features[example, place]
            count += (active[count] != UNKNOWN) & (random >> np.uint64(64 - _RANDOM_BITS) >= drop_below)
        forward(weights, active[:count], scale, hidden, errors)
        errors[answers[example]] -= 1
        if errors[answers[example]] > -NEGLIGIBLE:
            continue
        for label in range(len(errors)):
            errors[label] *= importance[example] if abs(errors[label]) > NEGLIGIBLE / 20 else 0
        backward(weights, hidden, errors, scale, gradient)

        hidden_square = _mean_square(hidden)
        for label in range(len(errors)):
            error = errors[label]
            if error != 0:
                output_squares[label] += error * error * hidden_square
                step = np.float32(rate * error / np.sqrt(output_squares[label]))
                for unit in range(width):
                    output[label, unit] -= step * hidden[unit]
                bias_squares[label] += error * error
                output_bias[label] -= rate * error / np.sqrt(bias_squares[label])
        gradient_square = _mean_square(gradient)
        for feature in active[:count]:
            embedding_squares[feature] += gradient_square
            step = np.float32(rate) / np.sqrt(embedding_squares[feature])
            for unit in range(width):
                embeddings[feature, unit] -= step * gradient[unit]
