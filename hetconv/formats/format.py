"""What a format says of itself, so that `registry` can list it."""

import logging
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import IO, Any, Generic, NamedTuple, Protocol, Self, TypeVar

from hetconv.errors import Problem
from hetconv.formats.entry import Dialect, Entry
from hetconv.formats.losses import COMMENTS, CROSSING, annotation_of, changes_to_fit, describe_losses
from hetconv.trees.crossing import without_crossing
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree

PHRASES, DEPENDENCIES = "phrase trees", "dependency trees"
#: In the place of a format's name: that of the input or the target, with its dialect.
SAME = "same"

#: A file's first lines that are not blank.
Sample = tuple[str, ...]
T = TypeVar("T", bound=Tree | Sentence)
T_co = TypeVar("T_co", covariant=True)

_log = logging.getLogger(__name__)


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
    #: Whose spelling to follow, if it is of the format that is written. Without one, SAME is an error.
    dialect: Dialect | None = None
    #: What the output is encoded in, for a format that says so.
    encoding: str = "UTF-8"


class UniqueIds:
    """One file's sentence ids. A sentence without one is named by its number."""

    def __init__(self) -> None:
        self._uses = Counter[str]()
        self._count = 0

    def of(self, name: str) -> str:
        self._count += 1
        unique = name = re.sub(r"\s", "_", name) or str(self._count)
        while self._uses[unique]:
            self._uses[name] += 1
            unique = f"{name}-{self._uses[name]}"
        self._uses[unique] += 1
        return unique


@dataclass
class Writer(ABC, Generic[T]):
    """Writes one file's trees, inside a `with` block."""

    output: IO[str]
    options: WriteOptions
    of: "Format"
    #: How much of each thing the trees had that the format has no place for.
    losses: Counter[str] = field(default_factory=Counter)

    @property
    def dialect(self) -> Dialect | None:
        dialect = self.options.dialect
        return dialect if dialect and dialect.format == self.of.name else None

    @property
    def frame(self) -> tuple[str, str] | None:
        return self.dialect.frame if self.dialect else None

    @property
    def is_indented(self) -> bool:
        return self.options.pretty or bool(self.dialect and self.dialect.indented)

    def can_hold(self, name: str) -> bool:
        return name in self.of.holds

    @abstractmethod
    def format(self, tree: T, tree_id: str) -> str:
        """The tree's text, with what parts it from the next."""

    def text(self, tree: Any, tree_id: str = "") -> str:
        """Like `format`, for a tree that may have more than the format holds."""
        return self.format(self.fit(tree), tree_id)

    def fit(self, tree: Any) -> Any:
        """The tree in a shape that the format holds. Counts what it loses."""
        lost = {name: count for name, count in annotation_of(tree).items() if not self.can_hold(name)}
        self.losses.update(lost)
        if CROSSING not in lost:
            return tree
        fitted = without_crossing(tree)
        self.losses.update(changes_to_fit(tree, fitted))
        return fitted

    def format_result(self, result: Result[T], tree_id: str) -> str:
        return self.text(result.tree, tree_id)

    def comment(self, fields: Mapping[str, object], tree_id: str) -> str:
        """What to put before a tree to say this of it; nothing, if the format has no comments."""
        return ""

    def header(self) -> str:
        return self.frame[0] if self.frame else ""

    def footer(self) -> str:
        return ""

    def write(self, tree: T, tree_id: str = "") -> None:
        self.output.write(self.text(tree, tree_id))

    def write_entry(self, entry: Entry) -> None:
        """With the comments around it, if it comes from a file in this format."""
        text = self.text(entry.content, entry.id)
        if self.dialect and entry.dialect and entry.dialect.format == self.dialect.format:
            text = entry.before + text + entry.after
        elif lines := (entry.before + entry.after).count("\n"):
            self.losses[COMMENTS] += lines
        self.output.write(text)

    def warning(self) -> str:
        return describe_losses(self.losses, self.of.title) if self.losses else ""

    def __enter__(self) -> Self:
        self.output.write(self.header())
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type is None:
            self.output.write(self.footer())
            if self.losses:
                _log.warning("Warning: %s", self.warning())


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
    #: What it has a place for, besides words, tags and the tree: see `losses`.
    holds: tuple[str, ...] = ()
    #: Its name in a sentence, if the title would not be understood there.
    long_title: str = ""
    notes: str = ""
