"""Undoes the quoting that a spreadsheet adds when it saves columns as text."""

import re

_QUOTED_CELL = re.compile(r'(?<![^\t\n])"((?:[^"\t\n]|"")*+)"(?![^\t\n])')


def is_quoted(start: str) -> bool:
    """Whether every quotation mark is in a quoted cell, and some cell is quoted as no word would be."""
    if '"' not in start or "\t" not in start or '"' in _QUOTED_CELL.sub("", start):
        return False
    return any(cell in ('""', ",", "1") or cell.startswith("# ") for cell in _QUOTED_CELL.findall(start))


def unquote(text: str) -> str:
    return _QUOTED_CELL.sub(lambda cell: cell[1].replace('""', '"'), text)
