"""Reads a head table that a user names."""

from pathlib import Path

from hetconv.errors import FormatError, Problem
from hetconv.formats.files.source import Source, read_chunks, source_name
from hetconv.trees.head_tables import BUILT_IN, parse_head_table


def read_head_table(source: Source, *, encoding: str | None = None) -> str:
    """What settings hold: the name of a built-in table, or the checked text of a file."""
    if isinstance(source, str):
        if source in BUILT_IN:
            return source
        if source != "-" and not Path(source).exists():
            message = f"no such file; the built-in head tables are {' and '.join(BUILT_IN)}"
            raise FormatError([Problem(source, 0, message)])
    text = "".join(read_chunks(source, encoding))
    parse_head_table(text, source_name(source))
    return text
