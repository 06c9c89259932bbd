"""Reads a treebank. Any problem is an error that lists them all, unless bad sentences are being skipped."""

import logging
from collections.abc import Iterator

from hetconv.errors import FormatError, Problem
from hetconv.formats.brackets.reader import collector_paused
from hetconv.formats.entry import Entry
from hetconv.formats.files.source import Source
from hetconv.formats.format import DEPENDENCIES, PHRASES, Format
from hetconv.formats.scan import Scan, scan
from hetconv.formats.skipping import Skipped, current_skipped
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree

_log = logging.getLogger(__name__)


def read_treebank(source: Source, *, encoding: str | None = None) -> list[Tree] | list[DependencyTree]:
    """The trees of a file, folder or archive, of whichever kind they are."""
    contents = [entry.content for entry in read_entries(source, encoding=encoding)]
    trees = [tree for tree in contents if isinstance(tree, Tree)]
    return trees or [tree for tree in contents if isinstance(tree, DependencyTree)]


def read_entries(source: Source, *, encoding: str | None = None) -> list[Entry]:
    """Like `read_treebank`, with each tree's line and id."""
    with collector_paused():
        return list(valid_entries(scan(source, encoding=encoding)))


def read_trees(source: Source, *, encoding: str | None = None) -> list[Tree]:
    """The phrase trees of a file, folder or archive, in any format. Their branches may cross."""
    with collector_paused():
        entries = _entries(scan(source, encoding=encoding), phrases=True)
        return [entry.content for entry in entries if isinstance(entry.content, Tree)]


def read_trees_with_ids(source: Source, *, encoding: str | None = None) -> tuple[list[Tree], list[str]]:
    """The phrase trees, and each one's id in the file, or ""."""
    with collector_paused():
        entries = list(_entries(scan(source, encoding=encoding), phrases=True))
    trees = [entry.content for entry in entries if isinstance(entry.content, Tree)]
    return trees, [entry.id for entry in entries]


def read_dependencies(source: Source, *, encoding: str | None = None) -> list[DependencyTree]:
    """The dependency trees of a file, folder or archive."""
    return list(iter_dependencies(source, encoding=encoding))


def iter_dependencies(source: Source, *, encoding: str | None = None) -> Iterator[DependencyTree]:
    """Like `read_dependencies`, in constant memory.

    A missing file, or one of the wrong kind, fails at once. Otherwise the trees stop at the first
    problem, and FormatError comes when the rest of the file has been checked.
    """
    entries = _entries(scan(source, encoding=encoding), phrases=False)
    return (entry.content for entry in entries if isinstance(entry.content, DependencyTree))


def valid_entries(file: Scan) -> Iterator[Entry]:
    """Like `checked_entries`, with the warnings logged."""
    return map(_with_warnings_logged, checked_entries(file))


def checked_entries(file: Scan) -> Iterator[Entry]:
    """The entries up to the first problem, then FormatError with every problem.

    Inside `skipping_invalid`, a bad sentence is no problem as long as the file has a good one.
    """
    if file.format is None:
        raise FormatError(item for item in file.items if isinstance(item, Problem))
    return _until_a_problem(file, current_skipped())


def wrong_kind(name: str, found: Format | None, *, phrases: bool) -> Problem | None:
    """The problem with a treebank, if it is not of the kind that is needed."""
    needed = PHRASES if phrases else DEPENDENCIES
    if found is None or found.kind == needed:
        return None
    message = f"this file has {found.kind} ({found.title}), but {needed} are needed here"
    return Problem(name, 0, f"{message}; are source and target swapped?")


def _check_kind(file: Scan, *, phrases: bool) -> None:
    if problem := wrong_kind(file.name, file.format, phrases=phrases):
        raise FormatError([problem])


def _entries(file: Scan, *, phrases: bool) -> Iterator[Entry]:
    _check_kind(file, phrases=phrases)
    return valid_entries(file)


def _with_warnings_logged(entry: Entry) -> Entry:
    for warning in entry.warnings:
        _log.warning("%s", warning)
    return entry


def _until_a_problem(file: Scan, skipped: Skipped | None) -> Iterator[Entry]:
    problems = []
    has_failed = has_entries = False
    for item in file.items:
        if isinstance(item, Problem):
            problems.append(item)
            has_failed = has_failed or skipped is None or item.sentence is None
        elif not has_failed:
            has_entries = True
            yield item
    if has_failed:
        raise FormatError(problems)
    if not has_entries:
        raise FormatError([*problems, Problem(file.name, 0, "no sentence is valid, so none would be left")])
    if skipped is not None:
        for problem in problems:
            skipped.add(problem)
