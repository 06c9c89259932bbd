"""Recognises a file's format by its content."""

import re
from collections import Counter
from collections.abc import Iterator
from enum import StrEnum

from hetconv.errors import FormatError, Problem
from hetconv.formats.conll import conll2009, reader as conll
from hetconv.formats.conll.spreadsheet import is_csv
from hetconv.trees import conllu
from hetconv.trees.dependency import BLANK
from hetconv.trees.labels import UNIVERSAL_TAGS


class Format(StrEnum):
    BRACKETS = "Penn brackets"
    CONLLU = "CoNLL-U"
    CONLLX = "CoNLL-X"
    CONLL2009 = "CoNLL-2009"
    MALT = "Malt"
    #: Only where sentences will do: `scan` never gives it.
    TEXT = "text"

    @property
    def kind(self) -> str:
        return {Format.BRACKETS: "phrase trees", Format.TEXT: "text"}.get(self, "dependency trees")


_SAMPLE_LINES = 1000
#: A line is judged by its start, since cutting all of a huge one into cells would take gigabytes.
_SAMPLE_WIDTH = 100_000
_TREE_LINE = re.compile(r"\s*(?:<[^<>]*>\s*)*\((?:\s*$|[^()\s]+\s*$|[^()]*[()])")
_NESTED_BRACKETS = re.compile(r"\([^\s()]+\s+\(")
_HEAD = re.compile(r"[0-9]+|_")
#: Its rows differ in width, so they vote for this.
_CONLL_2009 = -1
EMPTY_FILE = "the file is empty"
UNKNOWN_FORMAT = "this is not a treebank in Penn brackets, CoNLL-U, CoNLL-X, CoNLL-2009 or Malt columns"


def take_start(chunks: Iterator[str]) -> str:
    """The chunks up to the first that is not blank: what a file is recognised by."""
    blank_lines = 0
    for chunk in chunks:
        if chunk.strip():
            return "\n" * blank_lines + chunk
        blank_lines += chunk.count("\n")
    return ""


def first_lines(start: str) -> list[str]:
    lines = start.lstrip().split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    return [line[:_SAMPLE_WIDTH] for line in lines if line.strip()]


def recognise(start: str, name: str) -> tuple[Format, int]:
    """The format and its number of columns (0 for brackets). Lines vote, as the first may be a bad one."""
    lines = first_lines(start)
    if is_csv(lines):
        message = "the columns are parted by commas or semicolons; save the sheet as tab-delimited text"
        raise FormatError([Problem(name, 0, message)])
    rows = [conllu.split_row(line) for line in lines]
    votes = Counter(width for width in map(_vote, lines, rows) if width is not None)
    # Running text has the odd line that looks like a row, or starts with a bracket.
    others = sum(not line.startswith("#") for line in lines) - votes.total()
    if not votes or (others > 3 * votes.total() and not _NESTED_BRACKETS.search(start)):
        if not lines:
            raise FormatError([Problem(name, 0, EMPTY_FILE)])
        only_comments = all(line.startswith("#") for line in lines)
        message = "the file has only comments" if only_comments else UNKNOWN_FORMAT
        raise FormatError([Problem(name, 0, message)])
    # On a tie the wider wins: rows lose columns more often than they gain them.
    width = max(votes, key=lambda width: (votes[width], width == conllu.CONLL_WIDTH, width))
    if width == 0:
        return Format.BRACKETS, 0
    if width in conll.MALT_WIDTHS:
        return Format.MALT, width
    if width == _CONLL_2009:
        return Format.CONLL2009, conll2009.MIN_WIDTH
    if width not in conllu.CONLL_WIDTHS:
        message = f"the rows have {width} columns, but CoNLL-U and CoNLL-X have {conllu.CONLL_WIDTH}"
        raise FormatError([Problem(name, 0, message)])
    return (Format.CONLLU if width == conllu.CONLL_WIDTH and _is_conllu(rows) else Format.CONLLX), width


def _vote(line: str, cells: list[str]) -> int | None:
    if len(cells) in conll.MALT_WIDTHS and cells[2].isdecimal() and cells[:2] != ["#", "sent_id"]:
        return len(cells)
    if _TREE_LINE.match(line):
        return 0
    if conll2009.is_row(cells):
        return _CONLL_2009
    if len(cells) > conllu.HEAD and cells[conllu.ID].isdecimal():
        is_row = "\t" in line or _HEAD.fullmatch(cells[conllu.HEAD])
        return len(conllu.split_row(line, conllu.CONLL_WIDTH)) if is_row else None
    return None


def _is_conllu(rows: list[list[str]]) -> bool:
    if any(row[0].startswith("#") or conll.NON_WORD_ID.fullmatch(row[0]) for row in rows):
        return True
    universal = UNIVERSAL_TAGS | {BLANK}
    full_rows = (row for row in rows if len(row) == conllu.CONLL_WIDTH)
    return all(row[conllu.UPOS] in universal and not row[conllu.DEPS].isdecimal() for row in full_rows)
