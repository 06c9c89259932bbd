"""What a forest says: its best trees, how likely each pair is, and what each pair would cost."""

import numpy as np

from hetconv.learn.kernels import Doubles, Floats, Ints, as_int, exact_kernel
from hetconv.parsers.core.decoding.hypergraph import (
    LEFT,
    NEXT,
    NOTHING,
    OPTION,
    RIGHT,
    Hypergraph,
    best_derivations,
)
from hetconv.parsers.dependency.forest import build_forest
from hetconv.parsers.dependency.parts import Parts

#: An edge this far behind the best of its node adds nothing that a float32 would show.
_FAR_BEHIND = 18.0


@exact_kernel
def best_trees(
    parts: Parts,
    arc_scores: Floats,
    pair_scores: Floats,
    starts: Ints,
    ends: Ints,
    single_root: bool,
    trees: Ints,
    scores: Doubles,
) -> None:
    """Set `trees[word, k]` to head - word in the k-th best tree, and `scores[sentence, k]` to its score.

    Where a sentence has fewer trees, the rest is left as it was.
    """
    arc_of = np.full(len(pair_scores), NOTHING, np.int32)
    for arc in range(len(arc_scores)):
        for pair in range(parts.sibling_offsets[arc], parts.sibling_offsets[arc + 1] - 1):
            arc_of[pair] = arc
    for sentence in range(len(starts)):
        root, end = as_int(starts[sentence] - 1), as_int(ends[sentence])
        forest = build_forest(parts, arc_scores, pair_scores, root, end, single_root)
        ranked = best_derivations(forest, trees.shape[1], np.inf)
        for rank in range(len(ranked.scores)):
            scores[sentence, rank] = ranked.scores[rank]
            for place in range(ranked.offsets[rank], ranked.offsets[rank + 1]):
                arc = arc_of[ranked.options[place]]
                if arc != NOTHING:
                    trees[parts.word[arc], rank] = parts.head[arc] - parts.word[arc]


@exact_kernel
def add_marginals(forest: Hypergraph, marginals: Floats) -> float:
    """Add each pair's probability, and return the log-probability of the best tree.

    Sums over derivations are kept relative to each node's best one, so that they stay in range.
    """
    _, edges, node_scores, edge_scores, goal = forest
    inside, shares = np.empty(goal + 1), np.zeros(goal + 1)
    first = 0
    for node in range(goal + 1):
        if node < goal and edges[node + 1, NEXT] != NOTHING:
            continue  # Not the last edge of its node.
        inside[node] = 0
        for edge in range(first, node + 1):
            behind = node_scores[node] - edge_scores[edge]
            if behind < _FAR_BEHIND:
                shares[edge] = np.exp(-behind)
                for side in (LEFT, RIGHT):
                    if edges[edge, side] != NOTHING:
                        shares[edge] *= inside[edges[edge, side]]
                inside[node] += shares[edge]
        first = node + 1

    probabilities = np.zeros(goal + 1)
    probabilities[goal] = 1
    for node in range(goal, -1, -1):
        edge = node if probabilities[node] > 0 else NOTHING
        while edge != NOTHING:
            probability = probabilities[node] * shares[edge] / inside[node]
            marginals[edges[edge, OPTION]] += probability
            for side in (LEFT, RIGHT):
                if edges[edge, side] != NOTHING:
                    probabilities[edges[edge, side]] += probability
            edge = edges[edge, NEXT]
    return -float(np.log(inside[goal]))


@exact_kernel
def find_losses(forest: Hypergraph, losses: Floats) -> None:
    """Lower each pair's loss to how far the best tree that has the pair is behind the best of all."""
    _, edges, node_scores, edge_scores, goal = forest
    node_losses = np.full(goal + 1, np.inf)
    node_losses[goal] = 0
    for node in range(goal, -1, -1):
        edge = node if node_losses[node] < np.inf else NOTHING
        while edge != NOTHING:
            loss = node_losses[node] + (node_scores[node] - edge_scores[edge])
            losses[edges[edge, OPTION]] = min(losses[edges[edge, OPTION]], loss)
            for side in (LEFT, RIGHT):
                if edges[edge, side] != NOTHING:
                    node_losses[edges[edge, side]] = min(node_losses[edges[edge, side]], loss)
            edge = edges[edge, NEXT]
