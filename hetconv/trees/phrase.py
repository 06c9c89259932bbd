"""The phrase tree. Nothing here recurses, so a tree may be of any depth."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from hetconv.trees.attributes import PLAIN, Attributes, Header, SecondaryEdge
from hetconv.trees.labels import EMPTY_TAG, WRAPPER_LABELS

_Result = TypeVar("_Result")


class Bracket(NamedTuple):
    """A phrase over the words `start` to `end - 1`, counted from 0 without empty elements."""

    start: int
    end: int
    label: str


@dataclass(frozen=True, slots=True, init=False, eq=False, repr=False)
class Tree:
    """A phrase with its children, or a leaf: a word whose label is its tag.

    Labels are whole, with function tags and indices. An empty element is a leaf tagged -NONE-.
    Words are as people read them: "(" and not "-LRB-".
    Trees are equal if their shape, labels, words and annotation are: see `Attributes`.
    """

    label: str
    children: tuple[Tree, ...] = ()
    word: str | None = None
    attributes: Attributes = PLAIN

    def __init__(
        self,
        label: str,
        children: tuple[Tree, ...] = (),
        word: str | None = None,
        attributes: Attributes = PLAIN,
    ) -> None:
        # Making nodes is most of reading a treebank, and a frozen dataclass's own way is slower.
        _set_label(self, label)
        _set_children(self, children)
        _set_word(self, word)
        _set_attributes(self, attributes)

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

    def leaves(self) -> list[Tree]:
        """The leaves that are words, in sentence order."""
        found, pending = [], [self]
        while pending:
            node = pending.pop()
            if node.word is None:
                pending += node.children[::-1]
            elif node.label != EMPTY_TAG:
                found.append(node)
        if found and found[0].attributes.place is not None:
            found.sort(key=lambda leaf: leaf.attributes.place or 0)
        return found

    def words(self) -> tuple[str, ...]:
        return tuple([leaf.word or "" for leaf in self.leaves()])

    def tags(self) -> tuple[str, ...]:
        return tuple([leaf.label for leaf in self.leaves()])

    def brackets(self) -> list[Bracket]:
        """The phrases that hold a word, in the order of `nodes`, without the root wrapper.

        Words are counted along the tree, which is not the sentence's order if branches cross.
        """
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

    def fold(self, make: Callable[[Tree, tuple[_Result, ...]], _Result]) -> _Result:
        """What `make` gives for the root, from each node and its children's results. It goes right to left.

        To rebuild a tree, make each node with `dataclasses.replace`, which keeps its attributes.
        """
        done: list[_Result] = []
        for node in reversed(list(self.nodes())):
            done.append(make(node, tuple([done.pop() for _ in node.children])))
        return done[0]

    def with_leaves(self, leaves: Iterable[Tree]) -> Tree:
        """The tree with these in the stead of its `leaves()`."""
        places = [node.attributes.place or 0 for node in self.nodes() if node.is_word]
        order = sorted(range(len(places)), key=places.__getitem__)
        unused = [leaf for _, leaf in sorted(zip(order, leaves, strict=True))]
        return self.fold(
            lambda node, children: (
                unused.pop() if node.is_word else Tree(node.label, children, node.word, node.attributes)
            )
        )

    def with_attributes(self, **changes: Any) -> Tree:
        return Tree(self.label, self.children, self.word, self.attributes.changed(**changes))

    def with_header(self, header: Header) -> Tree:
        return self if header == self.attributes.header else self.with_attributes(header=header)

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, Tree):
            return self is other
        is_alike = True
        for one, two in zip(self.nodes(), other.nodes(), strict=True):
            if one.label != two.label or one.word != two.word or len(one.children) != len(two.children):
                return False
            is_alike = is_alike and one.attributes is two.attributes
        return is_alike or all(
            one.attributes == two.attributes
            for one, two in zip(canonical(self).nodes(), canonical(other).nodes(), strict=True)
        )

    def __hash__(self) -> int:
        return hash(tuple([(node.label, node.word) for node in self.nodes()]))

    def __reduce__(self) -> tuple[Callable[[str], Tree], tuple[str]]:
        """Pickle's own way recurses."""
        from hetconv.trees.codec import pack_tree, unpack_tree

        return unpack_tree, (pack_tree(self),)

    def __repr__(self) -> str:
        return f"<Tree {self.label!r} over {' '.join(self.words())!r}>"


_set_label, _set_children, _set_word, _set_attributes = (
    vars(Tree)[slot].__set__ for slot in ("label", "children", "word", "attributes")
)


def canonical(tree: Tree) -> Tree:
    """The tree without what says nothing: places that run in order, and edges or anchors with no other end.

    The anchors that stay are numbered from 1, so that alike trees have alike attributes.
    """
    carried = [node.attributes for node in tree.nodes()]
    places = [each.place for each in carried if each.place is not None]
    if not places and not any(each.anchor or each.secondary for each in carried):
        return tree
    is_in_order = places == list(range(len(places)))
    parents = {edge.parent for each in carried for edge in each.secondary}
    used = (each.anchor for each in carried if each.anchor in parents)
    anchors = {anchor: number for number, anchor in enumerate(used, 1)}

    def make(node: Tree, children: tuple[Tree, ...]) -> Tree:
        old = node.attributes
        edges = (
            SecondaryEdge(label, anchors[parent]) for label, parent in old.secondary if parent in anchors
        )
        return replace(node, children=children).with_attributes(
            place=None if is_in_order else old.place,
            secondary=tuple(sorted(edges)),
            anchor=anchors.get(old.anchor, 0),
        )

    return tree.fold(make)


def build_tree(
    words: Sequence[str],
    tags: Sequence[str],
    brackets: Iterable[tuple[int, int, str]],
    wrapper: str | None = "",
    attributes: Sequence[Attributes] | None = None,
) -> Tree:
    """The inverse of `Tree.brackets`. The brackets must not cross, and come parents first, left to right.

    With `wrapper=None` the first bracket is the root, and must cover every word. `attributes` are the words'.
    """
    carried = attributes or [PLAIN] * len(words)
    leaves = [Tree(tag, (), word, own) for word, tag, own in zip(words, tags, carried, strict=True)]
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
