"""Ranks the structures that one phrase treebank has more often than another."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from hetconv.evaluate.styles.classes import Classes
from hetconv.evaluate.styles.counterparts import Counterparts
from hetconv.evaluate.styles.findings import WITH, WITHOUT, Finding, Usage
from hetconv.evaluate.styles.keyness import Rate, critical_value, dispersion, log_likelihood
from hetconv.evaluate.styles.structure_names import name_of, question_about
from hetconv.evaluate.styles.structure_patterns import pattern_of
from hetconv.evaluate.styles.structures import Kind, Structure, StructureIndex
from hetconv.evaluate.styles.treebank import Treebank
from hetconv.evaluate.word_sets import is_graph
from hetconv.trees.phrase import Tree

#: In a large corpus any difference is significant, so the odds must differ by this factor too.
_LEAST_ODDS_RATIO = 2.0
_FEWEST_HITS = 5
#: Runs of sentences stand in for texts, which few treebanks mark.
_PARTS = 12
#: A broader difference explains a narrower one if it has this much of its log odds ratio, or tenfold odds.
_EXPLAINING, _SWEEPING = 0.7, math.log(10)
_LISTED_ITEMS = 8

_Pair = tuple[StructureIndex, StructureIndex]


class _Difference(NamedTuple):
    structure: Structure
    rates: tuple[Rate, Rate]
    log_likelihood: float

    @property
    def richer(self) -> int:
        """The side that has it more often."""
        return int(self.rates[1].share > self.rates[0].share)

    @property
    def is_exclusive(self) -> bool:
        return not self.rates[1 - self.richer].hits

    @property
    def size(self) -> float:
        return self.rates[self.richer].log_odds - self.rates[1 - self.richer].log_odds

    def explains(self, other: "_Difference") -> bool:
        is_enough = self.is_exclusive or self.size >= min(_EXPLAINING * other.size, _SWEEPING)
        return self.richer == other.richer and is_enough


def compare_frequencies(
    treebanks: tuple[Treebank, Treebank], classes: tuple[Classes, Classes], *, with_tags: bool
) -> tuple[Finding, ...]:
    """The surest first. Without `with_tags`, a tag that one side lacks is no finding, nor are its rules."""
    edges = any(isinstance(tree, Tree) and is_graph(tree) for bank in treebanks for tree in bank.trees)
    indexes = StructureIndex(treebanks[0], classes[0], edges), StructureIndex(treebanks[1], classes[1], edges)
    ranked = sorted(_differences(indexes), key=lambda one: (-one.log_likelihood, one.structure))
    found = {one.structure: one for one in ranked}
    echoes: dict[Structure, list[Structure]] = {structure: [] for structure in found}
    kept = []
    for one in ranked:
        causes = [wider for wider in one.structure.broader if wider in found and found[wider].explains(one)]
        if causes:
            echoes[causes[0]].append(one.structure)
        elif with_tags or one.structure.kind is not Kind.TAG:
            kept.append(one)
    counterparts = Counterparts(*indexes), Counterparts(*indexes[::-1])
    return tuple(_finding(one, indexes, counterparts[one.richer], echoes[one.structure]) for one in kept)


def _differences(indexes: _Pair) -> Iterator[_Difference]:
    tested = []
    for structure in indexes[0].places.keys() | indexes[1].places.keys():
        a, b = (Rate(index.count(structure), index.count(structure.among)) for index in indexes)
        if structure.kind is not Kind.NODE and a.cases and b.cases and a.hits + b.hits >= _FEWEST_HITS:
            tested.append(_Difference(structure, (a, b), log_likelihood(a, b)))
    least = critical_value(len(tested))
    for one in tested:
        structure = one.structure
        # How often a tag occurs, or any function tag at all, tells of the texts and not of the annotation.
        must_be_exclusive = structure.kind is Kind.TAG or structure == Structure(structure.kind)
        is_large = one.size >= math.log(_LEAST_ODDS_RATIO) and (one.is_exclusive or not must_be_exclusive)
        if is_large and one.log_likelihood >= least:
            corrected = one.log_likelihood / max(dispersion(_by_part(index, structure)) for index in indexes)
            if corrected >= least:
                yield one._replace(log_likelihood=corrected)


def _by_part(index: StructureIndex, structure: Structure) -> list[Rate]:
    bounds = [*(index.roots[part * len(index.roots) // _PARTS] for part in range(_PARTS)), len(index.nodes)]
    return [
        Rate(index.count(structure, *run), index.count(structure.among, *run)) for run in pairwise(bounds)
    ]


def _finding(
    one: _Difference, indexes: _Pair, counterparts: Counterparts, echoes: list[Structure]
) -> Finding:
    question = question_about(one.structure)
    examples = counterparts.examples(one.structure)
    items = tuple(map(name_of, echoes[:_LISTED_ITEMS]))
    a, b = (
        Usage(
            {WITH: rate.hits, WITHOUT: rate.cases - rate.hits},
            question.answers,
            WITH if side == one.richer else WITHOUT,
            examples[side != one.richer],
            items if side == one.richer else (),
            pattern_of(index, one.structure) if rate.hits else None,
        )
        for side, (index, rate) in enumerate(zip(indexes, one.rates, strict=True))
    )
    return Finding(question, a, b, abs(one.rates[0].share - one.rates[1].share), one.log_likelihood)
