"""A tree with crossing branches as a continuous skeleton and the edges that make it whole, and back."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from hetconv.trees.attributes import PLAIN, Attributes, SecondaryEdge
from hetconv.trees.crossing import has_crossing, raised_with_origins
from hetconv.trees.phrase import Tree, build_tree

#: The parent of what hangs on the virtual root, and of a root that has no wrapper.
ROOT = -1
_WORDLESS = -2


class Edges(NamedTuple):
    """Nodes are numbered from 0: the skeleton's words, and then its `brackets()`."""

    #: For each node, its parent in the whole tree, and the label of the edge to that.
    parents: Sequence[int]
    labels: Sequence[str]
    #: Each is a child, a label and a parent.
    secondary: Sequence[tuple[int, str, int]] = ()


def has_edges(trees: Iterable[Tree]) -> bool:
    """Whether brackets alone cannot say what these trees do."""
    return any(
        has_crossing(tree) or any(node.attributes.edge or node.attributes.secondary for node in tree.nodes())
        for tree in trees
    )


def taken_apart(tree: Tree) -> tuple[Tree, Edges]:
    """The skeleton is `without_crossing(tree)`. Its nodes keep their attributes."""
    skeleton, origins = raised_with_origins(tree)
    nodes, parents = _listed(tree)
    numbers = dict(zip(origins, node_numbers(skeleton), strict=True))
    known = sorted((number, origin) for origin, number in numbers.items() if number >= 0)
    anchored = {nodes[origin].attributes.anchor: number for number, origin in known}
    if tree.wrapper is not None:
        anchored[tree.attributes.anchor] = ROOT
    return skeleton, Edges(
        # A phrase of nothing but raised words and empty elements has no number.
        [max(numbers.get(parents[origin], ROOT), ROOT) for _, origin in known],
        [nodes[origin].attributes.edge for _, origin in known],
        [
            (number, label, anchored[parent])
            for number, origin in known
            for label, parent in nodes[origin].attributes.secondary
            if parent in anchored
        ],
    )


def put_together(skeleton: Tree, edges: Edges) -> Tree:
    """The inverse of `taken_apart`. Empty elements stay in their phrases, with the edges that they have."""
    nodes, parents = _listed(skeleton)
    numbers = node_numbers(skeleton)
    at_number = {number: at for at, number in enumerate(numbers)}
    children: list[list[int]] = [[] for _ in nodes]
    # Sisters are ordered by their first words. An empty element comes just before the next word.
    firsts, words = [0.0] * len(nodes), 0
    for at, (node, number) in enumerate(zip(nodes, numbers, strict=True)):
        if at:
            children[at_number[edges.parents[number]] if number >= 0 else parents[at]].append(at)
        firsts[at] = words - 0.5 * (number == _WORDLESS)
        words += node.is_word
    top_down = [0]
    for at in top_down:
        top_down += children[at]
    for at in reversed(top_down):
        if children[at] and numbers[at] != _WORDLESS:
            children[at].sort(key=firsts.__getitem__)
            firsts[at] = next((firsts[child] for child in children[at] if numbers[child] >= 0), 0)
    ordered, pending = [], [0]
    while pending:
        ordered.append(at := pending.pop())
        pending += children[at][::-1]
    places = [numbers[at] for at in ordered if nodes[at].is_word]
    is_crossing = places != sorted(places)

    secondary: dict[int, list[tuple[str, int]]] = {}
    for child, label, parent in edges.secondary:
        secondary.setdefault(at_number[child], []).append((label, at_number[parent]))
    if anchored := {node.attributes.anchor: at for at, node in enumerate(nodes) if node.attributes.anchor}:
        for at, node in enumerate(nodes):
            for label, anchor in node.attributes.secondary:
                if anchor in anchored and _WORDLESS in (numbers[at], numbers[anchored[anchor]]):
                    secondary.setdefault(at, []).append((label, anchored[anchor]))
    used = {parent for own in secondary.values() for _, parent in own}
    anchors = {at: anchor for anchor, at in enumerate((at for at in ordered if at in used), 1)}
    done: dict[int, Tree] = {}
    for at in reversed(ordered):
        node, number = nodes[at], numbers[at]
        changes = (
            edges.labels[number] if number >= 0 else node.attributes.edge,
            number if is_crossing and node.is_word else None,
            tuple(sorted([SecondaryEdge(label, anchors[parent]) for label, parent in secondary.get(at, ())])),
            anchors.get(at, 0),
        )
        attributes = _bare(*changes) if node.attributes is PLAIN else _changed(node.attributes, *changes)
        done[at] = Tree(node.label, tuple([done[child] for child in children[at]]), node.word, attributes)
    return done[0]


