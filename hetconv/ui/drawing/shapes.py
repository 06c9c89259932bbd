"""What a layout is made of. Lengths are CSS pixels, `x` and `y` are centres, and y grows downwards.

Words count from 0 without empty elements, and a span is the words `start` to `end - 1`.
Nodes are numbered in the order of `Tree.nodes`.
"""

from dataclasses import dataclass, field
from typing import Literal

from hetconv.ui.drawing.text import text_width

# Font sizes. drawing.css gives the same ones to the text.
WORD_SIZE = 15.0
PHRASE_SIZE = 13.0
SMALL_SIZE = 11.0

PHRASE_HEIGHT = 18.0
SMALL_HEIGHT = 14.0
WORD_HEIGHT = 22.0
EDGE_HEIGHT = 12.0
#: Where the label of a collapsed phrase stands.
TRIANGLE_Y = -48.0

#: The columns from one to just before the other.
Run = tuple[int, int]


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
class EdgeLabel:
    """On a node's stem, or on a secondary edge."""

    text: str
    x: float = 0.0
    y: float = 0.0
    height = EDGE_HEIGHT

    @property
    def width(self) -> float:
        return text_width(self.text, SMALL_SIZE) + 4


@dataclass(slots=True)
class NodeBox:
    """The label of a phrase or the tag of a leaf, over the columns `first` to `last`."""

    kind: Literal["phrase", "collapsed", "wrapper", "tag"]
    number: int
    parent: int | None
    label: str
    width: float
    start: int = 0
    first: int = 0
    end: int = 0
    last: int = 0
    x: float = 0.0
    y: float = 0.0
    edge: EdgeLabel | None = None
    #: Its own columns, and those that its label stays within.
    runs: list[Run] = field(default_factory=list)
    home: Run = (0, 0)
    #: How far its branches reach to either side.
    bar: tuple[float, float] = (0.0, 0.0)
    has_gap: bool = False
    #: Punctuation on the virtual root, which is drawn without a branch and makes no gap.
    is_loose: bool = False

    @property
    def room(self) -> float:
        return max(self.width, self.edge.width) if self.edge else self.width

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
    """A link between two nodes: a parabola whose middle is `rise` above the straight line.

    A secondary edge has a label, and runs from the child as `anaphor` to its secondary parent.
    """

    anaphor: int
    antecedent: int
    start: tuple[float, float]
    end: tuple[float, float]
    rise: float
    label: EdgeLabel | None = None

    @property
    def control(self) -> tuple[float, float]:
        """As a quadratic Bézier curve has it."""
        return (self.start[0] + self.end[0]) / 2, (self.start[1] + self.end[1]) / 2 - 2 * self.rise

    @property
    def top(self) -> float:
        """No part of it is higher."""
        return min(self.start[1], self.end[1], (min(self.start[1], self.end[1]) + self.control[1]) / 2)

    def point(self, share: float) -> tuple[float, float]:
        (x, y), (end_x, end_y) = self.start, self.end
        return x + share * (end_x - x), y + share * (end_y - y) - 4 * self.rise * share * (1 - share)

    def y_at(self, x: float) -> float:
        return self.point((x - self.start[0]) / (self.end[0] - self.start[0]))[1]


@dataclass(frozen=True, slots=True)
class Layout:
    """One or two trees around a row of words. The words are at y = 0, and x runs from 0 to `width`."""

    columns: list[Column]
    nodes: dict[int, NodeBox]
    arcs: list[Arc]
    links: list[Curve]
    secondary: list[Curve]
    #: Where the arcs start and end, and where the dependency tree's own tags stand.
    arc_foot: float
    source_tag_y: float
    width: float
    top: float
    bottom: float
    right_to_left: bool
