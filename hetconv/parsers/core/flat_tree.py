"""A parser's trees on their way out: as words, tags and brackets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from hetconv.formats.brackets.writer import format_brackets
from hetconv.parsers.core.decoding.decode import Parses
from hetconv.trees.phrase import Tree, build_tree


class FlatTree(NamedTuple):
    """The arguments of `build_tree`. Building nodes is slow, so it waits until they are needed."""

    words: Sequence[str]
    tags: Sequence[str]
    brackets: Sequence[tuple[int, int, str]]
    wrapper: str | None


@dataclass(frozen=True)
class FoundTree:
    """What a parse and a conversion have in common."""

    _flat_tree: FlatTree = field(repr=False)
    sent_id: str

    @cached_property
    def tree(self) -> Tree:
        return build_tree(*self._flat_tree)

    @property
    def text(self) -> str:
        """The tree in Penn brackets, on one line."""
        return format_brackets(*self._flat_tree)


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
