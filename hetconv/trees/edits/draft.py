"""What the edits are made of: a selection, a result, a refusal, and a copy of the tree to work on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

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


@dataclass(frozen=True)
class Scattered:
    """Nodes that need be neither neighbours nor sisters, by their places in `Tree.nodes()`."""

    nodes: tuple[int, ...]

    @property
    def first(self) -> int:
        return self.nodes[0]

    def __iter__(self) -> Iterator[int]:
        return iter(self.nodes)


Selection = Run | Scattered


class Edit(NamedTuple):
    tree: Tree
    #: What to select in the new tree.
    selection: Selection


@dataclass(eq=False)
class Node:
    """`start` and `end` are the span from its first word to its last before the edit, with any gaps."""

    label: str
    word: str | None = None
    parent: Node | None = None
    children: list[Node] = field(default_factory=list)
    start: int = 0
    end: int = 0
    attributes: Attributes = PLAIN
    #: Its parent before the edit.
    origin: Node | None = None

    @property
    def is_word(self) -> bool:
        return self.word is not None and self.label != EMPTY_TAG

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

    def words(self) -> list[int]:
        """The places in the sentence of the words below it, in order."""
        return sorted(node.start for node in self.nodes() if node.is_word)

    def annotate(self, **changes: Any) -> None:
        self.attributes = replace(self.attributes, **changes)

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
            if original.is_word and original.attributes.place is not None:
                position = original.attributes.place
            end = position + original.is_word
            node = Node(original.label, original.word, parent, [], position, end, original.attributes, parent)
            position = end
            parent.children.append(node)
            self.nodes.append(node)
            pending.extend((child, node) for child in reversed(original.children))
        for node in reversed(self.nodes):
            if node.children:
                spanning = [child for child in node.children if child.start < child.end] or node.children
                node.start, node.end = (
                    min(each.start for each in spanning),
                    max(each.end for each in spanning),
                )
        self.wrapper = None if tree.wrapper is None else self.nodes[0]

    def node(self, number: int) -> Node:
        if not 0 <= number < len(self.nodes):
            raise EditRefused("That node is no longer in the tree.")
        return self.nodes[number]

    def sisters(self, run: Selection) -> tuple[Node, list[Node]]:
        """The parent of a run, and its members."""
        if not isinstance(run, Run):
            raise EditRefused("Select one node, or neighbours that have the same parent.")
        first, last = self._inner(min(run)), self.node(max(run))
        if first.parent is None or first.parent is not last.parent:
            raise EditRefused("Select nodes that have the same parent.")
        return first.parent, first.parent.children[first.place : last.place + 1]

    def selected(self, selection: Selection) -> list[Node]:
        """In the tree's order. What lies inside a selected phrase only goes along with it."""
        if isinstance(selection, Run):
            return self.sisters(selection)[1]
        nodes = [self._inner(number) for number in sorted(set(selection))]
        if not nodes:
            raise EditRefused("Select some words or a phrase first.")
        chosen = set(nodes)
        return [node for node in nodes if len(chosen.intersection(node.lineage())) == 1]

    def _inner(self, number: int) -> Node:
        if (node := self.node(number)) is self.wrapper:
            raise EditRefused("The outermost brackets only hold the sentence. Select something inside them.")
        return node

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
        _put_in_order(root)
        nodes = list(root.nodes())
        _mend_secondary_edges(nodes)
        built: dict[Node, Tree] = {}
        for node in reversed(nodes):
            children = tuple(built[child] for child in node.children)
            built[node] = Tree(node.label, children, node.word, node.attributes)
        tree = canonical(built[root]).with_header(self.header)
        numbers = sorted(map(nodes.index, selected))
        first, last = nodes[numbers[0]], nodes[numbers[-1]]
        is_run = last.place - first.place + 1 == len(numbers) and len({each.parent for each in selected}) == 1
        return Edit(tree, Run(numbers[0], numbers[-1]) if is_run else Scattered(tuple(numbers)))


def standing_alone(phrase: Tree) -> Tree:
    """A phrase out of its tree, with its words' places counted afresh."""
    if phrase.is_leaf:
        return phrase.with_attributes(place=None)
    draft = Draft(phrase)
    return draft.finish(draft.top.children).tree


def _put_in_order(root: Node) -> None:
    """Children come by their first words, as readers give them. One without words follows its sister."""
    firsts: dict[Node, int] = {}
    for node in reversed(list(root.nodes())):
        if node.is_word:
            firsts[node] = node.start
        elif worded := [firsts[child] for child in node.children if child in firsts]:
            firsts[node], keys, key = min(worded), {}, -1
            for child in node.children:
                key = keys[child] = firsts.get(child, key)
            node.children.sort(key=keys.__getitem__)
    words = [node for node in root.nodes() if node.is_word]
    ordered = sorted(words, key=firsts.__getitem__)
    crosses = ordered != words
    for place, word in enumerate(ordered):
        if crosses or word.attributes.place is not None:
            word.annotate(place=place if crosses else None)


def _mend_secondary_edges(nodes: Sequence[Node]) -> None:
    """One to a node's new parent becomes its primary edge. One that the edit has made a cycle of goes."""
    anchored = {node.attributes.anchor: node for node in nodes if node.attributes.anchor}
    for node in nodes:
        for edge in node.attributes.secondary:
            parent = anchored.get(edge.parent)
            way = list(parent.lineage()) if parent else []
            if parent is node.parent and parent is not node.origin:
                node.annotate(edge=edge.label)
            elif node not in way or all(each.parent is each.origin for each in way[: way.index(node)]):
                continue
            node.annotate(secondary=tuple(other for other in node.attributes.secondary if other != edge))
