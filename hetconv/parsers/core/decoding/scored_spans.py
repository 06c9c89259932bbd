"""What a span labeller hands to the decoder."""

from typing import NamedTuple

import numpy as np

from hetconv.learn.kernels import Floats, Ints

#: A logit this far below another is never chosen.
IMPOSSIBLE = 1000.0


class ScoredSpans(NamedTuple):
    """Spans sorted by start and end, with one logit per chain."""

    starts: Ints
    ends: Ints
    logits: Floats
    #: Added to a span's log-odds in the score of a tree, by a model whose spans depend on each other.
    adjustments: Floats | None = None

    def joined(self, other: "ScoredSpans") -> "ScoredSpans":
        """With more spans from the same model."""
        starts, ends = np.append(self.starts, other.starts), np.append(self.ends, other.ends)
        order = np.lexsort((ends, starts))
        spans = ScoredSpans(starts[order], ends[order], np.concatenate([self.logits, other.logits])[order])
        if self.adjustments is None or other.adjustments is None:
            return spans
        return spans._replace(adjustments=np.append(self.adjustments, other.adjustments)[order])
