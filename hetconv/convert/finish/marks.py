"""The finishing decisions that an annotator should look at."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

FUNCTIONS, EMPTY, LINK, WORDS = "functions", "empty", "link", "words"
EDGE, SECONDARY = "edge", "secondary"
#: A decision at least this likely gets no mark.
SURE = 0.9


class Mark(NamedTuple):
    """It names its node by words, so that it outlasts edits elsewhere in the tree."""

    #: What is in doubt: a phrase's function tags, an empty element, whether and where a node is linked,
    #: whether a word is split or joined, the label of a node's edge, or its secondary edges.
    kind: str
    #: As in `head_brackets`. For an empty element, both are the number of words before it.
    start: int
    end: int
    #: The phrase's label or the element, without indices. Empty for a word.
    name: str
    probability: float


def node_marks(
    kind: str, length: int, brackets: Sequence[tuple[int, int, str]], chances: Iterable[tuple[int, float]]
) -> list[Mark]:
    """For the doubtful ones among these nodes of a skeleton, which are numbered as in `Edges`."""
    return [
        Mark(kind, *((node, node + 1, "") if node < length else brackets[node - length]), chance)
        for node, chance in chances
        if chance < SURE
    ]
