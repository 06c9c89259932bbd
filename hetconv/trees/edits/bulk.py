"""One edit made at many nodes of a tree at once. Nodes are named as they were before any of it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from hetconv.trees.edits.draft import Draft, EditRefused, Node
from hetconv.trees.edits.phrases import checked_label, dissolve, head_of, put_over, renamed
from hetconv.trees.phrase import Tree


class Action(StrEnum):
    RELABEL = "Relabel"
    WRAP = "Wrap"
    UNWRAP = "Unwrap"


class Reach(StrEnum):
    """What a new phrase goes over."""

    MATCH = "the match"
    NEXT = "the match and its next sister"
    PREVIOUS = "the match and its previous sister"
    LATER = "the match and all later sisters"
    EARLIER = "the match and all earlier sisters"
    CHILDREN = "the children of the match"


@dataclass(frozen=True)
class Change:
    action: Action
    label: str = ""
    reach: Reach = Reach.MATCH
    #: Whether a relabelled phrase keeps its function tags, unless the label brings its own.
    keep_functions: bool = True

    def __post_init__(self) -> None:
        if self.action != Action.UNWRAP:
            object.__setattr__(self, "label", checked_label(self.label))

    def __str__(self) -> str:
        if self.action == Action.WRAP:
            return f"Wrap {self.reach} in {self.label}"
        return f"Relabel as {self.label}" if self.action == Action.RELABEL else "Unwrap"


class Changed(NamedTuple):
    tree: Tree
    #: How many nodes were left as they are, for each reason.
    skipped: Counter[str]


def change_all(tree: Tree, change: Change, nodes: Iterable[int], words: Iterable[int] = ()) -> Changed:
    """`nodes` are places in `Tree.nodes()`. `words` are those of leaves that stand for the word, not its tag.

    Nested nodes are each changed. Of two new phrases that would cross, the first is made.
    """
    draft, skipped, tags = Draft(tree), Counter[str](), set(nodes)
    wrapped: set[Node] = set()
    for number in sorted({*tags, *words}):
        node = draft.node(number)
        try:
            if node is draft.wrapper and (change.action, change.reach) != (Action.WRAP, Reach.CHILDREN):
                raise EditRefused("the outermost brackets only hold the sentence")
            if change.action == Action.WRAP:
                _wrap(node, change, wrapped)
            elif change.action == Action.UNWRAP:
                _unwrap(node, draft)
            elif number in tags:
                _relabel(node, change)
            else:
                raise EditRefused("a word has no label, so search for its tag")
        except EditRefused as refusal:
            skipped[str(refusal)] += 1
    return Changed(draft.finish(draft.top.children).tree, skipped)


def _relabel(node: Node, change: Change) -> None:
    if node.is_empty_element:
        raise EditRefused("an empty element keeps its tag")
    label = renamed(node.label, change.label, change.keep_functions) if node.children else change.label
    if label == node.label:
        raise EditRefused("it has that label already")
    node.label = label


def _unwrap(node: Node, draft: Draft) -> None:
    if not node.children or node.parent is None:
        raise EditRefused("words cannot be removed")
    if node.parent is draft.top and (len(node.children) > 1 or not node.children[0].children):
        raise EditRefused("the sentence needs one phrase over all its words")
    dissolve(node)


def _wrap(node: Node, change: Change, wrapped: set[Node]) -> None:
    """`wrapped` has the new phrases and their children, which no other new phrase may share."""
    parent = node if change.reach == Reach.CHILDREN else node.parent
    if parent is None or not parent.children:
        raise EditRefused("a word has no children")
    at, count = node.place, len(parent.children)
    start, end = {
        Reach.MATCH: (at, at + 1),
        Reach.NEXT: (at, at + 2),
        Reach.PREVIOUS: (at - 1, at + 1),
        Reach.LATER: (at, count),
        Reach.EARLIER: (0, at + 1),
        Reach.CHILDREN: (0, count),
    }[change.reach]
    run = parent.children[max(start, 0) : end]
    if not wrapped.isdisjoint(run):
        raise EditRefused("its new phrase would overlap that of an earlier match")
    if start < 0 or end > count:
        raise EditRefused("it has no such sister")
    phrase = put_over(run, change.label, run[0], head_of(run) if change.reach == Reach.CHILDREN else node)
    wrapped.update((phrase, *run))
