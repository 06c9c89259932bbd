"""The one way out for trees: a writer, chosen by a format's name or a file's extension."""

import os
from collections.abc import Iterable
from typing import IO, Any

from hetconv.formats.files.output import atomic_output
from hetconv.formats.format import PHRASES, WriteOptions, Writer
from hetconv.formats.registry import output_format
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree


def tree_writer(kind: str, output: IO[str], options: WriteOptions | None = None) -> Writer[Any]:
    """For a `with` block."""
    options = options or WriteOptions()
    writer = output_format(kind, options).writer
    assert writer is not None
    return writer(output, options)


def write_treebank(kind: str, trees: Iterable[Tree | Sentence], options: WriteOptions) -> None:
    """Write all the trees to `options.path` or, after an error, nothing."""
    with atomic_output(options.path) as output, tree_writer(kind, output, options) as writer:
        for tree in trees:
            writer.write(tree)


def write_trees(trees: Iterable[Tree], path: str | os.PathLike[str], *, pretty: bool = False) -> None:
    """Write all the trees or, after an error, nothing. The path "-" is standard output."""
    write_treebank(PHRASES, trees, WriteOptions(path=os.fspath(path), pretty=pretty))
