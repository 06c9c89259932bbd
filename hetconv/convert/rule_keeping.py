"""Where a chosen tree breaks a team's rules, chooses a candidate that breaks fewer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hetconv.convert.conversion import Conversion
from hetconv.convert.selection import select
from hetconv.learn.kernels import Doubles, Ints

if TYPE_CHECKING:
    # It imports nltk, which takes a second.
    from hetconv.evaluate.rules.checking import RuleSet

RULE_CANDIDATES = 20
#: Candidates are finished for so many sentences at a time, which bounds the memory.
_SENTENCES_AT_ONCE = 25


class Candidates(NamedTuple):
    """Finished trees, best first. A sentence has those from its offset up to the next."""

    conversions: Sequence[Conversion]
    probabilities: Doubles
    offsets: Ints


def within_rules(
    rules: RuleSet,
    chosen: Sequence[Conversion],
    candidates: Callable[[Ints, int], Candidates],
    lambda_: float,
) -> list[Conversion]:
    """Fewer errors come first, then fewer warnings, and then the usual selection.

    `candidates` gives so many for each of some sentences, by their places in `chosen`.
    """
    found, gravities = list(chosen), rules.gravities(one.tree for one in chosen)
    breaking = np.flatnonzero(list(map(any, gravities))).astype(np.int32)
    for start in range(0, len(breaking), _SENTENCES_AT_ONCE):
        sentences = breaking[start : start + _SENTENCES_AT_ONCE]
        others, probabilities, offsets = candidates(sentences, RULE_CANDIDATES)
        theirs = rules.gravities(one.tree for one in others)
        for sentence, (first, end) in zip(sentences.tolist(), pairwise(offsets.tolist()), strict=True):
            if (least := min(theirs[first:end])) < gravities[sentence]:
                places = [at for at in range(first, end) if theirs[at] == least]
                agreements = np.array([others[at].agreement or 0.0 for at in places])
                (best,) = select(probabilities[places], agreements, np.array([0, len(places)]), lambda_)
                found[sentence] = others[places[best]]
    return found
