"""What every reader yields for a valid sentence."""

from dataclasses import dataclass
from typing import NamedTuple

from hetconv.errors import Problem
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree


@dataclass(frozen=True)
class Dialect:
    """How a file spells its trees, so that they can be written as they were read. Formats extend it."""

    #: The name of the format that writes it.
    format: str
    indented: bool = False
    #: What the file has before its first tree and after its last, such as a header's tables.
    frame: tuple[str, str] | None = None

    @property
    def is_plain(self) -> bool:
        """Whether it is Penn brackets or columns that any tool reads."""
        return self.format in ("conllu", "conllx", "malt")


class Entry(NamedTuple):
    """A sentence or tree, the line where it starts, and its id in the file ("" if it has none)."""

    content: Tree | Sentence
    line: int
    id: str = ""
    #: Oddities that the reader put right, and that the user should hear of.
    warnings: tuple[Problem, ...] = ()
    #: Which file of a folder or an archive it is in; else "".
    member: str = ""
    #: None if the format has only one.
    dialect: Dialect | None = None
    #: Comments and markup around it that are no part of the tree, in whole lines as the file has them.
    before: str = ""
    after: str = ""

    @property
    def words(self) -> tuple[str, ...]:
        return self.content.words() if isinstance(self.content, Tree) else self.content.words
