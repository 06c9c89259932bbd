"""A parser's trees on their way out: as words, tags and brackets."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from hetconv.parsers.decoding import Parses


class FlatTree(NamedTuple):
    """The arguments of `build_tree`. Building nodes is slow, so it waits until they are needed."""

    words: Sequence[str]
    tags: Sequence[str]
    brackets: Sequence[tuple[int, int, str]]
    wrapper: str | None


def flat_trees(
    parses: Parses, words: Iterable[Sequence[str]], tags: Iterable[Sequence[str]], wrapper: str | None
) -> list[tuple[FlatTree, tuple[float, ...]]]:
    """Each tree, with its phrases' probabilities."""
    corpus, phrases, confidence = parses.corpus, parses.phrases, parses.confidence.tolist()
    parts = zip(words, tags, phrases.brackets(corpus), pairwise(phrases.offsets(corpus)), strict=True)
    return [
        (FlatTree(its_words, its_tags, brackets, wrapper), tuple(confidence[first:end]))
        for its_words, its_tags, brackets, (first, end) in parts
    ]
