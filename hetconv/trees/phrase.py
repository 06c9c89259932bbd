"""The phrase tree. Nothing here recurses, so a tree may be of any depth."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hetconv.trees.labels import EMPTY_TAG, WRAPPER_LABELS


class Bracket(NamedTuple):
    """A phrase over the words `start` to `end - 1`, counted from 0 without empty elements."""

    start: int
    end: int
    label: str


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Tree:
    """A phrase with its children, or a leaf: a word whose label is its tag.

    Labels are whole, with function tags and indices. An empty element is a leaf tagged -NONE-.
    Words are as people read them: "(" and not "-LRB-".
    """

    label: str
    children: tuple[Tree, ...] = ()
    word: str | None = None

    @property
    def is_leaf(self) -> bool:
        return self.word is not None

    @property
    def is_word(self) -> bool:
        """Whether this is a leaf other than an empty element."""
        return self.word is not None and self.label != EMPTY_TAG

    @property
    def wrapper(self) -> str | None:
        """The root's label if it only wraps the sentence ("", TOP, ROOT, S1), else None."""
        return self.label if self.word is None and self.label in WRAPPER_LABELS else None

    def nodes(self) -> Iterator[Tree]:
        """Every node, parents before their children and from left to right."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def words(self) -> tuple[str, ...]:
        return tuple(node.word for node in self.nodes() if node.word is not None and node.label != EMPTY_TAG)

    def tags(self) -> tuple[str, ...]:
        return tuple(node.label for node in self.nodes() if node.is_word)

    def brackets(self) -> list[Bracket]:
        """The phrases that hold a word, in the order of `nodes`, without the root wrapper."""
        found: list[Bracket] = []
        position = 0
        # An integer on the stack marks the end of the bracket at that index.
        pending: list[Tree | int] = [self] if self.wrapper is None else list(reversed(self.children))
        while pending:
            node = pending.pop()
            if isinstance(node, int):
                start, _, label = found[node]
                found[node] = Bracket(start, position, label)
            elif node.word is None:
                pending.append(len(found))
                found.append(Bracket(position, position, node.label))
                pending.extend(reversed(node.children))
            elif node.label != EMPTY_TAG:
                position += 1
        return [bracket for bracket in found if bracket.start < bracket.end]

    def _outline(self) -> tuple[tuple[str, str | None, int], ...]:
        return tuple((node.label, node.word, len(node.children)) for node in self.nodes())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and (self is other or self._outline() == other._outline())

    def __hash__(self) -> int:
        return hash(self._outline())

    def __repr__(self) -> str:
        return f"<Tree {self.label!r} over {' '.join(self.words())!r}>"


def build_tree(
    words: Sequence[str],
    tags: Sequence[str],
    brackets: Iterable[tuple[int, int, str]],
    wrapper: str | None = "",
) -> Tree:
    """The inverse of `Tree.brackets`. The brackets must not cross, and come parents first, left to right.

    With `wrapper=None` the first bracket is the root, and must cover every word.
    """
    leaves = [Tree(tag, (), word) for word, tag in zip(words, tags, strict=True)]
    ancestors: list[tuple[int, str, list[Tree]]] = []
    children: list[Tree] = []
    position, open_end, open_label = 0, len(leaves), ""
    closing = (len(leaves), len(leaves), "")
    for bracket in (*brackets, closing):
        start, end, label = bracket
        if start >= end and bracket is not closing:
            raise ValueError(f"the bracket {label} over {start} to {end} holds no word")
        while ancestors and open_end <= start:
            children += leaves[position:open_end]
            position = open_end
            phrase = Tree(open_label, tuple(children))
            open_end, open_label, children = ancestors.pop()
            children.append(phrase)
        if start < position or end > open_end:
            raise ValueError(f"the bracket {label} over {start} to {end} is out of order or crosses another")
        children += leaves[position:start]
        ancestors.append((open_end, open_label, children))
        position, open_end, open_label, children = start, end, label, []
    top = ancestors[0][2]
    if wrapper is not None:
        return Tree(wrapper, tuple(top))
    if len(top) != 1:
        raise ValueError("a tree without a wrapper needs a bracket over all its words")
    return top[0]
