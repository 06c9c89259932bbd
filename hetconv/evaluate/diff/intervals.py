"""How far a score, or the gap between two, could move with other sentences of the same kind."""

from collections.abc import Sequence

import numpy as np

from hetconv.evaluate.significance import Share

RESAMPLES = 2000
_CHUNK_CELLS = 1 << 20


def confidence_interval(
    shares: Sequence[Share], minus: Sequence[Share] | None = None, *, seed: int = 0
) -> tuple[float, float]:
    """The 95% bootstrap interval over sentences, in percent. With `minus`, that of the paired difference."""
    table = np.array(shares) if minus is None else np.hstack([np.array(shares), np.array(minus)])
    # Many sentences have the same counts, so drawing how often each kind comes is much quicker.
    kinds, sizes = np.unique(table, axis=0, return_counts=True)
    rng, chunk, scores = np.random.default_rng(seed), max(_CHUNK_CELLS // len(kinds), 1), []
    for done in range(0, RESAMPLES, chunk):
        totals = rng.multinomial(len(table), sizes / len(table), min(chunk, RESAMPLES - done)) @ kinds
        ratios = 100 * totals[:, ::2] / np.maximum(totals[:, 1::2], 1)
        scores.append(ratios[:, 0] if minus is None else ratios[:, 0] - ratios[:, 1])
    low, high = np.percentile(np.concatenate(scores), [2.5, 97.5]).tolist()
    return low, high
