"""What the edits are made of: a selection, a result, a refusal, and a copy of the tree to work on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.trees.attributes import PLAIN, Attributes, Header
from hetconv.trees.labels import EMPTY_TAG
from hetconv.trees.phrase import Tree, canonical


class EditRefused(HetconvError):
    """The edit would change the words or break the tree. The message tells the annotator why."""


class Run(NamedTuple):
    """The sisters from `first` to `last`, by their places in `Tree.nodes()`. One node is both."""

    first: int
    last: int


class Edit(NamedTuple):
    tree: Tree
    #: What to select in the new tree.
    selection: Run


@dataclass(eq=False)
class Node:
    """`start` and `end` are its span of words before the edit."""

    label: str
    word: str | None = None
    parent: Node | None = None
    children: list[Node] = field(default_factory=list)
    start: int = 0
    end: int = 0
    attributes: Attributes = PLAIN

    @property
    def is_empty_element(self) -> bool:
        return self.word is not None and self.label == EMPTY_TAG

    @property
    def place(self) -> int:
        return self.parent.children.index(self) if self.parent else 0

    def lineage(self) -> Iterator[Node]:
        """This node and its ancestors, upwards."""
        node: Node | None = self
        while node is not None:
            yield node
            node = node.parent

    def nodes(self) -> Iterator[Node]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def insert(self, place: int, children: Sequence[Node]) -> None:
        """Take the children from wherever they are."""
        for child in children:
            child.detach()
            child.parent = self
        self.children[place:place] = children

    def detach(self) -> None:
        if self.parent is not None:
            self.parent.children.remove(self)
            self.parent = None


class Draft:
    """A tree that can be changed in place. It hangs under `top`, so that its root has a parent too."""

    def __init__(self, tree: Tree) -> None:
        self.top = Node("")
        #: Goes to whichever node ends up as the root.
        self.header = tree.attributes.header
        self.nodes: list[Node] = []
        position = 0
        pending = [(tree.with_header(Header()), self.top)]
        while pending:
            original, parent = pending.pop()
            node = Node(original.label, original.word, parent, start=position, attributes=original.attributes)
            position = node.end = position + original.is_word
            parent.children.append(node)
            self.nodes.append(node)
            pending.extend((child, node) for child in reversed(original.children))
        for node in reversed(self.nodes):
            if node.children:
                node.end = node.children[-1].end
        self.wrapper = None if tree.wrapper is None else self.nodes[0]

    def node(self, number: int) -> Node:
        if not 0 <= number < len(self.nodes):
            raise EditRefused("That node is no longer in the tree.")
        return self.nodes[number]

    def sisters(self, run: Run) -> tuple[Node, list[Node]]:
        """The parent of a run, and its members."""
        first, last = self.node(min(run)), self.node(max(run))
        if first is self.wrapper:
            raise EditRefused("The outermost brackets only hold the sentence. Select something inside them.")
        if first.parent is None or first.parent is not last.parent:
            raise EditRefused("Select nodes that have the same parent.")
        return first.parent, first.parent.children[first.place : last.place + 1]

    def prune(self, phrase: Node) -> Node:
        """Remove a phrase that has lost its children, and so on upwards. Returns the first that stays."""
        while not phrase.children and (parent := phrase.parent):
            phrase.detach()
            phrase = parent
        return phrase

    def finish(self, selected: Sequence[Node]) -> Edit:
        root, *others = self.top.children
        if others or root.word is not None:
            raise EditRefused("The sentence needs one phrase over all its words. Relabel this one instead.")
        nodes = list(root.nodes())
        built: dict[Node, Tree] = {}
        for node in reversed(nodes):
            children = tuple(built[child] for child in node.children)
            built[node] = Tree(node.label, children, node.word, node.attributes)
        tree = canonical(built[root]).with_header(self.header)
        return Edit(tree, Run(nodes.index(selected[0]), nodes.index(selected[-1])))
