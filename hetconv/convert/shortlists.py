"""N-best lists cut down to what selection can ever choose, so that any lambda and N can be tried at once.

A list is sorted by probability. So a candidate can win only if it agrees better with the source than all
before it: it is on the Pareto front. The others matter only through their scores, which shape the softmax.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hetconv.convert.conversion import Conversion
from hetconv.convert.selection import list_probabilities, select
from hetconv.learn.kernels import Doubles, Ints

#: The rank of a parser's single best tree where a tie has put another at the top of the list.
_UNLISTED = 0


class Shortlist(NamedTuple):
    """One sentence's list."""

    scores: Doubles
    #: The first is what the parser gives when it makes no list. The rest are in the order of the list.
    candidates: Sequence[Conversion]
    ranks: Sequence[int]

    @staticmethod
    def of(scores: Doubles, alone: Conversion, listed: Sequence[Conversion]) -> Shortlist:
        ranks = [conversion.rank for conversion in listed]
        if alone == listed[0]:
            return Shortlist(scores, listed, ranks)
        return Shortlist(scores, [alone, *listed], [_UNLISTED, *ranks])


def pareto_front(agreements: Doubles, offsets: Ints) -> Ints:
    """The places of the candidates that agree better than all before them in their list."""
    record = np.concatenate([np.maximum.accumulate(agreements[a:b]) for a, b in pairwise(offsets)])
    is_new = np.diff(record, prepend=0) > 0
    is_new[offsets[:-1]] = True
    return np.flatnonzero(is_new).astype(np.int32)


@dataclass(frozen=True, eq=False)
class Shortlists:
    """The figures of many sentences' lists, without trees. Candidates on the front are numbered from 0."""

    #: Of the whole lists. Sentence s has `scores[offsets[s]:offsets[s + 1]]`.
    scores: Doubles
    offsets: Ints
    doubts: Doubles
    #: Sentence s has the candidates `firsts[s]` to `firsts[s + 1] - 1`.
    firsts: Ints
    ranks: Ints
    agreements: Doubles

    @staticmethod
    def of(lists: Iterable[Shortlist]) -> Shortlists:
        scores, doubts, firsts, ranks, agreements = [], [], [0], list[int](), list[float | None]()
        for one in lists:
            scores.append(one.scores)
            doubts.append(one.candidates[0].doubt)
            ranks += one.ranks
            agreements += (candidate.agreement for candidate in one.candidates)
            firsts.append(len(ranks))
        return Shortlists(
            np.concatenate(scores),
            np.cumsum([0, *map(len, scores)], dtype=np.int32),
            np.array(doubts),
            np.array(firsts, np.int32),
            np.array(ranks, np.int32),
            np.array(agreements, np.float64),
        )

    def ranks_of(self, candidates: Ints) -> Ints:
        """As a conversion reports them."""
        return np.maximum(self.ranks[candidates], 1)

    def choose(self, lambdas: Sequence[float], n_best: int) -> list[Ints]:
        """For each lambda, the candidate of each sentence that `Converter.convert` gives.

        `n_best` must not be above that of the lists.
        """
        alone, counts = self.firsts[:-1], np.diff(self.firsts)
        # Most of a guided model's lists have one candidate, and nothing to choose.
        has_choice = counts > 1
        if n_best == 1 or min(lambdas) == 1 or not has_choice.any():
            return [alone] * len(lambdas)
        sizes = np.minimum(np.diff(self.offsets)[has_choice], n_best)
        offsets = np.append(0, np.cumsum(sizes)).astype(np.int32)
        within = np.arange(offsets[-1]) + np.repeat(self.offsets[:-1][has_choice] - offsets[:-1], sizes)
        probabilities = list_probabilities(self.scores[within], offsets)

        on_front = np.flatnonzero(np.repeat(has_choice, counts))
        is_listed = (self.ranks[on_front] != _UNLISTED) & (self.ranks[on_front] <= n_best)
        listed = on_front[is_listed]
        their_places = np.repeat(offsets[:-1], counts[has_choice])[is_listed] + self.ranks[listed] - 1
        # A list's last candidate stays even if it cannot win: probabilities are stretched from its own.
        stays = np.zeros(offsets[-1], np.bool_)
        stays[their_places] = stays[offsets[1:] - 1] = True
        places = np.flatnonzero(stays)
        slots = np.searchsorted(places, their_places)
        candidates, agreements = np.zeros(len(places), np.int32), np.zeros(len(places))
        candidates[slots], agreements[slots] = listed, self.agreements[listed]
        lists = probabilities[places], agreements, np.searchsorted(places, offsets).astype(np.int32)
        choices = [alone.copy() for _ in lambdas]
        for lambda_, chosen in zip(lambdas, choices, strict=True):
            if lambda_ < 1:
                chosen[has_choice] = candidates[select(*lists, lambda_)]
        return choices
