"""The one way out for trees: a writer, chosen by a format's name or a file's extension."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import IO, Any, TypeVar

from hetconv.errors import HetconvError
from hetconv.formats.brackets.penn import PENN
from hetconv.formats.entry import Entry
from hetconv.formats.files.output import atomic_output
from hetconv.formats.files.source import Source, extension, source_name
from hetconv.formats.format import PHRASES, SAME, WriteOptions, Writer
from hetconv.formats.read import valid_entries
from hetconv.formats.registry import output_format, output_format_of_any_kind
from hetconv.formats.scan import scan
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree

_Options = TypeVar("_Options", bound=WriteOptions)


def tree_writer(kind: str, output: IO[str], options: WriteOptions | None = None) -> Writer[Any]:
    """For a `with` block."""
    options = options or WriteOptions()
    chosen = output_format(kind, options)
    assert chosen.writer is not None
    return chosen.writer(output, options, chosen)


def following(options: _Options, first: Entry, name: str, *, always: bool = False) -> _Options:
    """The options for writing trees after the model of a treebank, given its first entry and its name.

    An output with the treebank's own extension is in its format, dialect and layout. Scripts count on Penn
    brackets in lines and on CoNLL-U, so for a plain treebank that holds only with `always`.
    """
    if first.dialect is None:
        return options
    dialect = replace(first.dialect, frame=None)
    is_named_alike = extension(options.path) == extension(first.member or name) != ""
    if options.format == SAME or (not options.format and is_named_alike and (always or not dialect.is_plain)):
        return replace(options, format=SAME, dialect=dialect)
    # What is asked for as Penn brackets must suit any reader.
    return replace(options, dialect=None if dialect.format == PENN.name else replace(dialect, indented=False))


def first_entry(source: Source, encoding: str | None = None) -> Entry | None:
    items = scan(source, encoding=encoding, require_heads=False).items
    return next((item for item in items if isinstance(item, Entry)), None)


def reformat(source: Source, options: WriteOptions, *, encoding: str | None = None) -> int:
    """Write a treebank in another format, or in its own, a tree at a time. Returns the number of trees."""
    file = scan(source, encoding=encoding)
    entries = valid_entries(file)
    first = next(entries)
    assert file.format is not None
    options = following(options, first, source_name(source), always=True)
    # The header is these trees' own. But a folder's files may each be one tree, with nothing around it.
    if options.dialect and first.dialect and not (first.member and first.dialect.frame == ("", "")):
        options = replace(options, dialect=replace(options.dialect, frame=first.dialect.frame))
    written = output_format_of_any_kind(options) or file.format
    if written.kind != file.format.kind:
        command = "dependencies" if file.format.kind == PHRASES else "convert"
        cause = f"{file.name} has {file.format.kind}, and {written.title} is for {written.kind}"
        raise HetconvError(f"{cause}. See hetconv {command}.")
    count = 0
    with encoded_output(options) as output, tree_writer(file.format.kind, output, options) as writer:
        for entry in chain([first], entries):
            writer.write_entry(entry)
            count += 1
    return count


@contextmanager
def encoded_output(options: WriteOptions) -> Iterator[IO[str]]:
    """Like `atomic_output`, in the options' encoding."""
    with atomic_output(options.path, True) as file, encoded(file, options.encoding) as output:
        yield output


@contextmanager
def encoded(file: IO[bytes], encoding: str) -> Iterator[IO[str]]:
    try:
        "(".encode(encoding)
        output = io.TextIOWrapper(file, encoding, newline="\n")
    except (LookupError, ValueError):
        raise HetconvError(f"{encoding} is not a known text encoding.") from None
    try:
        yield output
    except UnicodeEncodeError as error:
        text = error.object
        word = re.split(r"[\s()]", text[: error.start])[-1] + re.split(r"[\s()]", text[error.start :])[0]
        raise HetconvError(
            f"{word[:60]!r} cannot be written in {encoding}, so nothing was written."
        ) from None
    finally:
        output.detach()


def write_treebank(kind: str, trees: Iterable[Tree | Sentence], options: WriteOptions) -> None:
    """Write all the trees to `options.path` or, after an error, nothing."""
    with encoded_output(options) as output, tree_writer(kind, output, options) as writer:
        for tree in trees:
            writer.write(tree)


def write_trees(trees: Iterable[Tree], path: str | os.PathLike[str], *, pretty: bool = False) -> None:
    """Write all the trees or, after an error, nothing. The path "-" is standard output."""
    write_treebank(PHRASES, trees, WriteOptions(path=os.fspath(path), pretty=pretty))
