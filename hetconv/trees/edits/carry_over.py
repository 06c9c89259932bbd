"""Moves what a parser does not predict, and an annotator added, from one tree of a sentence to another."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from hetconv.trees.alignment import letter_places
from hetconv.trees.attributes import PLAIN
from hetconv.trees.crossing import has_crossing, without_crossing, word_sets
from hetconv.trees.edges import put_together, taken_apart
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree, canonical

_Key = tuple[int, int, str]


class Attachment(NamedTuple):
    """Where an empty element, or a phrase of nothing else, hangs."""

    #: The words of its parent.
    span: tuple[int, int]
    #: How many phrases over those same words are above its parent.
    depth: int
    #: How many words come before it.
    position: int
    empty: Tree


@dataclass(eq=False)
class _Node:
    tree: Tree
    start: int
    end: int = 0
    children: list["_Node"] = field(default_factory=list)

    @property
    def key(self) -> _Key:
        return self.start, self.end, parse_label(self.tree.label).category

    @property
    def is_phrase(self) -> bool:
        return not self.tree.is_leaf and self.start < self.end


def attachments(tree: Tree) -> list[Attachment]:
    """A phrase with a gap is named as in `head_brackets`."""
    found = []
    depths: Counter[tuple[int, int]] = Counter()
    for phrase in _nodes(without_crossing(tree)):
        if phrase.is_phrase:
            span = phrase.start, phrase.end
            empties = (child for child in phrase.children if child.start == child.end)
            found += [Attachment(span, depths[span], child.start, child.tree) for child in empties]
            depths[span] += 1
    return found


def carry_over(old: Tree, new: Tree, *, functions: bool = True) -> Tree:
    """`new` with the empty elements, indices and attributes of `old`, and perhaps its function tags.

    An empty element stays in its phrase if that survives, and else goes to the lowest one around its place.
    """
    if has_crossing(old) or has_crossing(new):
        return _on_skeletons(lambda was, now: carry_over(was, now, functions=functions), old, new)
    new_nodes = _nodes(new)
    labels = {}
    hosts: dict[_Node, _Node] = {}
    for phrase, twin in _twins(_nodes(old), new_nodes):
        if phrase in hosts:
            # In the order of the sentence, so that those which come to share a place keep theirs.
            _insert(_Node(phrase.tree, phrase.start, phrase.end), hosts[phrase])
        if not phrase.is_phrase:
            continue
        if twin is not None:
            label = parse_label(phrase.tree.label)
            labels[twin] = str(
                label if functions else replace(label, functions=parse_label(twin.tree.label).functions)
            )
        for child in phrase.children:
            if child.start == child.end:
                hosts[child] = twin or _top_phrase(new_nodes[0])
    for node in reversed(new_nodes):
        if node.is_phrase:
            children = tuple(child.tree for child in node.children)
            node.tree = Tree(labels.get(node, node.tree.label), children, None, node.tree.attributes)
    return carry_attributes(old, new_nodes[0].tree)


def carry_attributes(old: Tree, new: Tree) -> Tree:
    """`new` with the header of `old`, and the attributes of the words and the nodes that survive.

    `new` keeps the lemmas, the edge labels and the asides that it has.
    """
    if all(node.attributes is PLAIN for node in old.nodes()):
        return new.with_header(PLAIN.header)
    if has_crossing(old) or has_crossing(new):
        return _on_skeletons(carry_attributes, old, new)
    old_nodes, new_nodes = _nodes(old), _nodes(new)
    old_places, new_places = letter_places(old.words()), letter_places(new.words())
    for nodes, places in ((old_nodes, old_places), (new_nodes, new_places)):
        for node in nodes:
            node.start, node.end = places[node.start], places[node.end]
    carried = {twin: node.tree.attributes for node, twin in _twins(old_nodes, new_nodes) if twin}
    for node in reversed(new_nodes):
        if not node.tree.is_word:
            children = tuple(child.tree for child in node.children)
            # An anchor means something only among the secondary edges of its own tree.
            own = replace(node.tree.attributes, anchor=0, secondary=())
            was = carried.get(node, own)
            attributes = replace(
                was, header=PLAIN.header, edge=own.edge or was.edge, asides=own.asides or was.asides
            )
            node.tree = replace(node.tree, children=children, attributes=attributes)
    words = dict(zip(pairwise(old_places), old.leaves(), strict=True))
    leaves = []
    for span, leaf in zip(pairwise(new_places), new.leaves(), strict=True):
        own, was = leaf.attributes, words.get(span, leaf).attributes
        attributes = replace(was, place=own.place, edge=own.edge or was.edge, lemma=own.lemma or was.lemma)
        leaves.append(replace(leaf, attributes=attributes))
    return canonical(new_nodes[0].tree.with_leaves(leaves)).with_header(old.attributes.header)


def _on_skeletons(carry: Callable[[Tree, Tree], Tree], old: Tree, new: Tree) -> Tree:
    """A phrase with a gap survives if the part with its head does. The branches cross as in `new`."""
    skeleton, edges = taken_apart(_with_edge_labels(old, new))
    carried = carry(without_crossing(old), skeleton)
    return put_together(carried, taken_apart(carried)[1]._replace(parents=edges.parents))


def _with_edge_labels(old: Tree, new: Tree) -> Tree:
    """They tell which part of a phrase has its head, so a tree without any needs them first."""
    if old.words() != new.words() or any(node.attributes.edge for node in new.nodes()):
        return new

    def keys(tree: Tree) -> list[tuple[frozenset[int], str]]:
        names = ("" if node.is_leaf else parse_label(node.label).category for node in tree.nodes())
        return list(zip(word_sets(tree), names, strict=True))

    labels = {key: node.attributes.edge for key, node in zip(keys(old), old.nodes(), strict=True)}
    wanted = keys(new)
    return new.fold(
        lambda node, children: replace(node, children=children).with_attributes(
            edge=labels.get(wanted.pop(), "")
        )
    )


def _twins(old: list[_Node], new: list[_Node]) -> Iterator[tuple[_Node, _Node | None]]:
    """Each old node, with a new one of its category over its words if it is no word itself."""
    unmatched: defaultdict[_Key, list[_Node]] = defaultdict(list)
    for node in reversed(new):
        if not node.tree.is_word:
            unmatched[node.key].append(node)
    for node in old:
        twins = [] if node.tree.is_word else unmatched[node.key]
        yield node, twins.pop() if twins else None


def _nodes(tree: Tree) -> list[_Node]:
    """Every node with its span, parents first."""
    found = [_Node(tree, 0)]
    pending: list[tuple[_Node, Iterator[Tree]]] = [(found[0], iter(tree.children))]
    position = 0
    while pending:
        node, children = pending[-1]
        if (child := next(children, None)) is None:
            position += node.tree.is_word
            node.end = position
            pending.pop()
        else:
            found.append(_Node(child, position))
            node.children.append(found[-1])
            pending.append((found[-1], iter(child.children)))
    return found


def _top_phrase(root: _Node) -> _Node:
    only_child = root.children[0] if len(root.children) == 1 else None
    return only_child if root.tree.wrapper is not None and only_child and only_child.is_phrase else root


def _insert(empty: _Node, phrase: _Node) -> None:
    while inner := next((child for child in phrase.children if child.start < empty.start < child.end), None):
        phrase = inner
    phrase.children.insert(sum(child.end <= empty.start for child in phrase.children), empty)
