"""What every reader yields for a valid sentence."""

from typing import NamedTuple

from hetconv.errors import Problem
from hetconv.trees.dependency import Sentence
from hetconv.trees.phrase import Tree


class Entry(NamedTuple):
    """A sentence or tree, the line where it starts, and its id in the file ("" if it has none)."""

    content: Tree | Sentence
    line: int
    id: str = ""
    #: Oddities that the reader put right, and that the user should hear of.
    warnings: tuple[Problem, ...] = ()
    #: Which file of a folder or an archive it is in; else "".
    member: str = ""

    @property
    def words(self) -> tuple[str, ...]:
        return self.content.words() if isinstance(self.content, Tree) else self.content.words
