"""What a layout is made of. Lengths are CSS pixels, `x` and `y` are centres, and y grows downwards.

Words count from 0 without empty elements, and a span is the words `start` to `end - 1`.
Nodes are numbered in the order of `Tree.nodes`.
"""

from dataclasses import dataclass
from typing import Literal

# Font sizes. drawing.css gives the same ones to the text.
WORD_SIZE = 15.0
PHRASE_SIZE = 13.0
SMALL_SIZE = 11.0

PHRASE_HEIGHT = 18.0
SMALL_HEIGHT = 14.0
WORD_HEIGHT = 22.0


@dataclass(slots=True)
class Column:
    """One place in the row of words: a word, an empty element, or the words of a collapsed phrase."""

    kind: Literal["word", "empty", "summary"]
    text: str
    start: int
    end: int
    width: float
    node: int | None = None
    lemma: str = ""
    source_tag: str = ""
    x: float = 0.0


@dataclass(slots=True)
class NodeBox:
    """The label of a phrase or the tag of a leaf, over the columns `first` to `last`."""

    kind: Literal["phrase", "collapsed", "wrapper", "tag"]
    number: int
    parent: int | None
    label: str
    width: float
    start: int
    first: int
    end: int = 0
    last: int = 0
    x: float = 0.0
    y: float = 0.0

    @property
    def height(self) -> float:
        return SMALL_HEIGHT if self.kind == "tag" else PHRASE_HEIGHT


@dataclass(slots=True)
class Arc:
    """The link from `head` to `word`, which runs level at `y`. A root has no head."""

    word: int
    head: int | None
    label: str
    label_width: float
    word_x: float = 0.0
    head_x: float = 0.0
    label_x: float = 0.0
    y: float = 0.0


@dataclass(frozen=True, slots=True)
class Curve:
    """A link between two nodes: a parabola whose middle is `rise` above the straight line."""

    anaphor: int
    antecedent: int
    start: tuple[float, float]
    end: tuple[float, float]
    rise: float

    @property
    def control(self) -> tuple[float, float]:
        """As a quadratic Bézier curve has it."""
        return (self.start[0] + self.end[0]) / 2, (self.start[1] + self.end[1]) / 2 - 2 * self.rise

    @property
    def top(self) -> float:
        """No part of it is higher."""
        return min(self.start[1], self.end[1], (min(self.start[1], self.end[1]) + self.control[1]) / 2)

    def y_at(self, x: float) -> float:
        share = (x - self.start[0]) / (self.end[0] - self.start[0])
        return self.start[1] + share * (self.end[1] - self.start[1]) - 4 * self.rise * share * (1 - share)


@dataclass(frozen=True, slots=True)
class Layout:
    """One or two trees around a row of words. The words are at y = 0, and x runs from 0 to `width`."""

    columns: list[Column]
    nodes: dict[int, NodeBox]
    arcs: list[Arc]
    links: list[Curve]
    #: Where the arcs start and end, and where the dependency tree's own tags stand.
    arc_foot: float
    source_tag_y: float
    width: float
    top: float
    bottom: float
    right_to_left: bool
