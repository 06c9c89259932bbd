"""Places a phrase tree over its words.

Each label stays within its own columns, one level above its highest child, and branches run level and
then straight down. So no branch crosses a label or another branch, whatever the tree.
"""

from collections.abc import Collection, Sequence

from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.row import widen, word_width
from hetconv.ui.drawing.shapes import PHRASE_SIZE, SMALL_SIZE, Column, NodeBox
from hetconv.ui.drawing.text import text_width

_TAG_Y = -18.0
_LEVEL_HEIGHT = 30.0
_TRIANGLE_Y = _TAG_Y - _LEVEL_HEIGHT
_LABEL_PADDING = 10.0
_LABEL_GAP = 6.0
#: A label moves this far to stand straight over a child, which saves a kink in the branch.
_SNAP = 12.0
_SUMMARY_WORDS = 4


def measure_phrases(tree: Tree, collapsed: Collection[int]) -> tuple[list[Column], dict[int, NodeBox]]:
    """The visible nodes by number, parents first, and columns that are wide enough for them."""
    columns: list[Column] = []
    boxes: dict[int, NodeBox] = {}
    number = position = 0
    # A box on the stack marks the end of its phrase.
    pending: list[tuple[Tree, int | None] | NodeBox] = [(tree, None)]
    if tree.wrapper is not None and len(tree.children) == 1:
        # A wrapper around one phrase tells the reader nothing.
        number, pending = 1, [(tree.children[0], None)]
    while pending:
        item = pending.pop()
        if isinstance(item, NodeBox):
            item.end, item.last = position, len(columns) - 1
            widen(columns[item.first :], item.width + _LABEL_GAP)
            continue
        node, parent = item
        width = text_width(node.label, PHRASE_SIZE, bold=True) + _LABEL_PADDING
        box = boxes[number] = NodeBox("phrase", number, parent, node.label, width, position, len(columns))
        pending.append(box)
        if node.children and number not in collapsed:
            if parent is None and node.wrapper is not None:
                box.kind = "wrapper"
            pending.extend((child, number) for child in reversed(node.children))
            number += 1
            continue
        if node.word is None:
            box.kind = "collapsed"
            columns.append(_summary_column(node, number, position))
        else:
            box.kind, box.width = "tag", text_width(node.label, SMALL_SIZE) + 2
            end, width = position + node.is_word, word_width(node.word)
            columns.append(
                Column("word" if node.is_word else "empty", node.word, position, end, width, number)
            )
        position = columns[-1].end
        number += sum(1 for _ in node.nodes())
    return columns, boxes


def _summary_column(phrase: Tree, number: int, start: int) -> Column:
    words = phrase.words()
    shown = words if len(words) <= _SUMMARY_WORDS else (*words[:2], "…", words[-1])
    text = " ".join(shown) or "…"
    return Column("summary", text, start, start + len(words), word_width(text), number)


def place_phrases(boxes: dict[int, NodeBox], columns: Sequence[Column]) -> None:
    children: dict[int | None, list[NodeBox]] = {}
    for box in reversed(boxes.values()):
        first, last = columns[box.first], columns[box.last]
        if below := children.get(box.number):
            middle = (below[0].x + below[-1].x) / 2
            nearest = min((abs(child.x - middle), child.x) for child in below)[1]
            wanted = nearest if abs(nearest - middle) <= _SNAP else middle
            margin = (box.width + _LABEL_GAP) / 2
            box.x = min(max(wanted, first.x - first.width / 2 + margin), last.x + last.width / 2 - margin)
            box.y = min(child.y for child in below) - _LEVEL_HEIGHT
        else:
            box.x, box.y = first.x, _TAG_Y if box.kind == "tag" else _TRIANGLE_Y
        children.setdefault(box.parent, []).append(box)
