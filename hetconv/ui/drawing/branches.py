"""Where a placed tree's branches run: level along a phrase's bar, and down a stem to each child."""

from collections.abc import Iterator

from hetconv.ui.drawing.shapes import Layout, NodeBox

#: From a phrase's label down to its bar.
STEM = 4.0
_BREAK = 3.5
_LOOSE_STEM = 7.0


def bar_y(phrase: NodeBox) -> float:
    return phrase.y + phrase.height / 2 + STEM


def stems(layout: Layout) -> Iterator[tuple[NodeBox, NodeBox, list[tuple[float, float]]]]:
    """Each parent and child, with the top and foot of each piece of the stem between them.

    A stem is broken where it passes another phrase's bar, so that a crossing does not look like a joint.
    """
    gapped = sorted((box for box in layout.nodes.values() if box.has_gap), key=bar_y)
    for child in layout.nodes.values():
        if child.parent is None:
            continue
        parent, foot = layout.nodes[child.parent], child.y - child.height / 2
        top = foot - _LOOSE_STEM if child.is_loose else bar_y(parent)
        passed = [
            bar_y(box) for box in gapped if box.bar[0] < child.x < box.bar[1] and top < bar_y(box) < foot
        ]
        tops, feet = [top, *(y + _BREAK for y in passed)], [*(y - _BREAK for y in passed), foot]
        yield parent, child, list(zip(tops, feet, strict=True))
