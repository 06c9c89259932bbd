"""The result of converting one sentence."""

from dataclasses import dataclass

from hetconv.parsers.core.flat_tree import FoundTree


@dataclass(frozen=True)
class Conversion(FoundTree):
    #: The expected number of wrong decisions about spans, per word. Review the highest first.
    doubt: float
    #: The share of words that keep their head when the tree is read back as dependencies, if asked for.
    agreement: float | None
    #: The tree's place in the parser's list of candidates, from 1.
    rank: int
    #: The probability of each of `tree.brackets()`.
    confidence: tuple[float, ...]
