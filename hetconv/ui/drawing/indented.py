"""Places a phrase tree as an outline: indented as in a .psd file, with the words in the sentence's order.

A phrase's first child stands on the phrase's line, and the others below that child. Words that are sisters
share a line. A phrase with a gap ends where it is interrupted, and its label is repeated where it resumes.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Literal

from hetconv.trees.phrase import Tree
from hetconv.trees.secondary_edges import numbered_secondary
from hetconv.trees.words import is_punctuation
from hetconv.ui.drawing.links import shown_box
from hetconv.ui.drawing.phrases import measure_phrases
from hetconv.ui.drawing.row import word_width
from hetconv.ui.drawing.shapes import PHRASE_SIZE, SMALL_SIZE, Column, NodeBox
from hetconv.ui.drawing.text import text_width

LINE_HEIGHT = 21.0
#: Lines are broken to fit a laptop's screen beside an open panel.
WIDTH = 900.0
#: With less room left on its line, a phrase's children start below its label, and not after it.
_HANGING_ROOM = 400.0
_INDENT = 18.0
#: Between a label and its children, with the guide in the middle.
_GUIDE_ROOM = 12.0
_WORD_GAP = 6.0
_PADDING = 4.0


@dataclass(slots=True)
class Piece:
    """Something on a line, which belongs to the node of `box`. `x` is its centre."""

    kind: Literal["edge", "node", "resumed", "name", "secondary", "column", "lemma"]
    box: NodeBox
    text: str
    width: float
    column: Column | None = None
    #: The parent that a secondary edge leads to.
    parent: int | None = None
    x: float = 0.0
    line: int = 0


@dataclass(frozen=True, slots=True)
class Guide:
    """The branch to a child: down at `x` from the parent's line to the child's, and across to `end`."""

    parent: NodeBox
    child: NodeBox
    start: float
    x: float
    end: float
    lines: tuple[int, int]


@dataclass(slots=True)
class Indented:
    """It runs from left to right, whichever way the words do."""

    columns: list[Column]
    nodes: dict[int, NodeBox]
    pieces: list[Piece] = field(default_factory=list)
    guides: list[Guide] = field(default_factory=list)
    width: float = 0.0
    lines: int = 1


@dataclass(frozen=True, slots=True)
class _Open:
    """A phrase whose children are being placed, at `indent`. Its guides leave its `line` at `start`."""

    box: NodeBox
    line: int
    start: float
    indent: float
    hangs: bool


def indent(tree: Tree, collapsed: Collection[int] = (), width: float = WIDTH) -> Indented:
    """The phrases whose node numbers are in `collapsed` show only some of their words."""
    return _Setter(tree, collapsed, width).set()


class _Setter:
    """Sets the words one after another, each after the labels of the phrases that start with it."""

    def __init__(self, tree: Tree, collapsed: Collection[int], width: float) -> None:
        self.done, self.limit = Indented(*measure_phrases(tree, collapsed)), width
        self.lemmas = [leaf.attributes.lemma for leaf in tree.leaves()]
        self.open: list[_Open] = []
        self.labelled: set[int] = set()
        self.x = 0.0
        #: Whether the line has a word already.
        self.has_word = False
        #: As in the bracket text, a secondary parent has a number that its secondary edges name.
        self.names: dict[int, str] = {}
        self.secondary: defaultdict[int, list[tuple[int, str]]] = defaultdict(list)
        for child, parent, label in sorted(numbered_secondary(tree), key=lambda edge: edge[1]):
            shown = shown_box(parent, self.done.nodes)
            if shown and child in self.done.nodes:
                name = self.names.setdefault(shown.number, f"#{len(self.names) + 1}")
                self.secondary[child].append((parent, f">{label}{name}"))

    def set(self) -> Indented:
        for column in self.done.columns:
            box = self.done.nodes[column.node or 0]
            # Punctuation on the virtual root interrupts nothing.
            if not (box.is_loose and self.open):
                self._enter(box)
            self._set_word(box, column)
        return self.done

    def _enter(self, leaf: NodeBox) -> None:
        """Close the phrases that do not hold the leaf, and open those that do."""
        nodes, depths = self.done.nodes, {each.box.number: at for at, each in enumerate(self.open, 1)}
        starting, number = [], leaf.parent if leaf.kind == "tag" else leaf.number
        while number is not None and number not in depths:
            starting.append(nodes[number])
            number = nodes[number].parent
        kept = 0 if number is None else depths[number]
        if self.open and (starting or kept < len(self.open)):
            del self.open[kept:]
            self._new_line()
        for box in reversed(starting):
            self._open(box)

    def _open(self, box: NodeBox) -> None:
        if self.open and not self.open[-1].hangs and self.open[-1].line == self.done.lines - 1:
            self._new_line()
        self._guide_to(box)
        left = self.x
        self._put([*self._label(box)])
        line, hangs = self.done.lines - 1, self.x < self.limit - _HANGING_ROOM
        after = self.x + _GUIDE_ROOM
        start, indent = (self.x, after) if hangs else (left + _INDENT - _GUIDE_ROOM / 2, left + _INDENT)
        self.open.append(_Open(box, line, start, indent, hangs))
        self.x = after

    def _set_word(self, box: NodeBox, column: Column) -> None:
        pieces = [*self._label(box)] if box.kind == "tag" else []
        pieces.append(Piece("column", box, column.text, word_width(column.text), column))
        lemma = self.lemmas[column.start] if column.kind == "word" else ""
        if lemma and not (lemma == column.text and is_punctuation(lemma)):
            pieces.append(_small("lemma", box, lemma))
        if self.has_word and not box.is_loose and self.x + sum(each.width for each in pieces) > self.limit:
            self._new_line()
        if not self.has_word:
            self._guide_to(box)
        self._put(pieces)
        self.x, self.has_word = self.x + _WORD_GAP, True

    def _label(self, box: NodeBox) -> Iterator[Piece]:
        if box.number in self.labelled:
            text = f"… {box.label}"
            yield Piece("resumed", box, text, text_width(text, PHRASE_SIZE, bold=True) + 2 * _PADDING)
            return
        self.labelled.add(box.number)
        if box.edge:
            yield _small("edge", box, box.edge.text)
        yield Piece("node", box, box.label, box.width + _PADDING * (box.kind == "tag"))
        if box.number in self.names:
            yield _small("name", box, self.names[box.number])
        for parent, text in self.secondary.get(box.number, ()):
            yield _small("secondary", box, text, parent)

    def _put(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            piece.x, piece.line = self.x + piece.width / 2, self.done.lines - 1
            self.x += piece.width
        self.done.pieces += pieces
        self.done.width = max(self.done.width, self.x)

    def _new_line(self) -> None:
        self.done.lines += 1
        self.x, self.has_word = self.open[-1].indent, False

    def _guide_to(self, child: NodeBox) -> None:
        if not self.open:
            return
        parent, line = self.open[-1], self.done.lines - 1
        if parent.hangs or line > parent.line:
            x = parent.indent - _GUIDE_ROOM / 2
            self.done.guides.append(Guide(parent.box, child, parent.start, x, self.x, (parent.line, line)))


def _small(
    kind: Literal["edge", "name", "secondary", "lemma"], box: NodeBox, text: str, parent: int | None = None
) -> Piece:
    return Piece(kind, box, text, text_width(text, SMALL_SIZE) + _PADDING, parent=parent)
