"""Draws layouts as SVG. drawing.css styles these classes, and the tree view reads their data attributes:

    .node    data-node, data-parent, data-start, data-end; also .phrase, .collapsed, .wrapper or .tag
             data-words lists its words, if they are not all those from data-start to data-end
    .branch  data-node, data-parent: the line from a node up to its parent
    .edge    data-node: the label on that line
    .column  data-start, data-end, data-node; also .word (with data-word), .empty or .summary
    .arc     data-word, and data-head unless it is a root
    .link    data-anaphor, data-antecedent: two nodes with one index
    .secondary  data-node, data-parent: a secondary edge from a child, with its label

Whatever is marked has its marks' classes too, and their notes in data-note.
"""

import html
import math
import re
from collections.abc import Iterator, Sequence
from importlib.resources import files

from hetconv.ui.drawing.branches import STEM, bar_y, stems
from hetconv.ui.drawing.marks import Mark, Marks
from hetconv.ui.drawing.shapes import (
    SMALL_HEIGHT,
    TRIANGLE_Y,
    WORD_HEIGHT,
    Arc,
    Column,
    Curve,
    EdgeLabel,
    Layout,
    NodeBox,
)

STYLE = files(__package__).joinpath("drawing.css").read_text(encoding="utf-8")

_MARGIN = 14.0
_PANEL_GAP = 56.0
_BRANCH_RADIUS = 6.0
_ARC_RADIUS = 8.0
_ARROW_LENGTH = 6.0
_BADGE_RADIUS = 6.0

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_THEME_COLOUR = re.compile(r"var\(--[\w-]+, (#\w+)\)")


def escape(text: str) -> str:
    """Text that is safe in an element or attribute. What XML cannot hold becomes U+FFFD."""
    return html.escape(_NOT_XML.sub("\ufffd", text))


def render_svg(*layouts: Layout, marks: Marks | None = None, standalone: bool = False) -> str:
    """The layouts side by side, with their words level. A standalone file carries its own style."""
    marks = marks or Marks()
    top = min(layout.top for layout in layouts) - _MARGIN
    height = math.ceil(max(layout.bottom for layout in layouts) + _MARGIN - top)
    parts = []
    left = _MARGIN
    for index, layout in enumerate(layouts):
        if index:
            parts.append(f'<path class="divider" d="M{left - _PANEL_GAP / 2:.1f} 0V{height}"/>')
        direction = "rtl" if layout.right_to_left else "ltr"
        parts.append(f'<g class="panel {direction}" transform="translate({left:.1f} {-top:.1f})">')
        parts += _panel(layout, marks)
        parts.append("</g>")
        left += layout.width + _PANEL_GAP
    width = math.ceil(left - _PANEL_GAP + _MARGIN)
    if standalone:
        # Drawing programs do not know CSS variables.
        style = _THEME_COLOUR.sub(r"\1", STYLE)
        parts.insert(0, f'<style>{style}</style><rect class="paper" width="{width}" height="{height}"/>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}">{"".join(parts)}</svg>'
    )


def _panel(layout: Layout, marks: Marks) -> Iterator[str]:
    yield svg_rectangle("row", layout.width / 2, 0, layout.width + 8, WORD_HEIGHT)
    for column in layout.columns:
        yield _column(column, layout.source_tag_y)
    branches = (_branch(parent, child, pieces) for parent, child, pieces in stems(layout))
    yield svg_group("branches", "".join(branches))
    for link in layout.links:
        ends = {"anaphor": link.anaphor, "antecedent": link.antecedent}
        yield svg_group("link", _curve(link), marks.links.get(link.anaphor, ()), **ends)
    for curve in layout.secondary:
        child, parent = curve.anaphor, curve.antecedent
        own = marks.secondary.get((child, parent), ())
        yield svg_group("secondary", _curve(curve), own, node=child, parent=parent)
    for box in layout.nodes.values():
        if box.edge:
            yield svg_group("edge", _edge_label(box.edge), marks.edges.get(box.number, ()), node=box.number)
        triangles = (
            _triangles(box, [layout.columns[at] for at, _ in box.runs]) if box.kind == "collapsed" else ""
        )
        yield svg_node(box, layout.columns, marks.nodes.get(box.number, ()), triangles)
    # Outer arcs first, so that one which crosses an inner arc passes behind that arc's label.
    for arc in sorted(layout.arcs, key=lambda arc: -abs(arc.y)):
        yield _arc(arc, layout.arc_foot, marks.arcs.get(arc.word, ()))


def svg_group(classes: str, content: str, marks: Sequence[Mark] = (), **data: int | str | None) -> str:
    attributes = "".join(f' data-{name}="{value}"' for name, value in data.items() if value is not None)
    if marks:
        classes = escape(" ".join((classes, *(mark.kind.css_class for mark in marks))))
        notes = "&#10;".join(escape(mark.note) for mark in marks if mark.note)
        attributes += f' data-note="{notes}"'
    return f'<g class="{classes}"{attributes}>{content}</g>'


def svg_text(css_class: str, x: float, y: float, text: str) -> str:
    # dy centres the text, also in programs that ignore dominant-baseline.
    return f'<text class="{css_class}" x="{x:.1f}" y="{y:.1f}" dy=".35em">{escape(text)}</text>'


def svg_rectangle(css_class: str, x: float, y: float, width: float, height: float) -> str:
    return (
        f'<rect class="{css_class}" x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" '
        f'width="{width:.1f}" height="{height:.0f}" rx="5"/>'
    )


