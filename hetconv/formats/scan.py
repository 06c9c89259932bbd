"""The one way in: recognises a file's format by its content, and yields its sentences and problems."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import chain

from hetconv.errors import FormatError, Problem
from hetconv.formats import conll_reader as conll
from hetconv.formats.bracket_reader import scan_brackets
from hetconv.formats.entry import Entry
from hetconv.formats.source import Source, read_chunks, source_name
from hetconv.formats.spreadsheet import is_quoted, unquote
from hetconv.trees.dependency import BLANK
from hetconv.trees.labels import UNIVERSAL_TAGS


class Format(StrEnum):
    BRACKETS = "Penn brackets"
    CONLLU = "CoNLL-U"
    CONLLX = "CoNLL-X"
    MALT = "Malt"


@dataclass(frozen=True, slots=True)
class Scan:
    """A file being read. `items` can be gone through once; `format` is None if the file is no treebank."""

    name: str
    format: Format | None
    items: Iterator[Entry | Problem]


@dataclass(frozen=True, slots=True)
class Summary:
    """What a file holds. The counts and the preview are of its valid sentences."""

    name: str
    format: Format | None
    sentences: int
    words: int
    preview: tuple[Entry, ...]
    problems: tuple[Problem, ...]
    warnings: tuple[Problem, ...]


_SAMPLE_LINES = 1000
_TREE_LINE = re.compile(r"\s*(?:<[^<>]*>\s*)*\((?:\s*$|[^()\s]+\s*$|[^()]*[()])")
_NESTED_BRACKETS = re.compile(r"\([^\s()]+\s+\(")
_HEAD = re.compile(r"[0-9]+|_")
UNKNOWN_FORMAT = "this is not a treebank in Penn brackets, CoNLL-U, CoNLL-X or Malt columns"


def scan(source: Source, *, encoding: str | None = None, require_heads: bool = True) -> Scan:
    """Start to read a file. Whatever is wrong with it comes as a Problem, never as an exception.

    Without `require_heads`, a sentence that lacks heads is valid, and comes as a plain Sentence.
    """
    return scan_chunks(read_chunks(source, encoding), source_name(source), require_heads)


def scan_chunks(chunks: Iterator[str], name: str, require_heads: bool) -> Scan:
    try:
        start = take_start(chunks)
        if is_quoted(start):
            start, chunks = unquote(start), map(unquote, chunks)
        file_format, width = _detect(start, name)
    except FormatError as error:
        return Scan(name, None, iter(error.problems))
    return Scan(name, file_format, _items(chain([start], chunks), name, width, require_heads))


def take_start(chunks: Iterator[str]) -> str:
    """The chunks up to the first that is not blank: what a file is recognised by."""
    start = ""
    for chunk in chunks:
        start += chunk
        if chunk.strip():
            break
    return start


def first_lines(start: str) -> list[str]:
    return [line for line in start.lstrip().split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if line.strip()]


def summarise(
    source: Source, *, encoding: str | None = None, require_heads: bool = True, preview: int = 3
) -> Summary:
    """Read a whole file, and keep only its counts, its problems and its first `preview` sentences."""
    file = scan(source, encoding=encoding, require_heads=require_heads)
    sentences = words = 0
    first: list[Entry] = []
    problems: list[Problem] = []
    warnings: list[Problem] = []
    for item in file.items:
        if isinstance(item, Problem):
            problems.append(item)
            continue
        warnings += item.warnings
        sentences += 1
        words += len(item.words)
        if len(first) < preview:
            first.append(item)
    return Summary(file.name, file.format, sentences, words, tuple(first), tuple(problems), tuple(warnings))


def _items(chunks: Iterator[str], name: str, width: int, require_heads: bool) -> Iterator[Entry | Problem]:
    is_empty = True
    try:
        if width:
            items = conll.scan_rows(chunks, name, width, require_heads)
        else:
            items = scan_brackets("".join(chunks), name)
        for item in items:
            is_empty = False
            yield item
    except FormatError as error:
        yield from error.problems
    else:
        if is_empty:
            yield Problem(name, 0, "the file has no sentences")


def _detect(start: str, name: str) -> tuple[Format, int]:
    """The format and its number of columns (0 for brackets). Lines vote, as the first may be a bad one."""
    lines = first_lines(start)
    rows = [conll.split_row(line) for line in lines]
    votes = Counter(width for width in map(_vote, lines, rows) if width is not None)
    # Running text has the odd line that looks like a row, or starts with a bracket.
    others = sum(not line.startswith("#") for line in lines) - votes.total()
    if not votes or (others > 3 * votes.total() and not _NESTED_BRACKETS.search(start)):
        if not lines:
            raise FormatError([Problem(name, 0, "the file is empty")])
        only_comments = all(line.startswith("#") for line in lines)
        message = "the file has only comments" if only_comments else UNKNOWN_FORMAT
        raise FormatError([Problem(name, 0, message)])
    # On a tie the wider wins: rows lose columns more often than they gain them.
    width = max(votes, key=lambda width: (votes[width], width == conll.CONLL_WIDTH, width))
    if width == 0:
        return Format.BRACKETS, 0
    if width in conll.MALT_WIDTHS:
        return Format.MALT, width
    if width not in conll.CONLL_WIDTHS:
        message = f"the rows have {width} columns, but CoNLL-U and CoNLL-X have {conll.CONLL_WIDTH}"
        raise FormatError([Problem(name, 0, message)])
    return (Format.CONLLU if width == conll.CONLL_WIDTH and _is_conllu(rows) else Format.CONLLX), width


def _vote(line: str, cells: list[str]) -> int | None:
    if len(cells) in conll.MALT_WIDTHS and cells[2].isdecimal() and cells[:2] != ["#", "sent_id"]:
        return len(cells)
    if _TREE_LINE.match(line):
        return 0
    if len(cells) > conll.HEAD and cells[conll.ID].isdecimal():
        is_row = "\t" in line or _HEAD.fullmatch(cells[conll.HEAD])
        return len(conll.split_row(line, conll.CONLL_WIDTH)) if is_row else None
    return None


def _is_conllu(rows: list[list[str]]) -> bool:
    if any(row[0].startswith("#") or conll.NON_WORD_ID.fullmatch(row[0]) for row in rows):
        return True
    universal = UNIVERSAL_TAGS | {BLANK}
    full_rows = (row for row in rows if len(row) == conll.CONLL_WIDTH)
    return all(row[conll.UPOS] in universal and not row[conll.DEPS].isdecimal() for row in full_rows)
