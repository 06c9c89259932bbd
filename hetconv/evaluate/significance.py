"""Paired, two-sided tests of whether two systems differ on the same sentences."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from hetconv.errors import HetconvError
from hetconv.evaluate.brackets import BracketCounts, BracketScores
from hetconv.evaluate.dependencies import DependencyScores
from hetconv.evaluate.ratio import percent

SHUFFLES = 10_000

#: One sentence's part of a score: the corpus's is the sum of the first numbers over that of the second.
Share = tuple[int, int]

_CHUNK_CELLS = 1 << 20
#: A shuffle that equals the observed difference counts, whatever its rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Comparison:
    """The two scores and their difference are in percent."""

    test: float
    other: float
    difference: float
    #: How many sentences score higher in test, lower, and the same.
    better: int
    worse: int
    tied: int
    p_randomisation: float
    p_sign: float


def compare_brackets(
    test: BracketScores, other: BracketScores, *, shuffles: int = SHUFFLES, seed: int = 0
) -> Comparison:
    """Compare F1."""
    first, second = (f1_shares(sentence.counts for sentence in one.sentences) for one in (test, other))
    return compare(first, second, shuffles=shuffles, seed=seed)


def compare_dependencies(
    test: DependencyScores,
    other: DependencyScores,
    *,
    labelled: bool = False,
    shuffles: int = SHUFFLES,
    seed: int = 0,
) -> Comparison:
    """Compare UAS, or LAS if `labelled`."""
    first, second = (
        [
            (one.right_heads_and_relations if labelled else one.right_heads, one.words)
            for one in both.sentences
        ]
        for both in (test, other)
    )
    return compare(first, second, shuffles=shuffles, seed=seed)


def f1_shares(sentences: Iterable[BracketCounts]) -> list[Share]:
    return [(2 * counts.matched, counts.gold + counts.test) for counts in sentences]


def compare(
    test: Sequence[Share], other: Sequence[Share], *, shuffles: int = SHUFFLES, seed: int = 0
) -> Comparison:
    if len(test) != len(other):
        raise HetconvError(f"A paired test needs the same sentences, not {len(test)} and {len(other)}.")
    if shuffles < 1 or seed < 0:
        raise HetconvError("The number of shuffles must be 1 or more, and the seed 0 or more.")
    first, second = (np.array(shares, np.int64).reshape(-1, 2) for shares in (test, other))
    scores = [percent(*shares.sum(axis=0).tolist()) for shares in (first, second)]
    # A sentence with nothing to get right has no errors.
    mine, theirs = (np.where(shares[:, 1:] == 0, 1, shares) for shares in (first, second))
    lead = mine[:, 0] * theirs[:, 1] - theirs[:, 0] * mine[:, 1]
    better, worse = int((lead > 0).sum()), int((lead < 0).sum())
    return Comparison(
        test=scores[0],
        other=scores[1],
        difference=scores[0] - scores[1],
        better=better,
        worse=worse,
        tied=len(lead) - better - worse,
        p_randomisation=_randomisation_test(first, second, shuffles, seed),
        p_sign=sign_test(better, worse),
    )


def sign_test(better: int, worse: int) -> float:
    """The exact chance that as many tosses of a fair coin split at least this unevenly."""
    tosses, ways, tail = better + worse, 1, 0
    for heads in range(min(better, worse) + 1):
        tail += ways
        ways = ways * (tosses - heads) // (heads + 1)
    return min(1.0, 2 * tail / (1 << tosses))


def _randomisation_test(first: np.ndarray, second: np.ndarray, shuffles: int, seed: int) -> float:
    """Swap each sentence's two results with even odds. How often is the gap as wide as it really is?"""
    totals = first.sum(axis=0), second.sum(axis=0)
    changes = (second - first)[(first != second).any(axis=1)].astype(np.float64)

    def gaps(moved: np.ndarray) -> np.ndarray:
        one, two = totals[0] + moved, totals[1] - moved
        return np.asarray(abs(one[:, 0] / np.maximum(one[:, 1], 1) - two[:, 0] / np.maximum(two[:, 1], 1)))

    observed, rng = gaps(np.zeros((1, 2)))[0], np.random.default_rng(seed)
    chunk, as_wide = max(_CHUNK_CELLS // max(len(changes), 1), 1), 0
    for done in range(0, shuffles, chunk):
        swaps = rng.integers(0, 2, (min(chunk, shuffles - done), len(changes)), np.uint8)
        as_wide += int((gaps(swaps @ changes) >= observed - _ROUNDING).sum())
    # The real assignment is one of the possible ones, so p is never 0.
    return (as_wide + 1) / (shuffles + 1)
