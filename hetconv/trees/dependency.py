"""Sentences and dependency trees, stored by column."""

from collections.abc import Sequence
from dataclasses import dataclass, field

#: The value of a column that is not filled in.
BLANK = "_"


@dataclass(frozen=True, slots=True, kw_only=True)
class Sentence:
    """Words with their annotation. A column that is left out is filled with "_".

    `raw` is the sentence as it stood in its file, with comments, multiword tokens and empty nodes,
    so that writing it back loses nothing.
    """

    words: tuple[str, ...]
    lemmas: tuple[str, ...] = ()
    upos: tuple[str, ...] = ()
    xpos: tuple[str, ...] = ()
    feats: tuple[str, ...] = ()
    sent_id: str = ""
    raw: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        if not self.words:
            raise ValueError("a sentence needs at least one word")
        for column in ("lemmas", "upos", "xpos", "feats"):
            self._fill(column)

    def _fill(self, column: str) -> None:
        values = getattr(self, column)
        if not values:
            object.__setattr__(self, column, (BLANK,) * len(self.words))
        elif len(values) != len(self.words):
            raise ValueError(f"{len(self.words)} words but {len(values)} {column}")

    def __len__(self) -> int:
        return len(self.words)

    @property
    def tags(self) -> tuple[str, ...]:
        """Each word's finest tag: XPOS where it is given, else UPOS."""
        if BLANK not in self.xpos:
            return self.xpos
        return tuple(
            coarse if fine == BLANK else fine for fine, coarse in zip(self.xpos, self.upos, strict=True)
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class DependencyTree(Sentence):
    """A sentence with heads as in CoNLL: words count from 1, and 0 is the root.

    It may be non-projective, unlabelled, or have several words on the root. It never has a cycle.
    """

    heads: tuple[int, ...]
    relations: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        Sentence.__post_init__(self)
        self._fill("relations")
        if len(self.heads) != len(self.words):
            raise ValueError(f"{len(self.words)} words but {len(self.heads)} heads")
        if min(self.heads) < 0 or max(self.heads) > len(self.words):
            raise ValueError(f"heads must be between 0 and {len(self.words)}")
        if cycle := find_cycle(self.heads):
            raise ValueError(f"the heads of words {', '.join(map(str, cycle))} form a cycle")


def find_cycle(heads: Sequence[int]) -> list[int]:
    """The words, counted from 1, of one cycle. Empty if every word leads to the root."""
    first_reached_from = [-1] + [0] * len(heads)
    for start in range(1, len(heads) + 1):
        word = start
        while not first_reached_from[word]:
            first_reached_from[word] = start
            word = heads[word - 1]
        if first_reached_from[word] == start:
            cycle = [word]
            while heads[cycle[-1] - 1] != word:
                cycle.append(heads[cycle[-1] - 1])
            return sorted(cycle)
    return []
