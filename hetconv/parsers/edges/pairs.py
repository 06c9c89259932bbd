"""Pairs of a node and a phrase that could be its parent, and what is known about each."""

from typing import NamedTuple

import numpy as np

from hetconv.learn.features import NONE, make_items
from hetconv.learn.kernels import Flags, Ints, Records
from hetconv.parsers.core.tree_table import extended
from hetconv.parsers.core.whole_trees import TreeView

#: A phrase is at most this many levels below the one that it shares with the node...
_MAX_DOWN = 6
#: ...and that side of it at most this many sisters away.
_MAX_SISTERS = 12


class Pairs(NamedTuple):
    node: Ints
    phrase: Ints
    #: The children of the lowest phrase over both that hold each of them. NONE if the phrase is above.
    node_side: Ints
    phrase_side: Ints
    #: The categories on the way down to the phrase, as a hash.
    path: Ints

    def select(self, which: Flags | Ints) -> "Pairs":
        return Pairs(*(column[which] for column in self))

    @staticmethod
    def joined(parts: list["Pairs"]) -> "Pairs":
        return Pairs(*map(np.concatenate, zip(*parts, strict=True)))

    @staticmethod
    def with_ancestors(nodes: Ints, ancestors: Ints, path: int) -> "Pairs":
        return Pairs(nodes, ancestors, nodes, np.zeros_like(nodes), np.full_like(nodes, path))


def pairs_with_sisters(view: TreeView) -> Pairs:
    """Each node with its sisters that are phrases, and with the phrases inside those."""
    nodes = view.nodes
    children, rank = _by_family(view)
    phrase = side = children[children >= view.corpus.size]
    path, found = np.ones_like(phrase), []
    for _ in range(_MAX_DOWN):
        path = extended(path, nodes.category[side])
        place = nodes.place[side]
        before = np.minimum(place, _MAX_SISTERS)
        counts = (
            before + 1 + np.minimum(nodes.place[nodes.last_child[nodes.parent[side]]] - place, _MAX_SISTERS)
        )
        own, sister = _runs(children, rank[side] - before, counts)
        found.append(Pairs(sister, phrase[own], sister, side[own], path[own]).select(sister != side[own]))
        goes_on = nodes.parent[nodes.parent[side]] != NONE
        phrase, side, path = phrase[goes_on], nodes.parent[side[goes_on]], path[goes_on]
    return Pairs.joined(found)


def with_children(view: TreeView, pairs: Pairs) -> Pairs:
    """Each pair's phrase with each child of its node."""
    nodes, (children, rank) = view.nodes, _by_family(view)
    last = nodes.last_child[pairs.node]
    counts = np.minimum(nodes.place[last] + (last != NONE), _MAX_SISTERS)
    own, child = _runs(children, rank[nodes.first_child[pairs.node]], counts)
    return pairs.select(own)._replace(node=child)


def _by_family(view: TreeView) -> tuple[Ints, Ints]:
    """The nodes with sisters side by side, and each node's place among them."""
    nodes = view.nodes
    children = np.flatnonzero(nodes.parent != NONE).astype(np.int32)
    children = children[np.lexsort((nodes.place[children], nodes.parent[children]))]
    rank = np.zeros_like(nodes.parent)
    rank[children] = np.arange(len(children))
    return children, rank


def _runs(values: Ints, firsts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """The slices that start at `firsts`, end to end, and before them the number of each value's slice."""
    own = np.repeat(np.arange(len(firsts), dtype=np.int32), counts)
    return own, values[np.arange(len(own)) + (firsts - np.cumsum(counts) + counts)[own]]


def describe_pairs(view: TreeView, pairs: Pairs, **more: np.ndarray) -> Records:
    nodes, head, governor = view.nodes, view.head, view.governor
    node, phrase, node_side, side, path = pairs
    parent, own = nodes.parent[node], view.own_words[0]
    # How the source links the two. The first that holds is the one that counts.
    ties = (
        nodes.parent[governor[node]] == phrase,
        governor[node] == head[phrase],
        head[node] == head[phrase],
        view.dominates(phrase, governor[node]),
        governor[phrase] == head[node],
        view.dominates(node, governor[phrase]),
        governor[phrase] == governor[node],
        governor[governor[phrase]] == governor[node],
    )
    apart = np.where(side == NONE, 0, nodes.place[side] - nodes.place[node_side])
    return make_items(
        node=node,
        phrase=phrase,
        parent=parent,
        grand=nodes.parent[parent],
        side=side,
        node_side=node_side,
        above=nodes.parent[phrase],
        previous=nodes.previous[node],
        next=nodes.next[node],
        last=nodes.last_child[phrase],
        governor_phrase=nodes.parent[governor[node]],
        path=path,
        tie=np.select(ties, range(1, len(ties) + 1), 0).astype(np.int32),
        direction=np.sign(apart),
        apart=np.clip(apart, -4, 4),
        levels=np.clip(view.depth[phrase] - view.depth[parent], -1, 4),
        place=np.minimum(nodes.place[node], 3),
        # Where the node stands to its parent's own word, such as the finite verb.
        field=np.sign(nodes.start[node] - own[parent]) * (own[parent] != NONE),
        is_head=(head[node] == head[parent]).astype(np.int32),
        is_nearest=(nodes.end[phrase] == nodes.end[side]) + 2 * (nodes.start[phrase] == nodes.start[side]),
        children=view.children[phrase],
        sisters=view.children[parent],
        **more,
    )