def _column(column: Column, source_tag_y: float) -> str:
    content = svg_rectangle("box", column.x, 0, column.width, WORD_HEIGHT)
    content += svg_text("form", column.x, 0, column.text)
    if column.lemma:
        content += svg_text("lemma", column.x, (WORD_HEIGHT + SMALL_HEIGHT) / 2, column.lemma)
    if column.source_tag:
        content += svg_text("source-tag", column.x, source_tag_y, column.source_tag)
    word = column.start if column.kind == "word" else None
    return svg_group(
        f"column {column.kind}", content, word=word, node=column.node, start=column.start, end=column.end
    )


def _branch(parent: NodeBox, child: NodeBox, pieces: Sequence[tuple[float, float]]) -> str:
    bar = bar_y(parent)
    is_outermost = not parent.bar[0] < child.x < parent.bar[1]
    radius = 0 if not is_outermost else _BRANCH_RADIUS / 2 if child.edge else _BRANCH_RADIUS
    turn = math.copysign(min(radius, abs(child.x - parent.x)), child.x - parent.x)
    path = (
        f"M{parent.x:.1f} {bar - STEM:.1f}V{bar:.1f}H{child.x - turn:.1f}"
        f"q{turn:.1f} 0 {turn:.1f} {abs(turn):.1f}V{pieces[0][1]:.1f}"
    )
    path += "".join(f"M{child.x:.1f} {top:.1f}V{foot:.1f}" for top, foot in pieces[1:])
    css_class = "branch" + " wordless" * (child.start == child.end) + " gapped" * parent.has_gap
    if child.is_loose:
        css_class, path = "branch loose", f"M{child.x:.1f} {pieces[0][0]:.1f}V{pieces[0][1]:.1f}"
    return f'<path class="{css_class}" data-node="{child.number}" data-parent="{parent.number}" d="{path}"/>'


def _edge_label(label: EdgeLabel) -> str:
    box = svg_rectangle("box", label.x, label.y, label.width, label.height)
    return box + svg_text("label", label.x, label.y - 0.5, label.text)


def _curve(link: Curve) -> str:
    (x, y), (control_x, control_y) = link.end, link.control
    angle = math.degrees(math.atan2(y - control_y, x - control_x))
    path = f"M{link.start[0]:.1f} {link.start[1]:.1f}Q{control_x:.1f} {control_y:.1f} {x:.1f} {y:.1f}"
    content = (
        f'<path class="line" d="{path}"/><path class="arrow" d="M0 0l-7 3v-6z" '
        f'transform="translate({x:.1f} {y:.1f}) rotate({angle:.0f})"/>'
    )
    if link.label is None:
        return content
    return f'<path class="reach" d="{path}"/>{content}{_edge_label(link.label)}'


def _triangles(box: NodeBox, parts: Sequence[Column]) -> str:
    """One over each unbroken part of a collapsed phrase."""
    content, apex = "", TRIANGLE_Y + box.height / 2
    for part in parts:
        half = part.width / 2 - 4
        content += (
            f'<path class="triangle" d="M{part.x:.1f} {apex:.1f}'
            f'L{part.x + half:.1f} {-WORD_HEIGHT / 2 - 2}h{-2 * half:.1f}z"/>'
        )
        if len(parts) > 1:
            path = f"M{box.x:.1f} {bar_y(box) - STEM:.1f}v{STEM}H{part.x:.1f}V{apex:.1f}"
            content += f'<path class="fork" d="{path}"/>'
    return content


def svg_node(box: NodeBox, columns: Sequence[Column], marks: Sequence[Mark], below: str = "") -> str:
    content = svg_rectangle("box", box.x, box.y, box.width, box.height) + svg_text(
        "label", box.x, box.y, box.label
    )
    content += below
    # The first badge sits on the top right corner, and any others run leftwards from the top left one.
    for index, kind in enumerate(dict.fromkeys(mark.kind for mark in marks if mark.kind.badge)):
        x = box.x - box.width / 2 - 2 * _BADGE_RADIUS * (index - 1) if index else box.x + box.width / 2
        y = box.y - box.height / 2
        circle = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{_BADGE_RADIUS}"/>'
        content += svg_group(f"badge {escape(kind.css_class)}", circle + svg_text("sign", x, y, kind.badge))
    classes = f"node {box.kind}" + " wordless" * (box.start == box.end)
    spans = (range(columns[first].start, columns[after - 1].end) for first, after in box.runs)
    words = " ".join(str(word) for span in spans for word in span) if len(box.runs) > 1 else None
    return svg_group(
        classes, content, marks, node=box.number, parent=box.parent, start=box.start, end=box.end, words=words
    )


def _arc(arc: Arc, foot: float, marks: Sequence[Mark]) -> str:
    outwards = math.copysign(1, foot)
    neck = foot + outwards * _ARROW_LENGTH
    if arc.head is None:
        path = f"M{arc.word_x:.1f} {arc.y:.1f}V{neck:.1f}"
    else:
        length = arc.word_x - arc.head_x
        radius = min(_ARC_RADIUS, abs(length) / 2)
        across, out = math.copysign(radius, length), outwards * radius
        path = (
            f"M{arc.head_x:.1f} {foot:.1f}V{arc.y - out:.1f}q0 {out:.1f} {across:.1f} {out:.1f}"
            f"H{arc.word_x - across:.1f}q{across:.1f} 0 {across:.1f} {-out:.1f}V{neck:.1f}"
        )
    content = (
        f'<path class="reach" d="{path}"/><path class="line" d="{path}"/>'
        f'<path class="arrow" d="M{arc.word_x:.1f} {foot:.1f}l3 {neck - foot:.1f}h-6z"/>'
    )
    if arc.label:
        content += svg_rectangle("box", arc.label_x, arc.y, arc.label_width, SMALL_HEIGHT)
        content += svg_text("label", arc.label_x, arc.y - 1, arc.label)
    return svg_group("arc", content, marks, word=arc.word, head=arc.head)
