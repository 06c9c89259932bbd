"""Places a phrase tree over its words, which stand in the sentence's order.

Each label stays within a run of its own columns, one level above all that lies between its first word and
its last, and branches run level and then straight down. So no branch crosses a label, whatever the tree,
and branches cross only where a stem passes the bar of a phrase with a gap.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, groupby

from hetconv.trees.crossing import has_crossing, leaf_positions
from hetconv.trees.phrase import Tree
from hetconv.trees.words import is_punctuation
from hetconv.ui.drawing.row import widen, word_width
from hetconv.ui.drawing.shapes import PHRASE_SIZE, SMALL_SIZE, TRIANGLE_Y, Column, EdgeLabel, NodeBox, Run
from hetconv.ui.drawing.text import text_width

_TAG_Y = -18.0
_LEVEL_HEIGHT = 30.0
#: What a level needs more if edges have labels.
_EDGE_ROOM = 11.0
_LABEL_PADDING = 10.0
_LABEL_GAP = 6.0
#: A label moves this far to stand straight over a child, which saves a kink in the branch.
_SNAP = 12.0
_SUMMARY_WORDS = 4


def measure_phrases(tree: Tree, collapsed: Collection[int]) -> tuple[list[Column], dict[int, NodeBox]]:
    """The visible nodes by number, parents first, and columns that are wide enough for them."""
    boxes, leaves = _visible(tree, collapsed)
    columns = _columns(leaves)
    runs: defaultdict[int | None, list[Run]] = defaultdict(list)
    for at, column in enumerate(columns):
        runs[column.node].append((at, at + 1))
    if has_crossing(tree) or any(box.edge for box in boxes.values()):
        _loosen_punctuation(boxes, columns)
    loose_before = [0, *accumulate(boxes[column.node or 0].is_loose for column in columns)]
    for box in reversed(boxes.values()):
        own = _joined(runs.pop(box.number))
        runs[box.parent] += own
        box.first, box.last = own[0][0], own[-1][1] - 1
        box.start, box.end = columns[box.first].start, columns[box.last].end
        box.runs = own
        stretches = _joined(own, loose_before)
        box.has_gap = len(stretches) > 1
        box.home = max(stretches, key=lambda run: run[1] - run[0])
        widen(columns[slice(*box.home)], box.room + _LABEL_GAP)
    return columns, boxes


def _visible(
    tree: Tree, collapsed: Collection[int]
) -> tuple[dict[int, NodeBox], list[tuple[NodeBox, Tree | None]]]:
    """The boxes, and each leaf in the sentence's order with the box that stands for it."""
    boxes: dict[int, NodeBox] = {}
    leaves: list[tuple[float, NodeBox, Tree | None]] = []
    positions = iter(leaf_positions(tree))
    number = 0
    pending: list[tuple[Tree, int | None]] = [(tree, None)]
    if tree.wrapper is not None and len(tree.children) == 1:
        # A wrapper around one phrase tells the reader nothing.
        number, pending = 1, [(tree.children[0], None)]
    while pending:
        node, parent = pending.pop()
        width = text_width(node.label, PHRASE_SIZE, bold=True) + _LABEL_PADDING
        box = boxes[number] = NodeBox("phrase", number, parent, node.label, width)
        if edge := node.attributes.edge:
            box.edge = EdgeLabel(edge)
        if node.children and number not in collapsed:
            if parent is None and node.wrapper is not None:
                box.kind = "wrapper"
            pending.extend((child, number) for child in reversed(node.children))
            number += 1
            continue
        if node.word is None:
            box.kind = "collapsed"
        else:
            box.kind, box.width = "tag", text_width(node.label, SMALL_SIZE) + 2
        below = list(node.nodes())
        own = [(next(positions), box, leaf) for leaf in below if leaf.is_leaf]
        # A phrase with nothing in it still needs a column.
        leaves += own or [(leaves[-1][0] if leaves else -1, box, None)]
        number += len(below)
    return boxes, [(box, leaf) for _, box, leaf in sorted(leaves, key=lambda each: each[0])]


