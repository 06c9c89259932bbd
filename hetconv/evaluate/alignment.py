"""Checks that two treebanks are of the same sentences."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, zip_longest

from hetconv.errors import HetconvError
from hetconv.trees.words import plain_spelling

#: Where each word of a sentence starts, and where the last ends.
Edges = Sequence[int]


class AlignmentError(HetconvError):
    """Gold and test are not the same sentences. `index` is the first that differs, counted from 0."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(index, cause)
        self.index = index
        self.cause = cause

    def __str__(self) -> str:
        return f"sentence {self.index + 1} differs: {self.cause}"


def check_alignment(
    gold: Sequence[Sequence[str]], test: Sequence[Sequence[str]], same_as: Mapping[str, str] | None = None
) -> None:
    """Raise AlignmentError unless each sentence has the same words, but for their spelling of marks.

    `same_as` maps further words that count as equal to one of them.
    """
    counts = "" if len(gold) == len(test) else f" (sentences: {len(gold)} in gold, {len(test)} in test)"
    for index, (gold_words, test_words) in enumerate(zip_longest(gold, test)):
        if gold_words is None or test_words is None:
            side = "gold" if gold_words is None else "test"
            raise AlignmentError(index, f"{side} ends before it{counts}")
        if gold_words != test_words and (cause := _difference(gold_words, test_words, same_as or {})):
            raise AlignmentError(index, cause + counts)


def _difference(gold: Sequence[str], test: Sequence[str], same_as: Mapping[str, str]) -> str:
    for number, (expected, found) in enumerate(zip(gold, test, strict=False), 1):
        is_listed = same_as.get(expected, expected) == same_as.get(found, found)
        if not is_listed and plain_spelling(expected) != plain_spelling(found):
            return f"word {number} is {expected!r} in gold but {found!r} in test"
    return "" if len(gold) == len(test) else f"it has {len(gold)} words in gold but {len(test)} in test"


def word_edges(gold: Sequence[str], test: Sequence[str]) -> tuple[Edges, Edges] | None:
    """Where each side's words start, and its last ends, counted in letters. None if the letters differ."""
    if gold == test:
        return range(len(gold) + 1), range(len(gold) + 1)
    # The marks of a split or a join are letters too in some sentences, so they are first taken as such.
    for spell in (_spelling, _without_marks):
        left, right = list(map(spell, gold)), list(map(spell, test))
        if "".join(left) == "".join(right):
            return list(accumulate(map(len, left), initial=0)), list(accumulate(map(len, right), initial=0))
    return None


@lru_cache(maxsize=1 << 16)
def _spelling(word: str) -> str:
    return plain_spelling(word) or "_"


def _without_marks(word: str) -> str:
    """Treebanks join words with _ or a space, and the historical corpora put $ on both sides of a split."""
    return _spelling(word).replace("_", "").strip("$") or _spelling(word)
