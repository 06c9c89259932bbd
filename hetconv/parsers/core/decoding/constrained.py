"""Rescores one sentence's spans so that every tree over them meets an annotator's constraints."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hetconv.learn.kernels import Flags
from hetconv.parsers.core.chains import Chain
from hetconv.parsers.core.decoding.scored_spans import IMPOSSIBLE, ScoredSpans
from hetconv.trees.constraints import Constraints, Settled, category
from hetconv.trees.labels import parse_label

#: How far below its span's best class a chain starts that the target never has.
_NEW_CHAIN_PENALTY = 8.0


def constrain(
    spans: ScoredSpans, chains: Sequence[Chain], constraints: Constraints, settled: Settled, origin: int
) -> tuple[ScoredSpans, tuple[Chain, ...]]:
    """The new scores, and the chains that their columns stand for.

    `spans` must hold every required span. `origin` is the row of the sentence's first word.
    """
    starts, ends = spans.starts - origin, spans.ends - origin
    rows = {span: row for row, span in enumerate(zip(starts.tolist(), ends.tolist(), strict=True))}
    needed: defaultdict[int, list[str]] = defaultdict(list)
    for bracket in constraints.required:
        needed[rows[bracket.start, bracket.end]] += [category(bracket)] if bracket.label else []
    exact = {
        rows[span]: [parse_label(each).category for each in labels] for span, labels in settled.chains.items()
    }
    needed |= exact

    chains = tuple(dict.fromkeys([*chains, *map(tuple, needed.values())]))
    logits = np.pad(
        spans.logits, ((0, 0), (0, len(chains) - spans.logits.shape[1])), constant_values=-2 * IMPOSSIBLE
    )
    ruled_out = np.zeros(logits.shape, np.bool_)
    for row, categories in needed.items():
        if (own := chains.index(tuple(categories))) >= spans.logits.shape[1]:
            logits[row, own] = logits[row].max() - _NEW_CHAIN_PENALTY
        ruled_out[row] |= [not chain or not set(categories) <= set(chain) for chain in chains]
        if row in exact:
            ruled_out[row] |= np.arange(len(chains)) != own
        ruled_out[_crossing(starts, ends, row), 1:] = True
    for gap in settled.gaps:
        ruled_out[[row for span, row in rows.items() if gap.is_under(*span)], 1:] = True
    for bracket in constraints.forbidden:
        if (bracket.start, bracket.end) in rows:
            holds = [category(bracket) in chain if bracket.label else bool(chain) for chain in chains]
            ruled_out[rows[bracket.start, bracket.end]] |= holds

    logits[ruled_out] -= IMPOSSIBLE
    return spans._replace(logits=logits), chains


def _crossing(starts: np.ndarray, ends: np.ndarray, row: int) -> Flags:
    start, end = starts[row], ends[row]
    crossing: Flags = ((starts < start) & (start < ends) & (ends < end)) | (
        (start < starts) & (starts < end) & (end < ends)
    )
    return crossing
