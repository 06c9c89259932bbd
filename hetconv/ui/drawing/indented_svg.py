"""Draws an outline as SVG, with the classes and data attributes of svg.py, so that a view treats both alike.

.resumed  data-node: the label of a phrase that goes on after a gap
.arc      stands in the margin as relation(head, word), if it leaves its line or is marked
.link     has no curve, as the indices show it
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.indices import links
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.indented import LINE_HEIGHT, WIDTH, Guide, Indented, Piece, indent
from hetconv.ui.drawing.marks import Marks
from hetconv.ui.drawing.shapes import PHRASE_HEIGHT, SMALL_HEIGHT, SMALL_SIZE
from hetconv.ui.drawing.svg import svg_group, svg_node, svg_rectangle, svg_text
from hetconv.ui.drawing.text import is_right_to_left, text_width

_MARGIN = 10.0
_ARCS_GAP = 24.0
_ARC_PADDING = 10.0

#: An arc's word and text, and where that stands: its centre, its line and its width.
_Arc = tuple[int, str, float, int, float]


def render_indented(
    tree: Tree,
    source: DependencyTree | None = None,
    *,
    marks: Marks | None = None,
    collapsed: Collection[int] = (),
    width: float = WIDTH,
) -> str:
    """Lines are broken at `width`. The arcs of `source` come after that."""
    marks, outline = marks or Marks(), indent(tree, collapsed, width)
    arcs = [*_place_arcs(outline, source, marks)] if source else []
    whole = max([outline.width, *(x + room / 2 for _, _, x, _, room in arcs)])
    is_mirrored = is_right_to_left(tree.words())

    def at(x: float) -> float:
        return whole - x if is_mirrored else x

    parts = [
        svg_rectangle("row", whole / 2, line * LINE_HEIGHT, whole + 8, LINE_HEIGHT)
        for line in range(0, outline.lines, 2)
    ]
    guides = (replace(each, start=at(each.start), x=at(each.x), end=at(each.end)) for each in outline.guides)
    parts.append(svg_group("branches", "".join(map(_guide, guides))))
    parts += (svg_group("link", "", anaphor=anaphor, antecedent=other) for anaphor, other in links(tree))
    # A view reads the nodes in the tree's order. They come last, so that their badges lie on top.
    for piece in sorted(outline.pieces, key=lambda piece: piece.box.number if piece.kind == "node" else -1):
        parts.append(_piece(piece, at(piece.x), outline, marks))
    for word, text, x, line, room in arcs:
        head = source.heads[word] - 1 if source and source.heads[word] else None
        content = _boxed(text, at(x), line * LINE_HEIGHT, room - 4, SMALL_HEIGHT)
        parts.append(svg_group("arc", content, marks.arcs.get(word, ()), word=word, head=head))
    across, down = math.ceil(whole + 2 * _MARGIN), math.ceil(outline.lines * LINE_HEIGHT + 2 * _MARGIN)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing indented" width="{across}" height="{down}" '
        f'viewBox="0 0 {across} {down}"><g class="panel {"rtl" if is_mirrored else "ltr"}" '
        f'transform="translate({_MARGIN} {_MARGIN + LINE_HEIGHT / 2})">{"".join(parts)}</g></svg>'
    )


def _place_arcs(outline: Indented, source: DependencyTree, marks: Marks) -> Iterator[_Arc]:
    shown = (piece for piece in outline.pieces if piece.column and piece.column.kind == "word")
    lines = {piece.box.start: piece.line for piece in shown}
    ends: dict[int, float] = {}
    for word, line in lines.items():
        head, relation = source.heads[word] - 1, source.relations[word]
        if lines.get(head) == line and word not in marks.arcs:
            continue
        # The mark keeps two right-to-left words in this order.
        pair = f"{source.words[head]}\u200e, {source.words[word]}" if head >= 0 else source.words[word]
        name = relation if relation != BLANK else "" if head >= 0 else "root"
        text = f"{name}({pair})"
        left, room = ends.get(line, outline.width + _ARCS_GAP), text_width(text, SMALL_SIZE) + _ARC_PADDING
        ends[line] = left + room
        yield word, text, left + room / 2, line, room


def _guide(guide: Guide) -> str:
    top, foot = (line * LINE_HEIGHT for line in guide.lines)
    # One that starts under its label leaves from that label's lower edge.
    start = f"{top + PHRASE_HEIGHT / 2:.1f}" if guide.start == guide.x else f"{top:.1f}H{guide.x:.1f}"
    classes = "branch" + " gapped" * guide.parent.has_gap
    return (
        f'<path class="{classes}" data-node="{guide.child.number}" data-parent="{guide.parent.number}" '
        f'd="M{guide.start:.1f} {start}V{foot:.1f}H{guide.end:.1f}"/>'
    )


def _boxed(text: str, x: float, y: float, width: float, height: float) -> str:
    return svg_rectangle("box", x, y, width, height) + svg_text("label", x, y, text)


def _piece(piece: Piece, x: float, outline: Indented, marks: Marks) -> str:
    box, number, y = piece.box, piece.box.number, piece.line * LINE_HEIGHT
    if column := piece.column:
        content = svg_rectangle("box", x, y, piece.width, LINE_HEIGHT - 2) + svg_text(
            "form", x, y, piece.text
        )
        word = column.start if column.kind == "word" else None
        classes = f"column {column.kind}" + " loose" * box.is_loose
        return svg_group(classes, content, word=word, node=number, start=column.start, end=column.end)
    if piece.kind == "node":
        box.x, box.y = x, y
        return svg_node(box, outline.columns, marks.nodes.get(number, ()))
    if piece.kind in ("lemma", "name"):
        return svg_text(piece.kind, x, y, piece.text)
    if piece.kind == "resumed":
        return svg_group("resumed", _boxed(piece.text, x, y, piece.width, PHRASE_HEIGHT), node=number)
    own = marks.edges.get(number) if piece.parent is None else marks.secondary.get((number, piece.parent))
    content = _boxed(piece.text, x, y, piece.width, SMALL_HEIGHT)
    return svg_group(piece.kind, content, own or (), node=number, parent=piece.parent)
