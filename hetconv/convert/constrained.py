"""Rescores one sentence's spans so that every tree over them meets an annotator's constraints."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hetconv.convert.phrase_model import IMPOSSIBLE
from hetconv.learn.kernels import Flags, Floats
from hetconv.learn.network import softmax
from hetconv.parsers.chains import NO_PHRASE, Chain
from hetconv.parsers.span_labeller import ScoredSpans
from hetconv.trees.constraints import Constraints, category

#: How far below its span's best class a chain starts that the target never has.
_NEW_CHAIN_PENALTY = 8.0
#: The share of a ruled-out phrase's probability that its rivals inherit.
_INHERITED = 0.9


def constrain(
    spans: ScoredSpans, chains: Sequence[Chain], constraints: Constraints, origin: int
) -> tuple[ScoredSpans, list[Chain]]:
    """The new scores, and the chains that their columns stand for.

    `spans` must hold every required span. `origin` is the row of the sentence's first word.
    """
    starts, ends = spans.starts - origin, spans.ends - origin
    rows = {span: row for row, span in enumerate(zip(starts.tolist(), ends.tolist(), strict=True))}
    needed: defaultdict[int, list[str]] = defaultdict(list)
    for bracket in constraints.required:
        needed[rows[bracket.start, bracket.end]] += [category(bracket)] if bracket.label else []

    chains = list(dict.fromkeys([*chains, *map(tuple, needed.values())]))
    logits = np.pad(
        spans.logits, ((0, 0), (0, len(chains) - spans.logits.shape[1])), constant_values=-2 * IMPOSSIBLE
    )
    ruled_out = np.zeros(logits.shape, np.bool_)
    for row, categories in needed.items():
        if (own := chains.index(tuple(categories))) >= spans.logits.shape[1]:
            logits[row, own] = logits[row].max() - _NEW_CHAIN_PENALTY
        ruled_out[row] |= [not chain or not set(categories) <= set(chain) for chain in chains]
        ruled_out[_crossing(starts, ends, row), 1:] = True
    for bracket in constraints.forbidden:
        if (bracket.start, bracket.end) in rows:
            holds = [category(bracket) in chain if bracket.label else bool(chain) for chain in chains]
            ruled_out[rows[bracket.start, bracket.end]] |= holds

    _favour_rivals(starts, ends, logits, ruled_out)
    logits[ruled_out] -= IMPOSSIBLE
    return spans._replace(logits=logits), chains


def _crossing(starts: np.ndarray, ends: np.ndarray, row: int) -> Flags:
    start, end = starts[row], ends[row]
    crossing: Flags = ((starts < start) & (start < ends) & (ends < end)) | (
        (start < starts) & (starts < end) & (end < ends)
    )
    return crossing


def _favour_rivals(starts: np.ndarray, ends: np.ndarray, logits: Floats, ruled_out: Flags) -> None:
    """Spans are scored one by one, so ruling out a phrase would by itself leave a hole in the tree.

    If phrases r and s cross, they exclude each other, and P(s | not r) = P(s) / (1 - P(r)).
    """
    probabilities = softmax(logits)
    lost = (probabilities * ruled_out)[:, 1:].sum(axis=1)
    inherited = np.zeros(len(logits))
    for row in np.flatnonzero(lost > 0.01).tolist():
        rivals = _crossing(starts, ends, row)
        inherited[rivals] = np.maximum(inherited[rivals], lost[row])
    is_phrase = 1 - probabilities[:, NO_PHRASE].astype(np.float64)
    raised = np.minimum(is_phrase / (1 - _INHERITED * inherited), np.maximum(is_phrase, 0.95))
    rivals = (inherited > 0) & (is_phrase > 0) & (is_phrase < 0.95)
    logits[rivals, NO_PHRASE] -= _log_odds(raised[rivals]) - _log_odds(is_phrase[rivals])


def _log_odds(probabilities: np.ndarray) -> np.ndarray:
    odds: np.ndarray = np.log(probabilities) - np.log1p(-probabilities)
    return odds
