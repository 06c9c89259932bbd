"""How likely each span is to be a phrase, when a tree's probability is proportional to exp(its score).

These are the recurrences of `chart.py` over all spans, with log-sum-exp for max. The outside pass runs
them backwards, sharing out each cell's probability among the cases that made it.
"""

import numpy as np

from hetconv.learn.kernels import Doubles, Floats, Ints, kernel

#: A case this much less likely than its cell, in logarithms, is not worth an exp().
_CUTOFF = -18.0
_NEGLIGIBLE = 1e-8


def span_count(lengths: Ints) -> int:
    return int((lengths.astype(np.int64) * (lengths + 1) // 2).sum())


@kernel
def span_marginals(lengths: Ints, scores: Floats, marginals: Floats) -> Doubles:
    """Fill `marginals`, and return each sentence's log partition function.

    `scores` and `marginals` hold every span of every sentence, sorted by start and then by end.
    """
    log_totals = np.empty(len(lengths))
    first = 0
    for sentence, length in enumerate(lengths):
        below, cover = np.empty((length, length + 1)), np.empty((length, length + 1))
        # Indexed [end, start], so that the inner loops run along rows.
        phrase = np.empty((length + 1, length))
        end = first + length * (length + 1) // 2
        span = end
        for i in range(length - 1, -1, -1):
            span -= length - i
            cover[i, i] = 0
            for k in range(i + 1, length + 1):
                highest = cover[i, k - 1]
                for a in range(i + 1, k):
                    highest = max(highest, cover[i, a] + phrase[k, a])
                total = np.exp(cover[i, k - 1] - highest)
                for a in range(i + 1, k):
                    share = cover[i, a] + phrase[k, a] - highest
                    if share > _CUTOFF:
                        total += np.exp(share)
                score = scores[span + k - i - 1]
                below[i, k] = highest + np.log(total)
                phrase[k, i] = below[i, k] + score
                cover[i, k] = below[i, k] + max(score, 0) + np.log1p(np.exp(-abs(score)))
        log_totals[sentence] = cover[0, length]

        uses_phrase, uses_cover = np.zeros((length + 1, length)), np.zeros((length, length + 1))
        uses_cover[0, length] = 1
        for i in range(length):
            for k in range(length, i, -1):
                uses_below = uses_cover[i, k] + uses_phrase[k, i]
                marginals[span + k - i - 1] = 0
                if uses_below < _NEGLIGIBLE:
                    continue
                as_whole = uses_cover[i, k] * np.exp(phrase[k, i] - cover[i, k])
                marginals[span + k - i - 1] = uses_phrase[k, i] + as_whole
                uses_cover[i, k - 1] += uses_below * np.exp(cover[i, k - 1] - below[i, k])
                for a in range(i + 1, k):
                    share = cover[i, a] + phrase[k, a] - below[i, k]
                    if share > _CUTOFF:
                        uses = uses_below * np.exp(share)
                        uses_cover[i, a] += uses
                        uses_phrase[k, a] += uses
            span += length - i
        first = end
    return log_totals
