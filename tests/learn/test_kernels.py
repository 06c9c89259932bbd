import numpy as np

from hetconv.learn.kernels import exact_kernel, kernel


@exact_kernel
def _total(values):
    total = np.float32(0)
    for place in range(len(values)):
        total += values[place]
    return total


@kernel
def _caller(values):
    return _total(values)


def test_an_exact_kernel_stays_exact_when_a_fast_one_calls_it_first():
    values = np.random.default_rng(0).random(10_000, np.float32)
    assert _caller(values) == np.cumsum(values)[-1]
