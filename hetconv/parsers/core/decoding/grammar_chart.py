"""The trees over scored spans as a hypergraph, in which a Markov grammar scores each phrase's children too.

An item (i, k, f, q) is a run of children over the words i to k - 1 that leads the grammar from the first
state f to the state q. A child is a word or an option, which is a span with a chain of categories:

    item(i, k, f, next[q, c]) = item(i, a, f, q) + rule[q, c] + child c over a..k
    option over i..k          = item(i, k, its first state, q) + rule[q, CLOSE] + its own score

Chains are whole, so an option's only child is never another option. The grammar is deterministic, so each
tree has one derivation.
"""

from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Doubles, Flags, Floats, Ints, exact_kernel
from hetconv.parsers.core.decoding.grammar import CLOSE, SENTENCE
from hetconv.parsers.core.decoding.hypergraph import (
    LEFT,
    NEXT,
    NOTHING,
    OPTION,
    RIGHT,
    Hypergraph,
    best_derivations,
)

_FIRST_SIZE = 1 << 13
_BATCH_SIZE = 1 << 19


class Options(NamedTuple):
    """One sentence's labelled spans, in any order."""

    starts: Ints
    ends: Ints
    #: The symbol that the phrase above sees, and the state in which the option's own children start.
    symbols: Ints
    first_states: Ints
    scores: Doubles


def build_chart(
    tags: Ints, options: Options, next_states: Ints, rules: Floats, max_size: float = np.inf
) -> Hypergraph:
    """`tags` are the words' symbols, and `rules` the score of each symbol in each state.

    A chart that would need more than about `max_size` edges is left unfinished: its goal is NOTHING.
    """
    size = _FIRST_SIZE
    while (graph := _build(tags, options, next_states, rules, size + len(options.starts))).goal == NOTHING:
        size *= 4
        if size > max_size:
            break
    return graph


@exact_kernel
def best_options(
    tags: Ints,
    starts: Ints,
    ends: Ints,
    bounds: np.ndarray,
    options: Options,
    next_states: Ints,
    rules: Floats,
) -> tuple[Doubles, Flags]:
    """Each sentence's best score, and which options make these trees. A chart that is too large scores -inf.

    Sentence s has the rows `starts[s]` to `ends[s] - 1`, and the options `bounds[s]` to `bounds[s + 1] - 1`.
    """
    scores, is_taken = np.full(len(starts), -np.inf), np.zeros(len(options.starts), np.bool_)
    for sentence in range(len(starts)):
        a, b = bounds[sentence], bounds[sentence + 1]
        own = Options(
            options.starts[a:b],
            options.ends[a:b],
            options.symbols[a:b],
            options.first_states[a:b],
            options.scores[a:b],
        )
        size = _FIRST_SIZE
        while True:
            graph = _build(tags[starts[sentence] : ends[sentence]], own, next_states, rules, size + b - a)
            size *= 4
            if graph.goal != NOTHING or size > _BATCH_SIZE:
                break
        if graph.goal == NOTHING:
            break
        best = best_derivations(graph, 1, np.inf)
        scores[sentence] = best.scores[0]
        for option in best.options:
            is_taken[a + option] = True
    return scores, is_taken


@exact_kernel
def _build(tags: Ints, options: Options, next_states: Ints, rules: Floats, size: int) -> Hypergraph:
    """Gives up, with no goal, beyond `size` nodes or edges. The first nodes are the options."""
    length, starts, ends, count = len(tags), options.starts, options.ends, len(options.starts)
    first_edge, node_scores = np.empty(size, np.int32), np.empty(size)
    edges, edge_scores = np.empty((size, 4), np.int32), np.empty(size)
    state, owner = np.empty(size, np.int32), np.empty(size, np.int32)
    first_edge[: count + 1], node_scores[: count + 1] = NOTHING, -np.inf
    goal, nodes, used = count, count + 1, 0

    def derive(node: int, edge: int, left: int, right: int, option: int, score: float) -> None:
        edges[edge, LEFT], edges[edge, RIGHT], edges[edge, OPTION] = left, right, option
        edges[edge, NEXT], first_edge[node] = first_edge[node], edge
        edge_scores[edge], node_scores[node] = score, max(node_scores[node], score)

    # The options that end at k, with those that start latest first.
    by_end = np.argsort(ends.astype(np.int64) * (length + 1) - starts)
    ending = np.searchsorted(ends[by_end], np.arange(length + 2))
    # Of the current start: how far each first state reaches, and the first item of each end.
    reach, items = np.zeros(len(rules), np.int32), np.empty(length + 2, np.int64)
    latest = np.full(len(rules), NOTHING, np.int64)
    for i in range(length - 1, -1, -1):
        items[i], furthest = nodes, 0
        for option in range(count + (i == 0)):
            if option == count or starts[option] == i:
                first, end = (
                    (SENTENCE, length) if option == count else (options.first_states[option], ends[option])
                )
                if reach[first] == 0:
                    if nodes == size:
                        return Hypergraph(first_edge, edges, node_scores, edge_scores, NOTHING)
                    first_edge[nodes], node_scores[nodes], state[nodes], owner[nodes] = (
                        NOTHING,
                        0,
                        first,
                        first,
                    )
                    nodes += 1
                reach[first], furthest = max(reach[first], end), max(furthest, end)
        items[i + 1] = nodes
        for k in range(i + 1, furthest + 1):
            mergeable, closed_until = nodes, NOTHING
            for place in range(ending[k] - 1, ending[k + 1]):
                child = NOTHING if place < ending[k] else by_end[place]
                start, symbol = (
                    (k - 1, tags[k - 1]) if child == NOTHING else (starts[child], options.symbols[child])
                )
                if start < i:
                    break
                if used + 2 * (nodes - items[i]) >= size or nodes + nodes - items[i] >= size:
                    return Hypergraph(first_edge, edges, node_scores, edge_scores, NOTHING)
                if start == i and child != NOTHING:
                    # Close this option from the items so far. Items that it begins are kept apart from those.
                    if closed_until == NOTHING:
                        mergeable = closed_until = nodes
                    for item in range(items[k], closed_until):
                        if owner[item] == options.first_states[child]:
                            score = node_scores[item] + rules[state[item], CLOSE] + options.scores[child]
                            derive(child, used, item, NOTHING, child, score)
                            used += 1
                for item in range(items[start], items[start + 1]):
                    if reach[owner[item]] < k + (start == i and child != NOTHING and owner[item] != SENTENCE):
                        continue
                    after = next_states[state[item], symbol]
                    node = latest[after]
                    if node < mergeable or owner[node] != owner[item]:
                        node = latest[after] = nodes
                        first_edge[node], node_scores[node], state[node], owner[node] = (
                            NOTHING,
                            -np.inf,
                            after,
                            owner[item],
                        )
                        nodes += 1
                    score = node_scores[item] + rules[state[item], symbol]
                    derive(
                        node,
                        used,
                        item,
                        child,
                        NOTHING,
                        score if child == NOTHING else score + node_scores[child],
                    )
                    used += 1
            items[k + 1] = nodes
        for item in range(items[i], items[i + 1]):
            reach[owner[item]] = 0
    if used + nodes - items[length] >= size:
        return Hypergraph(first_edge, edges, node_scores, edge_scores, NOTHING)
    for item in range(items[length], nodes):
        if owner[item] == SENTENCE:
            derive(goal, used, item, NOTHING, NOTHING, node_scores[item] + rules[state[item], CLOSE])
            used += 1
    return Hypergraph(first_edge, edges, node_scores, edge_scores, goal)
