"""Draws a stratified random sample, in an order in which every beginning is such a sample too."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_STRATA = 10


class Sample(NamedTuple):
    """An entry for each tree that could have been drawn."""

    #: From 0, the neediest.
    stratum: NDArray[np.int64]
    #: When it comes up for review, from 1. 0 if it was not drawn.
    place: NDArray[np.int64]


def draw(need: NDArray[np.float64], size: int, random: np.random.Generator) -> Sample:
    """The strata are tenths of the trees by their need of review, and each round takes a tree from each.

    So all trees have the same chance, and neighbouring strata can be merged when they have few reviews.
    """
    count = len(need)
    stratum, place = np.zeros((2, count), np.int64)
    neediest_first = np.lexsort((random.random(count), -need))
    stratum[neediest_first] = np.arange(count) * _STRATA // count
    rounds = np.zeros(count)
    for members in (np.flatnonzero(stratum == number) for number in range(_STRATA)):
        # As a share of the stratum, since the sizes may differ by one.
        rounds[members] = (random.permutation(len(members)) + random.random(len(members))) / len(members)
    drawn = np.argsort(rounds)[:size]
    place[drawn] = np.arange(1, len(drawn) + 1)
    return Sample(stratum, place)
