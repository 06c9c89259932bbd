"""The Adam optimiser with weight decay, which also keeps a running mean of the weights."""

from collections.abc import Sequence

import numpy as np

from hetconv.learn.kernels import Floats, kernel

_MOMENTUM = 0.9
_SQUARE_MOMENTUM = 0.99
_EPSILON = 1e-8
#: Keeps the moments of rows that seldom have a gradient from decaying into subnormal numbers, which are slow.
_TINY = 1e-20


class Adam:
    def __init__(self, weights: Sequence[Floats], decay: float) -> None:
        self._weights, self._decay, self._steps = weights, decay, 0
        self._moments = [np.zeros((2, array.size), np.float32) for array in weights]
        self.means = [array.copy() for array in weights]

    def step(self, gradients: Sequence[Floats], rate: float, averaging: float) -> None:
        """Update the weights in place, and move `means` the share `averaging` of the way to them."""
        self._steps += 1
        unbiased = rate * (1 - _SQUARE_MOMENTUM**self._steps) ** 0.5 / (1 - _MOMENTUM**self._steps)
        factors = np.float32(unbiased), np.float32(1 - rate * self._decay), np.float32(averaging)
        for array, gradient, moments, mean in zip(
            self._weights, gradients, self._moments, self.means, strict=True
        ):
            _update(array.reshape(-1), gradient.ravel(), moments[0], moments[1], mean.reshape(-1), *factors)


@kernel
def _update(
    weights: Floats,
    gradient: Floats,
    first: Floats,
    second: Floats,
    mean: Floats,
    rate: np.float32,
    kept: np.float32,
    averaging: np.float32,
) -> None:
    for place in range(len(weights)):
        value = gradient[place] + np.float32(_TINY)
        first[place] += np.float32(1 - _MOMENTUM) * (value - first[place])
        second[place] += np.float32(1 - _SQUARE_MOMENTUM) * (
            gradient[place] * gradient[place] + np.float32(_TINY) - second[place]
        )
        weights[place] = kept * weights[place] - rate * first[place] / (
            np.sqrt(second[place]) + np.float32(_EPSILON)
        )
        mean[place] += averaging * (weights[place] - mean[place])
