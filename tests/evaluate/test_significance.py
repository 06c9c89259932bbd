from fractions import Fraction
from itertools import product
from math import comb

import pytest
from hypothesis import given, settings, strategies as st

from hetconv.errors import HetconvError
from hetconv.evaluate.significance import compare, sign_test

shares = st.integers(1, 9).flatmap(lambda total: st.tuples(st.integers(0, total), st.just(total)))


def gap(pairs):
    first, second = (Fraction(*map(sum, zip(*side, strict=True))) for side in zip(*pairs, strict=True))
    return abs(first - second)


@settings(max_examples=25)
@given(st.lists(st.tuples(shares, shares), min_size=1, max_size=7))
def test_randomisation_is_near_the_share_of_all_swaps(pairs):
    swaps = list(product(*((pair, pair[::-1]) for pair in pairs)))
    exact = sum(gap(swapped) >= gap(pairs) for swapped in swaps) / len(swaps)
    assert compare(*zip(*pairs, strict=True)).p_randomisation == pytest.approx(exact, abs=0.02)


@pytest.mark.parametrize(("better", "worse"), [(0, 0), (5, 0), (2, 8), (4, 4), (600, 700)])
def test_sign_test_is_the_chance_of_so_uneven_a_split(better, worse):
    tosses = better + worse
    ways = sum(comb(tosses, k) for k in range(tosses + 1) if abs(2 * k - tosses) >= abs(better - worse))
    assert sign_test(better, worse) == pytest.approx(ways / 2**tosses)


def test_sentences_are_compared_by_their_own_scores():
    found = compare([(1, 2), (0, 0), (0, 0), (1, 4)], [(2, 4), (0, 1), (0, 0), (1, 3)])
    assert (found.better, found.worse, found.tied) == (1, 1, 2)
    assert found.difference == pytest.approx(100 * (2 / 6 - 3 / 8))


def test_p_is_seeded_symmetric_and_never_zero():
    test, other = [(n % 5, 5) for n in range(300)], [(n % 7 % 6, 5) for n in range(300)]
    p = compare(test, other).p_randomisation
    assert p == compare(other, test).p_randomisation != compare(test, other, seed=1).p_randomisation
    assert compare([(1, 1)] * 60, [(0, 1)] * 60, shuffles=99).p_randomisation == 0.01
    assert compare(test, test).p_randomisation == compare([], []).p_randomisation == 1
    with pytest.raises(HetconvError, match="same sentences"):
        compare(test, other[1:])
