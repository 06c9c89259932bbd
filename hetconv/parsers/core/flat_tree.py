"""A parser's trees on their way out: as words, tags and brackets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, repeat
from typing import NamedTuple

from hetconv.formats.brackets.writer import format_brackets
from hetconv.parsers.core.decoding.decode import Parses
from hetconv.trees.edges import Edges, phrase_order, put_together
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
    #: With these, `_flat_tree` is only the skeleton.
    _edges: Edges | None = field(default=None, repr=False, kw_only=True)

    @cached_property
    def tree(self) -> Tree:
        return self._whole(build_tree(*self._flat_tree))

    def _whole(self, skeleton: Tree) -> Tree:
        return skeleton if self._edges is None else put_together(skeleton, self._edges)

    @property
    def text(self) -> str:
        """The tree in Penn brackets, on one line. They show no edges, and a phrase with a gap is raised."""
        return format_brackets(*self._flat_tree)


def flat_trees(
    parses: Parses, words: Iterable[Sequence[str]], tags: Iterable[Sequence[str]], wrapper: str | None
) -> list[tuple[FlatTree, tuple[float, ...]]]:
    """Each tree, with its phrases' probabilities in the order of the whole tree's `brackets()`."""
    corpus, phrases, confidence = parses.corpus, parses.phrases, parses.confidence.tolist()
    chances = [tuple(confidence[first:end]) for first, end in pairwise(phrases.offsets(corpus))]
    if phrases.edges is not None:
        orders = map(phrase_order, phrases.edges, (corpus.ends - corpus.starts).tolist())
        chances = [tuple([own[at] for at in order]) for own, order in zip(chances, orders, strict=True)]
    trees = map(FlatTree, words, tags, phrases.brackets(corpus), repeat(wrapper))
    return list(zip(trees, chances, strict=True))


def edges_of(parses: Parses) -> Sequence[Edges | None]:
    return parses.phrases.edges or [None] * len(parses.corpus.starts)
