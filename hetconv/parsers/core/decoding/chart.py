"""The best tree over scored spans.

A tree is a set of spans that do not cross, each with one label, and its score is the sum of theirs.
Over the words i to k - 1:

    below[i, k]  = the best set within i..k that has no span over all of it
                 = max(cover[i, k - 1],                                   the last word is in no span
                       cover[i, a] + phrase[s]  for each span s = (a, k) with a > i)
    phrase[s]    = below[i, k] + the score of s,  for s = (i, k)
    cover[i, k]  = max(below[i, k], phrase[s]),   and cover[i, i] = 0

The last span of a set decides its case, so every tree has exactly one derivation.
Only rows i at which a span starts are filled.
"""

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
