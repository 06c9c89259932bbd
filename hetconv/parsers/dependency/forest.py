"""All projective trees over a sentence's candidate arcs, as a hypergraph with one derivation for each.

This is Koo and Collins's (2010) chart for siblings and grandchildren. With a = g -> h an arc, and s and m
arcs from h on one side, s nearer than m:

    between[s, m] = sibling(s, m) + whole[s, r] + whole[m, the word after r]      for each r
    between[-, m] = sibling(-, m) + whole[m, the word next to h]
    linked[a, m]  = grandchild(a, m) + (between[-, m]  or  linked[a, s] + between[s, m])
    whole[a, e]   = sibling(m, -) + linked[a, m] + whole[m, e]     h's dependents cover the words up to e
    whole[a, h]   = grandchild(a, -)

An edge's option is its pair. An arc's own score goes with the sibling pair in which it is the outer one.
"""

import numpy as np

from hetconv.learn.kernels import Doubles, Floats, Ints, as_int, exact_kernel, inner_kernel
from hetconv.parsers.core.decoding import hypergraph
from hetconv.parsers.core.decoding.hypergraph import NEXT, NOTHING, OPTION, Hypergraph
from hetconv.parsers.dependency.parts import LEFT, RIGHT, Parts

_TAIL, _OTHER_TAIL = hypergraph.LEFT, hypergraph.RIGHT


@exact_kernel
def build_forest(
    parts: Parts, arc_scores: Floats, pair_scores: Floats, root: int, end: int, single_root: bool
) -> Hypergraph:
    """The forest of the words from `root + 1` to `end - 1`. A node comes after those that derive it.

    A node's edges are consecutive, and its number is that of its last edge.
    """
    word, head_of, fan, incoming, incoming_offsets, siblings, grands = parts
    first_arc, end_arc = fan[2 * root - 2], fan[2 * end]
    # A span's edge is a gap: left of word e for the left side, and right of it for the right.
    whole = np.full((end_arc - first_arc, end - root + 1), NOTHING, np.int32)
    first_sibling, first_grand = siblings[first_arc], grands[first_arc]
    between = np.full(siblings[end_arc] - first_sibling, NOTHING, np.int32)
    linked = np.full(grands[end_arc] - first_grand, NOTHING, np.int32)
    edges = np.empty((_most_edges(parts, first_arc, end_arc, root, end), 4), np.int32)
    count = 0

    for width in range(end - root):
        for head in range(root, end):
            for side in (LEFT, RIGHT):
                step = 2 * side - 1
                edge = head + step * width
                if not (root < edge < end or width == 0):
                    continue
                first = reached = fan[2 * head + side]
                while reached < fan[2 * head + side + 1] and abs(word[reached] - head) <= width:
                    reached += 1
                if width > 0 and reached == first:
                    continue
                outer = reached - 1
                ends_here = width > 0 and word[outer] == edge
                inner_end = first if single_root and head == root else outer

                if ends_here:
                    pair = siblings[outer]
                    tail = whole[outer - first_arc, head + side - root]
                    if tail != NOTHING:
                        count = _add(edges, count, NOTHING, tail, NOTHING, pair)
                        between[pair - first_sibling] = count - 1
                    for inner in range(first, inner_end):
                        pair, node = siblings[outer] + inner - first + 1, NOTHING
                        for gap in range(
                            min(word[inner], edge) + 1 - root, max(word[inner], edge) + 1 - root
                        ):
                            tail, other = whole[inner - first_arc, gap], whole[outer - first_arc, gap]
                            if tail != NOTHING and other != NOTHING:
                                count = _add(edges, count, node, tail, other, pair)
                                node = count - 1
                        between[pair - first_sibling] = node

                for place in range(incoming_offsets[head], incoming_offsets[head + 1]):
                    above = incoming[place]
                    if 0 < step * (head_of[above] - head) <= width:
                        continue  # The span would cover the head's own head.
                    links = grands[above] - fan[2 * head] - first_grand
                    if ends_here:
                        pair, node = links + outer + first_grand, NOTHING
                        for inner in range(first - 1, inner_end):
                            tail = between[siblings[outer] + inner - first + 1 - first_sibling]
                            other = linked[links + inner] if inner >= first else NOTHING
                            if tail != NOTHING and (other != NOTHING or inner < first):
                                count = _add(edges, count, node, tail, other, pair)
                                node = count - 1
                        linked[links + outer] = node
                    node = NOTHING
                    if width == 0:
                        count = _add(edges, count, node, NOTHING, NOTHING, grands[above + 1] - 2 + side)
                        node = count - 1
                    for last in range(first, reached):
                        tail, other = linked[links + last], whole[last - first_arc, edge + side - root]
                        if tail != NOTHING and other != NOTHING:
                            count = _add(edges, count, node, tail, other, siblings[last + 1] - 1)
                            node = count - 1
                    whole[above - first_arc, edge + side - root] = node

    scores = _pair_totals(parts, arc_scores, pair_scores, first_arc, end_arc)
    node_scores, edge_scores = np.empty(count), np.empty(count)
    for number in range(count):
        pair = edges[number, OPTION]
        is_sibling = pair < siblings[-1]
        score = scores[pair - first_sibling] if is_sibling else np.float64(pair_scores[pair])
        for tail_side in (_TAIL, _OTHER_TAIL):
            if edges[number, tail_side] != NOTHING:
                score += node_scores[edges[number, tail_side]]
        edge_scores[number] = score
        node_scores[number] = score if edges[number, NEXT] == NOTHING else max(score, node_scores[number - 1])
    goal = as_int(whole[0, end - root])
    return Hypergraph(np.arange(count, dtype=np.int32), edges[:count], node_scores, edge_scores, goal)


@inner_kernel
def _add(edges: Ints, count: int, previous: int, tail: int, other_tail: int, pair: int) -> int:
    edges[count, _TAIL], edges[count, _OTHER_TAIL] = tail, other_tail
    edges[count, OPTION], edges[count, NEXT] = pair, previous
    return count + 1


@exact_kernel
def _pair_totals(
    parts: Parts, arc_scores: Floats, pair_scores: Floats, first_arc: int, end_arc: int
) -> Doubles:
    """The scores of these arcs' sibling pairs, with each arc's own added where it is the outer one."""
    first = parts.sibling_offsets[first_arc]
    totals = np.empty(parts.sibling_offsets[end_arc] - first)
    for arc in range(first_arc, end_arc):
        last = parts.sibling_offsets[arc + 1] - 1
        for pair in range(parts.sibling_offsets[arc], last):
            totals[pair - first] = np.float64(pair_scores[pair]) + arc_scores[arc]
        totals[last - first] = pair_scores[last]
    return totals


@exact_kernel
def _most_edges(parts: Parts, first_arc: int, end_arc: int, root: int, end: int) -> int:
    total = 0
    for arc in range(first_arc, end_arc):
        word, head = parts.word[arc], parts.head[arc]
        inner = parts.sibling_offsets[arc + 1] - parts.sibling_offsets[arc] - 1
        above = parts.incoming_offsets[head + 1] - parts.incoming_offsets[head]
        beyond = end - word if word > head else word - root
        total += 2 + inner * abs(word - head) + above * (inner + beyond)
    return total
