"""Recognises a treebank's format by its content, and yields its sentences and problems."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from hetconv.errors import FormatError, Problem
from hetconv.formats.conll.spreadsheet import is_quoted, unquote
from hetconv.formats.entry import Entry
from hetconv.formats.files.bundles import Bundle, as_archive, in_memory, unpack
from hetconv.formats.files.members import Choice, choose_members
from hetconv.formats.files.source import MemoryFile, Source, read_chunks, source_name
from hetconv.formats.format import Format, Input
from hetconv.formats.registry import first_lines, recognise, take_start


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


def scan(source: Source, *, encoding: str | None = None, require_heads: bool = True) -> Scan:
    """Start to read a file, folder or archive. Whatever is wrong comes as a Problem, never as an exception.

    Without `require_heads`, a sentence that lacks heads is valid, and comes as a plain Sentence.
    """
    return scan_with(partial(_scan_file, encoding=encoding, require_heads=require_heads), source)


def scan_with(scan_file: Callable[[Source], Scan], source: Source) -> Scan:
    """Read the one file, or each file of a folder or archive in turn."""
    try:
        opened = unpack(source)
        if not isinstance(opened, Bundle):
            return scan_file(opened)
        choice = _choose(opened, scan_file)
    except FormatError as error:
        return Scan(source_name(source), None, iter(error.problems))
    return Scan(opened.name, choice.format, _member_items(choice, scan_file))


def held_in_memory(source: Source, encoding: str | None = None) -> tuple[MemoryFile, tuple[Problem, ...]]:
    """A file that reads as `source` does, as often as needed, and the warnings that it no longer gives.

    A folder becomes a zip of its treebank's files. Raises FormatError.
    """
    is_folder = isinstance(source, str | os.PathLike) and source != "-" and Path(source).is_dir()
    if is_folder and isinstance(folder := unpack(source), Bundle):
        choice = _choose(folder, partial(_scan_file, encoding=encoding, require_heads=False))
        return as_archive(folder.name, choice.members), choice.warnings
    return in_memory(source), ()


def scan_chunks(chunks: Iterator[str], name: str, require_heads: bool) -> Scan:
    try:
        start = take_start(chunks)
        if is_quoted(start) and "#BOS" not in start:
            start, chunks = unquote(start), map(unquote, chunks)
        lines = first_lines(start)
        file_format = recognise(start, lines, name)
        items = file_format.read(Input(name, chain([start], chunks), lines, require_heads))
    except FormatError as error:
        return Scan(name, None, iter(error.problems))
    return Scan(name, file_format, _without_exceptions(items, name))


def summarise(
    source: Source,
    *,
    encoding: str | None = None,
    require_heads: bool = True,
    preview: int = 3,
    visit: Callable[[Entry], None] | None = None,
) -> Summary:
    """Read a whole file, and keep only its counts, its problems and its first `preview` sentences.

    `visit` is shown each valid sentence.
    """
    file = scan(source, encoding=encoding, require_heads=require_heads)
    sentences = words = 0
    first: list[Entry] = []
    problems: list[Problem] = []
    warnings: list[Problem] = []
    for item in file.items:
        if isinstance(item, Problem):
            problems.append(item)
            continue
        if visit is not None:
            visit(item)
        warnings += item.warnings
        sentences += 1
        words += len(item.words)
        if len(first) < preview:
            first.append(item)
    return Summary(file.name, file.format, sentences, words, tuple(first), tuple(problems), tuple(warnings))


def _scan_file(source: Source, encoding: str | None, require_heads: bool) -> Scan:
    return scan_chunks(read_chunks(source, encoding), source_name(source), require_heads)


def _choose(bundle: Bundle, scan_file: Callable[[Source], Scan]) -> Choice:
    def look_at(member: Source) -> Format | Problem:
        file = scan_file(member)
        return file.format or next(item for item in file.items if isinstance(item, Problem))

    return choose_members(bundle, look_at)


def _member_items(choice: Choice, scan_file: Callable[[Source], Scan]) -> Iterator[Entry | Problem]:
    warnings = choice.warnings
    for member in choice.members:
        for item in scan_file(member).items:
            if isinstance(item, Entry):
                item = item._replace(member=member.name, warnings=warnings + item.warnings)
                warnings = ()
            yield item


def _without_exceptions(items: Iterator[Entry | Problem], name: str) -> Iterator[Entry | Problem]:
    is_empty = True
    try:
        for item in items:
            is_empty = False
            yield item
    except FormatError as error:
        yield from error.problems
    else:
        if is_empty:
            yield Problem(name, 0, "the file has no sentences")
