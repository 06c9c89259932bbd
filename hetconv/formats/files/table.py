"""Writes tables that open safely in a spreadsheet."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import IO

Cell = str | int | float | None

_BREAK = re.compile("[\t\n\r\v\f\x1c-\x1e\x85\u2028\u2029]")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


class TableWriter:
    """Writes the header at once, then one line per row. Pass numbers as numbers: strings stay text."""

    def __init__(self, output: IO[str], header: Sequence[str], *, delimiter: str = "\t") -> None:
        self._writer = csv.writer(output, delimiter=delimiter, lineterminator="\n")
        self._width = len(header)
        self.write_row(header)

    def write_row(self, cells: Sequence[Cell]) -> None:
        if len(cells) != self._width:
            raise ValueError(f"{self._width} columns but {len(cells)} cells")
        self._writer.writerow([_as_text(cell) if isinstance(cell, str) else cell for cell in cells])

    def write_rows(self, rows: Iterable[Sequence[Cell]]) -> None:
        for row in rows:
            self.write_row(row)


def _as_text(cell: str) -> str:
    """Tabs and line ends become spaces, and an apostrophe goes before what would start a formula."""
    cell = _BREAK.sub(" ", cell)
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell
