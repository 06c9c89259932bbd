"""Reads a treebank of a known kind. Any problem is an error, and the error lists them all."""

import logging
from collections.abc import Iterator
from typing import TypeVar

from hetconv.errors import FormatError, Problem
from hetconv.formats.entry import Entry
from hetconv.formats.scan import Format, Scan, scan
from hetconv.formats.source import Source
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree

_Kind = TypeVar("_Kind", Tree, DependencyTree)
_log = logging.getLogger(__name__)


def read_trees(source: Source, *, encoding: str | None = None) -> list[Tree]:
    """The phrase trees of a file in Penn brackets."""
    return list(_contents(scan(source, encoding=encoding), Tree))


def read_trees_with_ids(source: Source, *, encoding: str | None = None) -> tuple[list[Tree], list[str]]:
    """The phrase trees, and each one's id in the file, or ""."""
    entries = list(_entries(scan(source, encoding=encoding), Tree))
    trees = [entry.content for entry in entries if isinstance(entry.content, Tree)]
    return trees, [entry.id for entry in entries]


def read_dependencies(source: Source, *, encoding: str | None = None) -> list[DependencyTree]:
    """The dependency trees of a CoNLL-U, CoNLL-X or Malt file."""
    return list(iter_dependencies(source, encoding=encoding))


def iter_dependencies(source: Source, *, encoding: str | None = None) -> Iterator[DependencyTree]:
    """Like `read_dependencies`, in constant memory.

    A missing file, or one of the wrong kind, fails at once. Otherwise the trees stop at the first
    problem, and FormatError comes when the rest of the file has been checked.
    """
    return _contents(scan(source, encoding=encoding), DependencyTree)


def read_treebank(source: Source, *, encoding: str | None = None) -> list[Tree] | list[DependencyTree]:
    """The trees of a file, of whichever kind they are."""
    file = scan(source, encoding=encoding)
    if file.format is Format.BRACKETS:
        return list(_contents(file, Tree))
    return list(_contents(file, DependencyTree))


def valid_entries(file: Scan) -> Iterator[Entry]:
    """The entries up to the first problem, then FormatError with every problem. Warnings are logged."""
    problems = []
    for item in file.items:
        if isinstance(item, Problem):
            problems.append(item)
        elif not problems:
            for warning in item.warnings:
                _log.warning("%s", warning)
            yield item
    if problems:
        raise FormatError(problems)


def _contents(file: Scan, kind: type[_Kind]) -> Iterator[_Kind]:
    return (entry.content for entry in _entries(file, kind) if isinstance(entry.content, kind))


def _entries(file: Scan, kind: type[_Kind]) -> Iterator[Entry]:
    if file.format is None:
        raise FormatError(item for item in file.items if isinstance(item, Problem))
    if (file.format is Format.BRACKETS) != (kind is Tree):
        found, needed = ("dependency", "phrase") if kind is Tree else ("phrase", "dependency")
        message = (
            f"this file has {found} trees ({file.format}), but {needed} trees are needed here; "
            "are source and target swapped?"
        )
        raise FormatError([Problem(file.name, 0, message)])
    return valid_entries(file)
