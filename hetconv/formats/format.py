"""What a format says of itself, so that `registry` can list it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import IO, Any, Generic, NamedTuple, Protocol, Self, TypeVar

from hetconv.errors import Problem
from hetconv.formats.entry import Entry

PHRASES, DEPENDENCIES = "phrase trees", "dependency trees"

#: A file's first lines that are not blank.
Sample = tuple[str, ...]
T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class Input(NamedTuple):
    name: str
    #: All of the text, in pieces of whole lines.
    chunks: Iterator[str]
    sample: Sample
    require_heads: bool


class Result(Protocol[T_co]):
    """A parse or a conversion."""

    @property
    def tree(self) -> T_co: ...


@dataclass(frozen=True, kw_only=True)
class WriteOptions:
    """A format ignores those that it has no use for."""

    #: A format's name. Without one, the extension of `path` decides.
    format: str | None = None
    #: What the output is, or will be, called.
    path: str = ""
    pretty: bool = False
    #: Write ids even where the format usually has none.
    ids: bool = False


@dataclass
class Writer(ABC, Generic[T]):
    """Writes one file's trees, inside a `with` block."""

    output: IO[str]
    options: WriteOptions

    @abstractmethod
    def format(self, tree: T, tree_id: str) -> str:
        """The tree's text, with what parts it from the next."""

    def format_result(self, result: Result[T], tree_id: str) -> str:
        return self.format(result.tree, tree_id)

    def comment(self, fields: Mapping[str, object], tree_id: str) -> str:
        """What to put before a tree to say this of it; nothing, if the format has no comments."""
        return ""

    def header(self) -> str:
        return ""

    def footer(self) -> str:
        return ""

    def write(self, tree: T, tree_id: str = "") -> None:
        self.output.write(self.format(tree, tree_id))

    def __enter__(self) -> Self:
        self.output.write(self.header())
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type is None:
            self.output.write(self.footer())


@dataclass(frozen=True, kw_only=True)
class Format:
    #: What a writer is asked for by.
    name: str
    #: What users see. Projects store it and `check --json` gives it, so it never changes.
    title: str
    kind: str
    #: How many of the lines are in this format. The format with the most reads the file.
    recognise: Callable[[Sample], int]
    #: If it raises FormatError at once, the file is no treebank.
    read: Callable[[Input], Iterator[Entry | Problem]]
    writer: type[Writer[Any]] | None = None
    #: An output with one of these is written in this format. The first is the usual one.
    extensions: tuple[str, ...] = ()
    #: What it has a place for, besides words, tags and the tree.
    holds: tuple[str, ...] = ()
    #: Its name in a sentence, if the title would not be understood there.
    long_title: str = ""
    notes: str = ""
