"""The treebank formats, and which of them a file is in or is to be written in."""

import re
from collections.abc import Iterator

from hetconv.errors import HetconvError
from hetconv.formats.brackets import discbracket, penn, psd
from hetconv.formats.conll import columns
from hetconv.formats.conll.spreadsheet import is_csv
from hetconv.formats.files.source import refusal
from hetconv.formats.format import DEPENDENCIES, SAME, Format, Sample, WriteOptions
from hetconv.formats.graphs import alpino, export, tiger
from hetconv.formats.unread import unread_format

#: The first of each kind is written when nothing asks for another.
FORMATS = [
    penn.PENN,
    psd.PSD,
    export.EXPORT,
    tiger.TIGER,
    alpino.ALPINO,
    discbracket.DISCBRACKET,
    columns.CONLLU,
    columns.CONLLU_PLUS,
    columns.CONLLX,
    columns.CONLL2009,
    columns.MALT,
]

EMPTY_FILE = "the file is empty"
_SAMPLE_LINES = 1000
#: A line is judged by its start, since cutting all of a huge one into cells would take gigabytes.
_SAMPLE_WIDTH = 100_000
_NESTED_BRACKETS = re.compile(r"\([^\s()]+\s+\(")


def listed(kind: str | None = None) -> str:
    """The formats that are read, as in "A, B or C"."""
    *others, last = (one.long_title or one.title for one in FORMATS if kind in (None, one.kind))
    return f"{', '.join(others)} or {last}" if others else last


def unknown_format() -> str:
    return f"this is not a treebank in {listed()}"


def output_format(kind: str, options: WriteOptions) -> Format:
    """The format that is named, or else of the path's extension, or else the usual one for such trees."""
    written = {one.name: one for one in FORMATS if one.kind == kind and one.writer}
    name = options.format
    if name == SAME:
        if not options.dialect:
            raise HetconvError("There is no treebank here whose own format can be written. Name a format.")
        name = options.dialect.format
    if name is None:
        fitting = output_format_of_any_kind(options)
        return fitting if fitting and fitting.kind == kind else next(iter(written.values()))
    if name not in written:
        raise HetconvError(f"The formats for writing {kind} are {', '.join(written)}, not {name!r}.")
    return written[name]


def usual_extension(of: Format) -> str:
    return (*of.extensions, ".txt")[0]


def output_format_of_any_kind(options: WriteOptions) -> Format | None:
    """The format that the options ask for by its name or its extension, if they do."""
    if options.format:
        return next((one for one in FORMATS if one.name == options.format), None)
    return next((one for one in FORMATS if options.path.lower().endswith(one.extensions)), None)


def take_start(chunks: Iterator[str]) -> str:
    """The chunks up to the first that is not blank: what a file is recognised by."""
    blank_lines = 0
    for chunk in chunks:
        if chunk.strip():
            return "\n" * blank_lines + chunk
        blank_lines += chunk.count("\n")
    return ""


def first_lines(start: str) -> Sample:
    lines = start.lstrip().split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    return tuple(line[:_SAMPLE_WIDTH] for line in lines if line.strip())


def recognise(start: str, lines: Sample, name: str) -> Format:
    """Lines vote, as the first may be a bad one. Raises FormatError."""
    if not lines:
        raise refusal(name, EMPTY_FILE)
    if message := unread_format(lines):
        raise refusal(name, message)
    if is_csv(lines):
        message = "the columns are parted by commas or semicolons; save the sheet as tab-delimited text"
        raise refusal(name, message)
    votes = {one: one.recognise(lines) for one in FORMATS}
    total, uncommented = sum(votes.values()), sum(not line.startswith("#") for line in lines)
    # Running text has the odd line that looks like a row, or starts with a bracket.
    if not total or (uncommented > 4 * total and not _NESTED_BRACKETS.search(start)):
        raise refusal(name, unknown_format() if uncommented else "the file has only comments")
    # On a tie columns win, since a row may start with a bracket that is a word.
    return max(votes, key=lambda one: (votes[one], one.kind == DEPENDENCIES))
