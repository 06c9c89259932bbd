"""The best trees, and the N best, over scored spans.

A tree is a set of spans that do not cross, each with one label, and its score is the sum of theirs.
Over the words i to k - 1:

    below[i, k]  = the best set within i..k that has no span over all of it
                 = max(cover[i, k - 1],                                   the last word is in no span
                       cover[i, a] + phrase[s]  for each span s = (a, k) with a > i)
    phrase[s]    = below[i, k] + the score of s,  for s = (i, k)
    cover[i, k]  = max(below[i, k], phrase[s]),   and cover[i, i] = 0

The last span of a set decides its case, so every tree has exactly one derivation and N-best lists hold
no duplicates. Only rows i at which a span starts are filled.
"""

import heapq
from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Doubles, Flags, Ints, exact_kernel

_END = -1


class _Chart(NamedTuple):
    below: Doubles
    cover: Doubles
    phrase: Doubles
    #: The spans that end at k are `last_ending[k]`, `next_ending[last_ending[k]]`, and so on to _END.
    last_ending: Ints
    next_ending: Ints


@exact_kernel
def _fill(length: int, starts: Ints, ends: Ints, scores: Doubles) -> _Chart:
    below, cover = np.empty((length, length + 1)), np.empty((length, length + 1))
    phrase = np.zeros(len(starts))
    last_ending, next_ending = np.full(length + 1, _END, np.int32), np.empty(len(starts), np.int32)
    reach = np.zeros(length, np.int32)
    reach[0] = length
    for span in range(len(starts)):
        next_ending[span], last_ending[ends[span]] = last_ending[ends[span]], span
        reach[starts[span]] = max(reach[starts[span]], ends[span])
    for i in range(length - 1, -1, -1):
        cover[i, i] = 0
        for k in range(i + 1, reach[i] + 1):
            best, whole = cover[i, k - 1], _END
            span = last_ending[k]
            while span != _END:
                if starts[span] > i:
                    best = max(best, cover[i, starts[span]] + phrase[span])
                elif starts[span] == i:
                    whole = span
                span = next_ending[span]
            below[i, k] = cover[i, k] = best
            if whole != _END:
                phrase[whole] = best + scores[whole]
                cover[i, k] = max(best, phrase[whole])
    return _Chart(below, cover, phrase, last_ending, next_ending)


@exact_kernel
def best_trees(
    sentence_starts: Ints, sentence_ends: Ints, starts: Ints, ends: Ints, scores: Doubles
) -> Flags:
    """Which spans are in the best tree of their sentence. Spans are distinct, and sorted by start."""
    chosen = np.zeros(len(starts), np.bool_)
    local_starts, local_ends = np.empty_like(starts), np.empty_like(ends)
    end = 0
    for sentence, origin in enumerate(sentence_starts):
        first = end
        while end < len(starts) and starts[end] < sentence_ends[sentence]:
            local_starts[end], local_ends[end] = starts[end] - origin, ends[end] - origin
            end += 1
        length = int(sentence_ends[sentence] - origin)
        chart = _fill(length, local_starts[first:end], local_ends[first:end], scores[first:end])
        pending = [(0, length, chart.cover[0, length])]
        while pending:
            i, k, score = pending.pop()
            while k > i:
                # Find the span, if any, whose case gave this score. One over all of i..k counts only once.
                span = chart.last_ending[k]
                while span != _END:
                    start = int(local_starts[first + span])
                    if (
                        start >= i
                        and not chosen[first + span]
                        and chart.cover[i, start] + chart.phrase[span] == score
                    ):
                        break
                    span = chart.next_ending[span]
                if span == _END:
                    k -= 1
                else:
                    chosen[first + span] = True
                    pending.append((start, k, chart.below[start, k]))
                    k = start
                score = chart.cover[i, k]
    return chosen


class RankedTrees(NamedTuple):
    """Tree t has the score `scores[t]` and the options `options[offsets[t]:offsets[t + 1]]`."""

    scores: Doubles
    offsets: Ints
    options: Ints


@exact_kernel
def n_best_trees(
    length: int,
    starts: Ints,
    ends: Ints,
    option_offsets: Ints,
    option_scores: Doubles,
    count: int,
    max_loss: float,
) -> RankedTrees:
    """The `count` best trees of one sentence, best first, down to `max_loss` below the best.

    Span s may take any one of the options (labels) `option_offsets[s]` to `option_offsets[s + 1] - 1`,
    which are sorted best first. This is A* search from the top of the chart down. A state is a list of
    cells still to derive and a list of options taken; its loss is how far its best completion falls short
    of the best tree. The chart makes that exact, so trees come out in order.
    """
    best_option = np.empty(len(starts))
    for span in range(len(starts)):
        best_option[span] = option_scores[option_offsets[span]]
    chart = _fill(length, starts, ends, best_option)
    # Linked lists that states share. A cell is (i, k, 1 for `cover` or 0 for `below`, the rest).
    cells = [(0, length, 1, _END)]
    taken = [(0, _END)]
    # (loss, newest first among equals, cells, options taken)
    states = [(0.0, 0, 0, _END)]
    serial = 0
    scores, offsets, options = (
        np.empty(count),
        np.zeros(count + 1, np.int32),
        np.empty(2 * length * count, np.int32),
    )
    found, bound = 0, max_loss
    while states and found < count and states[0][0] < max_loss:
        if len(states) > 2 * count:
            # Every state leads to a tree with its own loss, so only the best `count` can matter.
            states = [heapq.heappop(states) for _ in range(count)]
            bound = min(bound, states[-1][0])
        loss, _, to_do, chosen = heapq.heappop(states)
        if to_do == _END:
            used = offsets[found]
            while chosen != _END:
                options[used], chosen = taken[chosen]
                used += 1
            scores[found], offsets[found + 1] = chart.cover[0, length] - loss, used
            found += 1
            continue
        i, k, may_be_whole, rest = cells[to_do]
        best = chart.cover[i, k] if may_be_whole else chart.below[i, k]
        if k - 1 > i:
            cells.append((i, k - 1, 1, rest))
        serial -= 1
        after_word = len(cells) - 1 if k - 1 > i else rest
        heapq.heappush(states, (loss + (best - chart.cover[i, k - 1]), serial, after_word, chosen))
        span = chart.last_ending[k]
        while span != _END:
            start = int(starts[span])
            if start > i or (start == i and may_be_whole):
                span_loss = loss + (best - (chart.cover[i, start] + chart.phrase[span]))
                if span_loss > bound:
                    span = chart.next_ending[span]
                    continue
                if start > i:
                    cells.append((i, start, 1, rest))
                cells.append((start, k, 0, len(cells) - 1 if start > i else rest))
                for option in range(option_offsets[span], option_offsets[span + 1]):
                    taken.append((option, chosen))
                    serial -= 1
                    option_loss = span_loss + (best_option[span] - option_scores[option])
                    heapq.heappush(states, (option_loss, serial, len(cells) - 1, len(taken) - 1))
            span = chart.next_ending[span]
    return RankedTrees(scores[:found], offsets[: found + 1], options[: offsets[found]])