def over_words(tree: Tree, words: Sequence[str], tags: Sequence[str]) -> Tree:
    """The tree's phrases and edges alone, over as many other words."""
    if not has_edges([tree]):
        return build_tree(words, tags, tree.brackets(), tree.wrapper)
    skeleton, edges = taken_apart(tree)
    return put_together(build_tree(words, tags, skeleton.brackets(), tree.wrapper), edges)


def skeleton_parents(skeleton: Tree) -> list[int]:
    """The `parents` of edges that leave the skeleton as it is."""
    numbers = node_numbers(skeleton)
    pairs = sorted(zip(numbers, _listed(skeleton)[1], strict=True))
    return [ROOT if parent == ROOT else numbers[parent] for number, parent in pairs if number >= 0]


def node_numbers(skeleton: Tree) -> list[int]:
    """For each of its `nodes()`, the number that `Edges` give it. It is negative if they give none."""
    nodes, parents = _listed(skeleton)
    has_words = [node.is_word for node in nodes]
    next_word, next_phrase = 0, sum(has_words)
    for at in range(len(nodes) - 1, 0, -1):
        has_words[parents[at]] |= has_words[at]
    numbers = [ROOT] * (skeleton.wrapper is not None)
    for node, is_full in zip(nodes[len(numbers) :], has_words[len(numbers) :], strict=True):
        if not is_full:
            numbers.append(_WORDLESS)
        elif node.word is None:
            numbers.append(next_phrase)
            next_phrase += 1
        else:
            numbers.append(next_word)
            next_word += 1
    return numbers


def phrase_order(edges: Edges, length: int) -> list[int]:
    """For each of the whole tree's `brackets()`, its place among the skeleton's. It has `length` words."""
    children: dict[int, list[int]] = {}
    seen = set()
    # Climbing from each word in turn meets sisters in the order of their first words.
    for node in range(length):
        while node != ROOT and node not in seen:
            seen.add(node)
            children.setdefault(edges.parents[node], []).append(node)
            node = edges.parents[node]
    order, pending = [], children[ROOT][::-1]
    while pending:
        if (node := pending.pop()) >= length:
            order.append(node - length)
            pending += children[node][::-1]
    return order


def _listed(tree: Tree) -> tuple[list[Tree], list[int]]:
    """`tree.nodes()`, and the place of each one's parent among them."""
    nodes: list[Tree] = []
    parents, pending = [], [(tree, ROOT)]
    while pending:
        node, parent = pending.pop()
        if node.children:
            pending += [(child, len(nodes)) for child in node.children[::-1]]
        nodes.append(node)
        parents.append(parent)
    return nodes, parents


def _changed(
    old: Attributes, edge: str, place: int | None, secondary: tuple[SecondaryEdge, ...], anchor: int
) -> Attributes:
    return old.changed(edge=edge, place=place, secondary=secondary, anchor=anchor)


@lru_cache(maxsize=1 << 14)
def _bare(edge: str, place: int | None, secondary: tuple[SecondaryEdge, ...], anchor: int) -> Attributes:
    new = _changed(PLAIN, edge, place, secondary, anchor)
    return PLAIN if new == PLAIN else new
