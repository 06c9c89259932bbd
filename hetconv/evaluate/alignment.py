"""Checks that two treebanks are of the same sentences."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest

from hetconv.errors import HetconvError
from hetconv.trees.words import plain_spelling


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
