"""The result of converting one sentence."""

from dataclasses import dataclass, field
from functools import cached_property

from hetconv.formats.brackets import format_brackets
from hetconv.parsers.flat_tree import FlatTree
from hetconv.trees.phrase import Tree, build_tree


@dataclass(frozen=True)
class Conversion:
    _flat_tree: FlatTree = field(repr=False)
    sent_id: str
    #: The expected number of wrong decisions about spans, per word. Review the highest first.
    doubt: float
    #: The share of words that keep their head when the tree is read back as dependencies, if asked for.
    agreement: float | None
    #: The tree's place in the parser's list of candidates, from 1.
    rank: int
    #: The probability of each of `tree.brackets()`.
    confidence: tuple[float, ...]

    @cached_property
    def tree(self) -> Tree:
        return build_tree(*self._flat_tree)

    @property
    def text(self) -> str:
        """The tree in Penn brackets, on one line."""
        return format_brackets(*self._flat_tree)
