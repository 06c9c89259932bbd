"""What a spreadsheet does to columns when it saves them as text."""

import re
from collections.abc import Sequence

_QUOTED_CELL = re.compile(r'(?<![^\t\n])"((?:[^"\t\n]|"")*+)"(?![^\t\n])')
_CSV_START = re.compile(r'"?[0-9]+"?([,;])')
_FEWEST_COLUMNS = 8


def is_csv(lines: Sequence[str]) -> bool:
    """Whether these are CoNLL rows that were saved with commas or semicolons between their cells."""
    starts = ((line, _CSV_START.match(line)) for line in lines if "\t" not in line)
    rows = sum(line.count(start[1]) + 1 >= _FEWEST_COLUMNS for line, start in starts if start)
    return rows > len(lines) / 3


def is_quoted(start: str) -> bool:
    """Whether every quotation mark is in a quoted cell, and some cell is quoted as no word would be."""
    if '"' not in start or "\t" not in start or '"' in _QUOTED_CELL.sub("", start):
        return False
    return any(cell in ('""', ",", "1") or cell.startswith("# ") for cell in _QUOTED_CELL.findall(start))


def unquote(text: str) -> str:
    return _QUOTED_CELL.sub(lambda cell: cell[1].replace('""', '"'), text)
