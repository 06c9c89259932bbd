"""Checks that two treebanks are of the same sentences, and aligns words that are split differently."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise, zip_longest

from hetconv.errors import HetconvError
from hetconv.trees.words import plain_spelling

#: Where each word of a sentence starts, and where the last ends. The unit is a piece: the letters between
#: two places where either of the compared sentences has a word boundary.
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
    gold: Sequence[Sequence[str]],
    test: Sequence[Sequence[str]],
    same_as: Mapping[str, str] | None = None,
    *,
    by_letters: bool = False,
) -> None:
    """Raise AlignmentError unless each sentence has the same words, but for their spelling of marks.

    `same_as` maps further words that count as equal to one of them.
    With `by_letters`, the words may be split differently.
    """
    counts = "" if len(gold) == len(test) else f" (sentences: {len(gold)} in gold, {len(test)} in test)"
    for index, (gold_words, test_words) in enumerate(zip_longest(gold, test)):
        if gold_words is None or test_words is None:
            side = "gold" if gold_words is None else "test"
            raise AlignmentError(index, f"{side} ends before it{counts}")
        cause = "" if gold_words == test_words else _difference(gold_words, test_words, same_as or {})
        if cause and not (by_letters and word_edges(gold_words, test_words)):
            raise AlignmentError(index, cause + counts)


def _difference(gold: Sequence[str], test: Sequence[str], same_as: Mapping[str, str]) -> str:
    for number, (expected, found) in enumerate(zip(gold, test, strict=False), 1):
        is_listed = same_as.get(expected, expected) == same_as.get(found, found)
        if not is_listed and plain_spelling(expected) != plain_spelling(found):
            return f"word {number} is {expected!r} in gold but {found!r} in test"
    return "" if len(gold) == len(test) else f"it has {len(gold)} words in gold but {len(test)} in test"


def word_edges(gold: Sequence[str], test: Sequence[str]) -> tuple[Edges, Edges] | None:
    """None if the letters differ."""
    if gold == test:
        return range(len(gold) + 1), range(len(gold) + 1)
    # Treebanks join words with _ or a space, and the historical corpora put $ on both sides of a split.
    # Either may also be a letter, so as little as possible is taken for a mark.
    for marks in ("", "_", "_$"):
        left, right = ([_letters(word, marks) or "_" for word in words] for words in (gold, test))
        if "".join(left) == "".join(right):
            ours, theirs = (list(accumulate(map(len, words), initial=0)) for words in (left, right))
            pieces = {place: piece for piece, place in enumerate(sorted({*ours, *theirs}))}
            return [pieces[place] for place in ours], [pieces[place] for place in theirs]
    return None


def aligned_edges(gold: Sequence[str], test: Sequence[str]) -> tuple[Edges, Edges]:
    """By the letters or, if those differ, word by word. Raises AlignmentError if neither can be done."""
    edges = word_edges(gold, test)
    if edges is None and len(gold) != len(test):
        raise AlignmentError(0, _difference(gold, test, {}))
    return edges or (range(len(gold) + 1), range(len(gold) + 1))


def can_align(gold: Sequence[str], test: Sequence[str]) -> bool:
    return len(gold) == len(test) or word_edges(gold, test) is not None


def letters(words: Sequence[str]) -> str:
    """The same for sentences that differ only in how their words are split and their marks spelt."""
    return "".join([_letters(word, "_$") for word in words])


def words_over(edges: Edges, start: int, end: int) -> tuple[int, int]:
    """The first word and the one after the last that hold these pieces. A place stays a place."""
    last = bisect_left(edges, end)
    return (bisect_right(edges, start) - 1 if start < end else last), last


def word_of_piece(edges: Edges) -> list[int]:
    return [word for word, (start, end) in enumerate(pairwise(edges)) for _ in range(start, end)]


def partners(gold: Edges, test: Edges) -> Sequence[int | None]:
    """For each gold word, the test word with just the same letters."""
    if gold == test:
        return range(len(gold) - 1)
    words = {span: word for word, span in enumerate(pairwise(test))}
    return [words.get(span) for span in pairwise(gold)]


@lru_cache(maxsize=1 << 16)
def _letters(word: str, marks: str) -> str:
    return plain_spelling(word).translate(dict.fromkeys(map(ord, marks)))
