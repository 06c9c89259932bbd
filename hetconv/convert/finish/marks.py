"""The finishing decisions that an annotator should look at."""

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
