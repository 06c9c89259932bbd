"""The errors that hetconv raises for bad input. Their messages are written for users."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple


class HetconvError(Exception):
    """Something that the user can put right. Commands and pages show the message and no traceback."""


class Excerpt(NamedTuple):
    """A sentence as it stands in its file, and the line where it starts."""

    line: int
    text: str


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in an input file. `line` counts from 1, and is 0 for the file as a whole."""

    file: str
    line: int
    message: str
    #: The sentence that it spoils. A problem without one is the whole file's, and cannot be skipped.
    sentence: Excerpt | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return f"{place}: {self.message}"


class FormatError(HetconvError):
    """A file has problems. The message lists them all, one per line."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class ModelError(HetconvError):
    """A model file is damaged, too new, or of the wrong kind."""
