"""Dependency trees as linked rows of a Corpus."""

from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE
from hetconv.learn.kernels import Ints, kernel


class Links(NamedTuple):
    """Each field is a column of rows, with NONE where there is no such word."""

    head: Ints
    first_dependent: Ints
    last_dependent: Ints
    previous_sibling: Ints
    next_sibling: Ints
    #: The dependents nearest to the word, on each side.
    nearest_left: Ints
    nearest_right: Ints


def link_dependents(heads: Ints) -> Links:
    links = Links(heads, *np.zeros((6, len(heads)), np.int32))
    _link(links)
    return links


@kernel
def _link(links: Links) -> None:
    for word in range(len(links.head)):
        head = links.head[word]
        if head == NONE:
            continue
        previous = links.last_dependent[head]
        if previous == NONE:
            links.first_dependent[head] = word
        else:
            links.next_sibling[previous] = word
        links.previous_sibling[word] = previous
        links.last_dependent[head] = word
        if word < head:
            links.nearest_left[head] = word
        elif links.nearest_right[head] == NONE:
            links.nearest_right[head] = word


@kernel
def depths(heads: Ints) -> Ints:
    """The number of arcs from each word to the root: 1 for a word on the root, 0 for NONE."""
    depth = np.zeros(len(heads), np.int32)
    for word in range(1, len(heads)):
        steps, above = 0, word
        while above != NONE and depth[above] == 0:
            steps, above = steps + 1, heads[above]
        steps += depth[above]
        below = word
        while below != above:
            depth[below] = steps
            steps, below = steps - 1, heads[below]
    return depth
