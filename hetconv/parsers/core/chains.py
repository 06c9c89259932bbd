"""Unary chains: all the phrases over one span, from the top down, as one class."""

from collections.abc import Sequence

import numpy as np

from hetconv.learn.kernels import Ints
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.trees.labels import parse_label

Chain = tuple[str, ...]

#: The class of a span that is not a phrase. Its chain is empty.
NO_PHRASE = 0


def chains_by_span(phrases: Phrases) -> dict[tuple[int, int], Chain]:
    """The categories over each span, without function tags."""
    categories = [parse_label(name).category for name in phrases.names]
    chains: dict[tuple[int, int], Chain] = {}
    for start, end, label in zip(
        phrases.starts.tolist(), phrases.ends.tolist(), phrases.labels.tolist(), strict=True
    ):
        chains[start, end] = (*chains.get((start, end), ()), categories[label])
    return chains


def expand_chains(chains: Sequence[Chain], starts: Ints, ends: Ints, classes: Ints) -> tuple[Phrases, Ints]:
    """The phrases of spans that do not cross, and for each phrase the number of its span."""
    names = sorted({category for chain in chains for category in chain})
    labels = np.array([names.index(category) for chain in chains for category in chain], np.int32)
    lengths = np.array([len(chain) for chain in chains])
    order = np.lexsort((-ends, starts))
    repeats = lengths[classes[order]]
    spans = np.repeat(order, repeats).astype(np.int32)
    place_in_chain = np.arange(len(spans)) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    chain_starts = np.cumsum(lengths) - lengths
    return Phrases(
        starts[spans], ends[spans], labels[chain_starts[classes[spans]] + place_in_chain], names
    ), spans
