"""Places the curve from each trace or gap to its antecedent, and those of secondary edges."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from hetconv.trees.indices import links
from hetconv.trees.phrase import Tree
from hetconv.trees.secondary_edges import numbered_secondary
from hetconv.ui.drawing.shapes import Curve, EdgeLabel, NodeBox

#: How far the middle of a curve may stand above the straight line. The first that is clear of labels wins.
_RISES = (8.0, 16.0, 24.0, 32.0, 44.0, 60.0, 0.0, -12.0)
#: Edge labels leave less room, so a secondary edge may go further out of its way.
_SECONDARY_RISES = (*_RISES, 76.0, 96.0, 120.0, -24.0)
#: A longer curve starts out higher, and so passes over the shorter ones.
_RISE_PER_WIDTH = 0.06
_CLEARANCE = 4.0
#: A curve is placed without looking if a tree has more of them, times labels, than this.
_MOST_CHECKS = 20_000
#: How far along its curve a secondary edge's label may stand.
_SHARES = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)

_Label = NodeBox | EdgeLabel


def place_links(tree: Tree, boxes: Mapping[int, NodeBox]) -> list[Curve]:
    """A node that is hidden in a collapsed phrase is drawn to from that phrase."""
    found, curves = links(tree), []
    obstacles = list(boxes.values()) if len(found) * len(boxes) <= _MOST_CHECKS else []
    for anaphor, antecedent in found:
        one, other = shown_box(anaphor, boxes), shown_box(antecedent, boxes)
        above = boxes[one.parent] if one and one.kind == "tag" and one.parent is not None else None
        one = above if above and above.start == above.end else one
        if one and other and one is not other:
            choices = _choices(anaphor, antecedent, one, other, _RISES)
            curves.append(min(choices, key=partial(_labels_hit, boxes=obstacles, ends=(one, other))))
    return curves


def place_secondary(tree: Tree, boxes: Mapping[int, NodeBox]) -> list[Curve]:
    found = numbered_secondary(tree)
    labels: list[_Label] = []
    if len(found) * (len(boxes) + len(found)) <= _MOST_CHECKS:
        labels += [*boxes.values(), *(box.edge for box in boxes.values() if box.edge)]
    curves = []
    for child, parent, text in found:
        one, other = shown_box(child, boxes), shown_box(parent, boxes)
        if one and other and one is not other:
            choices = _choices(child, parent, one, other, _SECONDARY_RISES)
            choices.sort(key=partial(_labels_hit, boxes=labels, ends=(one, other)))
            curve, label = _labelled(choices, text, labels)
            curves.append(replace(curve, label=label))
            labels += [label] * bool(labels)
    return curves


def _labelled(choices: Sequence[Curve], text: str, others: Sequence[_Label]) -> tuple[Curve, EdgeLabel]:
    """The first curve with a place for its label that hides no other."""
    for curve in choices:
        for share in _SHARES:
            label = EdgeLabel(text, *curve.point(share))
            width = label.width
            if not any(
                abs(label.y - other.y) < (label.height + other.height) / 2 + 1
                and abs(label.x - other.x) < (width + other.width) / 2 + 1
                for other in others
            ):
                return curve, label
    return choices[0], EdgeLabel(text, *choices[0].point(_SHARES[0]))


def _choices(origin: int, goal: int, one: NodeBox, other: NodeBox, rises: Sequence[float]) -> list[Curve]:
    way = math.copysign(1, other.x - one.x)
    ends = _end(one, other, way), _end(other, one, -way)
    extra = min(abs(other.x - one.x) * _RISE_PER_WIDTH, max(_RISES))
    return [Curve(origin, goal, *ends, rise + extra) for rise in rises]


def shown_box(number: int, boxes: Mapping[int, NodeBox]) -> NodeBox | None:
    """The node's own, or that of the collapsed phrase that hides it."""
    return next((boxes[at] for at in range(number, -1, -1) if at in boxes), None)


def _end(box: NodeBox, other: NodeBox, way: float) -> tuple[float, float]:
    """On the side that faces the other label, or on top unless that one is lower."""
    if box.y < other.y - box.height:
        return box.x + way * (box.width / 2 + 1), box.y + 2
    return box.x + way * box.width / 4, box.y - box.height / 2 - 1


def _labels_hit(curve: Curve, boxes: Iterable[_Label], ends: tuple[NodeBox, NodeBox]) -> int:
    left, right = sorted((curve.start[0], curve.end[0]))
    hits = 0
    for box in boxes:
        half = box.width / 2
        if left - half < box.x < right + half and left < right and box is not ends[0] and box is not ends[1]:
            first, last = max(left, box.x - half), min(right, box.x + half)
            heights = curve.y_at(first), curve.y_at((first + last) / 2), curve.y_at(last)
            reach = box.height / 2 + _CLEARANCE
            hits += min(heights) < box.y + reach and max(heights) > box.y - reach
    return hits
