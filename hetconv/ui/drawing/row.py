"""The row of words that both trees stand on, and the room that their labels need in it."""

from collections.abc import Sequence

from hetconv.ui.drawing.shapes import WORD_SIZE, Column
from hetconv.ui.drawing.text import text_width

_WORD_GAP = 9.0


def word_width(text: str) -> float:
    return text_width(text, WORD_SIZE) + _WORD_GAP


def widen(columns: Sequence[Column], width: float) -> None:
    """Make neighbouring columns at least `width` wide together."""
    missing = width - sum(column.width for column in columns)
    if missing > 0:
        for column in columns:
            column.width += missing / len(columns)


def separate(columns: Sequence[Column], distance: float) -> None:
    """Put the centres of the first and the last of neighbouring columns at least `distance` apart."""
    missing = distance - sum(column.width for column in columns) + (columns[0].width + columns[-1].width) / 2
    if missing > 0:
        for column in columns:
            column.width += missing / (len(columns) - 1)


def place_columns(columns: Sequence[Column]) -> float:
    """Set the columns side by side, and return the row's width."""
    left = 0.0
    for column in columns:
        column.x = left + column.width / 2
        left += column.width
    return left
