"""Places the curve from each trace or gap to its antecedent."""

import math
from collections.abc import Iterable, Mapping
from functools import partial

from hetconv.trees.indices import links
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.shapes import Curve, NodeBox

#: How far the middle of a curve may stand above the straight line. The first that is clear of labels wins.
_RISES = (8.0, 16.0, 24.0, 32.0, 44.0, 60.0, 0.0, -12.0)
#: A longer curve starts out higher, and so passes over the shorter ones.
_RISE_PER_WIDTH = 0.06
_CLEARANCE = 4.0
#: A curve is placed without looking if a tree has more of them, times labels, than this.
_MOST_CHECKS = 20_000


def place_links(tree: Tree, boxes: Mapping[int, NodeBox]) -> list[Curve]:
    """A node that is hidden in a collapsed phrase is drawn to from that phrase."""
    found, curves = links(tree), []
    obstacles = list(boxes.values()) if len(found) * len(boxes) <= _MOST_CHECKS else []
    for anaphor, antecedent in found:
        one, other = _shown(anaphor, boxes), _shown(antecedent, boxes)
        above = boxes[one.parent] if one and one.kind == "tag" and one.parent is not None else None
        one = above if above and above.start == above.end else one
        if one and other and one is not other:
            way = math.copysign(1, other.x - one.x)
            ends = _end(one, other, way), _end(other, one, -way)
            extra = min(abs(other.x - one.x) * _RISE_PER_WIDTH, max(_RISES))
            choices = (Curve(anaphor, antecedent, *ends, rise + extra) for rise in _RISES)
            curves.append(min(choices, key=partial(_labels_hit, boxes=obstacles, ends=(one, other))))
    return curves


def _shown(number: int, boxes: Mapping[int, NodeBox]) -> NodeBox | None:
    return next((boxes[at] for at in range(number, -1, -1) if at in boxes), None)


def _end(box: NodeBox, other: NodeBox, way: float) -> tuple[float, float]:
    """On the side that faces the other label, or on top unless that one is lower."""
    if box.y < other.y - box.height:
        return box.x + way * (box.width / 2 + 1), box.y + 2
    return box.x + way * box.width / 4, box.y - box.height / 2 - 1


def _labels_hit(curve: Curve, boxes: Iterable[NodeBox], ends: tuple[NodeBox, NodeBox]) -> int:
    left, right = sorted((curve.start[0], curve.end[0]))
    hits = 0
    for box in boxes:
        first, last = max(left, box.x - box.width / 2), min(right, box.x + box.width / 2)
        if first < last and box is not ends[0] and box is not ends[1]:
            heights = curve.y_at(first), curve.y_at((first + last) / 2), curve.y_at(last)
            reach = box.height / 2 + _CLEARANCE
            hits += min(heights) < box.y + reach and max(heights) > box.y - reach
    return hits