def _columns(leaves: Sequence[tuple[NodeBox, Tree | None]]) -> list[Column]:
    """One for each leaf, and one for each unbroken part of a collapsed phrase."""
    columns, position = [], 0
    for _, group in groupby(leaves, key=lambda each: each[0].number):
        (box, leaf), *_ = part = list(group)
        words = [each.word or "" for _, each in part if each and each.is_word]
        column = Column("summary", "", position, position + len(words), 0.0, box.number)
        if box.kind == "tag" and leaf:
            column.kind, column.text = "word" if words else "empty", leaf.word or ""
        else:
            shown = words if len(words) <= _SUMMARY_WORDS else (*words[:2], "…", words[-1])
            column.text = " ".join(shown) or "…"
        column.width, position = word_width(column.text), column.end
        columns.append(column)
    return columns


def _loosen_punctuation(boxes: dict[int, NodeBox], columns: Sequence[Column]) -> None:
    """Branches from the virtual root down to its punctuation would cross most of the tree."""
    if 0 not in boxes or boxes[0].kind != "wrapper":
        return
    words = (boxes[each.node or 0] for each in columns if each.kind == "word" and is_punctuation(each.text))
    loose = [box for box in words if box.parent == 0 and not box.edge]
    if len(loose) < sum(box.parent == 0 for box in boxes.values()):
        for box in loose:
            box.is_loose = True


def _joined(runs: Iterable[Run], loose_before: Sequence[int] = ()) -> list[Run]:
    """Runs that touch become one, as do those with only loose columns between them."""
    joined: list[Run] = []
    for start, end in sorted(runs):
        last = joined[-1][1] if joined else 0
        if joined and start - last == (loose_before[start] - loose_before[last] if loose_before else 0):
            joined[-1] = joined[-1][0], end
        else:
            joined.append((start, end))
    return joined


def place_phrases(boxes: dict[int, NodeBox], columns: Sequence[Column]) -> None:
    level = _LEVEL_HEIGHT + _EDGE_ROOM * any(box.edge for box in boxes.values())
    feet: defaultdict[int | None, list[float]] = defaultdict(list)
    skyline = [_TAG_Y] * len(columns)
    # Narrow phrases first, so that one with a gap passes over what stands in the gap.
    for box in sorted(boxes.values(), key=lambda box: (box.last - box.first, -box.number)):
        if box.kind == "collapsed":
            feet[box.number] = [columns[at].x for at, _ in box.runs]
        if box.kind == "tag":
            box.x, box.y = columns[box.first].x, _TAG_Y
        else:
            box.x = _label_x(box, feet[box.number], columns)
            is_triangle = box.kind == "collapsed" and len(box.runs) == 1
            lowest = min(skyline[box.first : box.last + 1])
            if box.kind == "collapsed":
                lowest = min(lowest, TRIANGLE_Y + _LEVEL_HEIGHT / 2)
            box.y = TRIANGLE_Y if is_triangle else lowest - level
            box.bar = min(box.x, *feet[box.number]), max(box.x, *feet[box.number])
        skyline[box.first : box.last + 1] = [box.y] * (box.last + 1 - box.first)
        if not box.is_loose:
            feet[box.parent].append(box.x)
    for box in boxes.values():
        if box.edge:
            above = box.y - level if box.parent is None else boxes[box.parent].y
            box.edge.x, box.edge.y = box.x, above + level / 2 + 1


def _label_x(box: NodeBox, feet: Sequence[float], columns: Sequence[Column]) -> float:
    first, last = columns[box.home[0]], columns[box.home[1] - 1]
    middle = (min(feet) + max(feet)) / 2
    margin = (box.room + _LABEL_GAP) / 2
    left, right = first.x - first.width / 2 + margin, last.x + last.width / 2 - margin
    if box.has_gap:
        middle = min(max(middle, left), right)
    nearest = min((abs(x - middle), x) for x in feet)[1]
    return min(max(nearest if abs(nearest - middle) <= _SNAP else middle, left), right)
