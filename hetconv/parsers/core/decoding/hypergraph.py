"""The N best derivations of a hypergraph without cycles."""

import heapq
from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Doubles, Ints, exact_kernel

#: For a missing tail, option or edge.
NOTHING = -1

#: The columns of `Hypergraph.edges`.
LEFT, RIGHT, OPTION, NEXT = range(4)


class Hypergraph(NamedTuple):
    """An edge derives its node from up to two others, and may stand for an option: a span with a label."""

    #: A node's edges are `first_edge[node]`, then each one's NEXT. A node with none needs no deriving.
    first_edge: Ints
    edges: Ints
    #: The score of the best derivation of each node, and of the best that ends with each edge.
    node_scores: Doubles
    edge_scores: Doubles
    goal: int


class RankedTrees(NamedTuple):
    """Tree t has the score `scores[t]` and the options `options[offsets[t]:offsets[t + 1]]`."""

    scores: Doubles
    offsets: Ints
    options: Ints


@exact_kernel
def _next_best_edge(edges: Ints, scores: Doubles, first: int, after: int) -> int:
    """The best of a node's edges that ranks below the edge `after`, which may be NOTHING."""
    best, edge = NOTHING, first
    while edge != NOTHING:
        is_below = after == NOTHING or (scores[edge], edge) < (scores[after], after)
        if is_below and (best == NOTHING or (scores[edge], edge) > (scores[best], best)):
            best = edge
        edge = edges[edge, NEXT]
    return best


@exact_kernel
def best_derivations(graph: Hypergraph, count: int, max_loss: float) -> RankedTrees:
    """Up to `count` derivations of the goal, best first, down to `max_loss` below the best.

    A derivation is made from the top down, taking the best edge of each node. At each node, the choice of
    the next best edge is put by, with the nodes that were still to derive and the options already taken.
    Its loss is exactly how far its best completion falls short, so the least such choice is the next tree.
    """
    first_edge, edges, node_scores, edge_scores, goal = graph
    # Linked lists that the choices share: (node, the rest) and (option, the rest).
    to_derive, taken = [(NOTHING, NOTHING)], [(NOTHING, NOTHING)]
    # (loss, node, edge, nodes to derive, options taken)
    choices = [
        (0.0, goal, _next_best_edge(edges, edge_scores, int(first_edge[goal]), NOTHING), NOTHING, NOTHING)
    ]
    scores, offsets, options = [0.0][:0], [0], [0][:0]
    while choices and len(scores) < count and choices[0][0] < max_loss:
        loss, node, edge, pending, chosen = heapq.heappop(choices)
        while True:
            rival = _next_best_edge(edges, edge_scores, int(first_edge[node]), edge)
            if rival != NOTHING and count > 1:
                heapq.heappush(
                    choices, (loss + (edge_scores[edge] - edge_scores[rival]), node, rival, pending, chosen)
                )
            if edges[edge, OPTION] != NOTHING:
                taken.append((int(edges[edge, OPTION]), chosen))
                chosen = len(taken) - 1
            for side in (LEFT, RIGHT):
                if edges[edge, side] != NOTHING and first_edge[edges[edge, side]] != NOTHING:
                    to_derive.append((int(edges[edge, side]), pending))
                    pending = len(to_derive) - 1
            if pending == NOTHING:
                break
            node, pending = to_derive[pending]
            edge = _next_best_edge(edges, edge_scores, int(first_edge[node]), NOTHING)
        while chosen != NOTHING:
            option, chosen = taken[chosen]
            options.append(option)
        scores.append(node_scores[goal] - loss)
        offsets.append(len(options))
    return RankedTrees(np.array(scores), np.array(offsets, np.int32), np.array(options, np.int32))
