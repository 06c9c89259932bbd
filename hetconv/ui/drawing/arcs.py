"""Places dependency arcs beside their words. Only the arcs of a non-projective tree cross."""

from collections.abc import Sequence
from dataclasses import dataclass

from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.ui.drawing.row import separate, widen
from hetconv.ui.drawing.shapes import SMALL_SIZE, Arc, Column
from hetconv.ui.drawing.text import text_width

_FIRST_LEVEL = 19.0
_LEVEL_HEIGHT = 17.0
_PORT_GAP = 5.0
_LABEL_PADDING = 4.0
_CORNERS = 7.0
#: The label of a long arc stays this near its dependent, so that the two are on the screen together.
_LABEL_REACH = 44.0


@dataclass(slots=True)
class Route:
    """An arc between two columns. Its ports are where it meets them, measured from their centres."""

    arc: Arc
    word_column: int
    head_column: int
    level: int = 0
    word_port: float = 0.0
    head_port: float = 0.0


def measure_arcs(tree: DependencyTree, columns: Sequence[Column]) -> list[Route]:
    """Route the arcs that no collapsed phrase hides, and make room for their labels."""
    column_of = [index for index, column in enumerate(columns) for _ in range(column.start, column.end)]
    routes = []
    for word, (head, relation) in enumerate(zip(tree.heads, tree.relations, strict=True)):
        if head and column_of[head - 1] == column_of[word]:
            continue
        label = relation if relation != BLANK else "" if head else "root"
        width = text_width(label, SMALL_SIZE) + _LABEL_PADDING if label else 0.0
        arc = Arc(word, head - 1 if head else None, label, width)
        routes.append(Route(arc, column_of[word], column_of[head - 1 if head else word]))
    routes.sort(key=lambda route: abs(route.word_column - route.head_column))
    _assign_levels(routes, len(columns))
    _assign_ports(routes, columns)
    for route in routes:
        (left, left_port), (right, right_port) = sorted(
            [(route.word_column, route.word_port), (route.head_column, route.head_port)]
        )
        room = route.arc.label_width + _CORNERS
        if left == right:
            widen([columns[left]], room + 2 * abs(left_port))
        else:
            separate(columns[left : right + 1], room + left_port - right_port)
    return routes


def _assign_levels(shortest_first: Sequence[Route], column_count: int) -> None:
    """Each arc clears the shorter ones that it overlaps, and the roots clear them all."""
    gap_levels = [0] * column_count
    roots = []
    for route in shortest_first:
        left, right = sorted((route.word_column, route.head_column))
        if left == right:
            roots.append(route)
        else:
            route.level = max(gap_levels[left:right]) + 1
            gap_levels[left:right] = [route.level] * (right - left)
    column_levels = [max(gap_levels)] * column_count
    for route in roots:
        column_levels[route.word_column] += 1
        route.level = column_levels[route.word_column]


def _assign_ports(routes: Sequence[Route], columns: Sequence[Column]) -> None:
    """Spread the arcs that meet at a column, the lowest outermost, so that they nest."""
    ends: list[list[tuple[int, int, bool, Route]]] = [[] for _ in columns]
    for route in routes:
        side = (route.head_column > route.word_column) - (route.head_column < route.word_column)
        ends[route.word_column].append((side, -side * route.level, True, route))
        if side:
            ends[route.head_column].append((-side, side * route.level, False, route))
    for column, meeting in zip(columns, ends, strict=True):
        widen([column], (len(meeting) + 1) * _PORT_GAP)
        for index, (_, _, at_word, route) in enumerate(sorted(meeting, key=lambda end: end[:2])):
            port = (index - (len(meeting) - 1) / 2) * _PORT_GAP
            if at_word:
                route.word_port = port
            if not at_word or route.arc.head is None:
                route.head_port = port


def place_arcs(routes: Sequence[Route], columns: Sequence[Column], foot: float) -> list[Arc]:
    """The arcs in word order, above the words if `foot` is negative and else below them."""
    for route in routes:
        arc = route.arc
        arc.word_x = columns[route.word_column].x + route.word_port
        arc.head_x = columns[route.head_column].x + route.head_port
        rise = _FIRST_LEVEL + (route.level - 1) * _LEVEL_HEIGHT
        arc.y = foot + (rise if foot > 0 else -rise)
        reach = _LABEL_REACH + arc.label_width / 2
        arc.label_x = arc.word_x + min(max((arc.head_x - arc.word_x) / 2, -reach), reach)
    return sorted((route.arc for route in routes), key=lambda arc: arc.word)
