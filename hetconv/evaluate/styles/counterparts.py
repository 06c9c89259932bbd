"""Sets examples of a structure beside what the other treebank does in their place."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from hetconv.evaluate.styles.findings import Example
from hetconv.evaluate.styles.questions import EXAMPLES
from hetconv.evaluate.styles.structure_patterns import pattern_like
from hetconv.evaluate.styles.structures import Kind, Structure, StructureIndex
from hetconv.trees.crossing import word_sets

_SAME_WORDS, _SAME_TAGS, _UNRELATED = range(3)
#: Of a structure's cases: how many are looked at, and for how many of the clearest a counterpart is sought.
_LOOKED_AT, _CANDIDATES = 600, 60
#: A counterpart is sought for a node and so many of its ancestors, among so many like phrases.
_ANCESTORS, _TRIES = 2, 10
#: Longer phrases seldom recur.
_LONGEST = 14
_BEST_LENGTH = 7
#: These depend on where a phrase stands, so the phrase around it must match too.
_OF_PLACE = (Kind.FUNCTION, Kind.EDGE, Kind.SECONDARY)


class Counterparts:
    """`richer` has the structures more often than `poorer`."""

    def __init__(self, richer: StructureIndex, poorer: StructureIndex) -> None:
        self._richer, self._poorer = richer, poorer

    @cached_property
    def _phrases(self) -> dict[tuple[int, tuple[str, ...]], list[int]]:
        """The poorer side's, by their words and by their tags, with the clearest first."""
        index, found = self._poorer, defaultdict(list)
        phrases = index.places.get(Structure(Kind.LABEL), ())
        for number in sorted(phrases, key=lambda number: _context_cost(index, number)):
            if _length(index, number) <= _LONGEST:
                for likeness in (_SAME_WORDS, _SAME_TAGS):
                    found[_yield(index, number, likeness)].append(number)
        return found

    def examples(self, structure: Structure) -> tuple[tuple[Example, ...], tuple[Example, ...]]:
        """Those of the richer side, and in the same order a counterpart for each."""
        richer, poorer = self._richer, self._poorer
        unrelated = self._without(structure)
        pairs = []
        for at, number in enumerate(_clearest(richer, richer.places[structure], _CANDIDATES)):
            likeness, other = next(self._matches(structure, number), (_UNRELATED, -1))
            pairs.append((likeness, at, number, other))
        ones, others, seen = list[Example](), list[Example](), set()
        for likeness, _, number, other in sorted(pairs):
            if (words := _yield(richer, number, _SAME_WORDS)) not in seen and len(ones) < EXAMPLES:
                seen.add(words)
                shown = unrelated[len(ones) % len(unrelated)] if likeness == _UNRELATED else other
                ones.append(_example(richer, number, is_counterpart=False))
                others.append(_example(poorer, shown, is_counterpart=likeness != _UNRELATED))
        return tuple(ones), tuple(others)

    def _matches(self, structure: Structure, number: int) -> Iterator[tuple[int, int]]:
        """Nodes in its place within a like phrase that lacks the structure, the most alike first."""
        richer, poorer = self._richer, self._poorer
        around = [number]
        while len(around) <= _ANCESTORS and richer.parent[around[-1]] >= 0:
            around.append(richer.parent[around[-1]])
        for likeness in (_SAME_WORDS, _SAME_TAGS):
            for phrase in reversed(around[structure.kind in _OF_PLACE :]):
                for other in islice(self._phrases.get(_yield(richer, phrase, likeness), ()), _TRIES):
                    # A word or two may recur in quite another construction.
                    is_like = _length(richer, phrase) > 2 or richer.category(phrase) == poorer.category(other)
                    is_relabelled = structure.kind is Kind.LABEL and phrase == number
                    if (is_like or is_relabelled) and not poorer.count(structure, other, poorer.after[other]):
                        shift = poorer.start[other] - richer.start[phrase]
                        yield likeness, self._in_place_of(number, other, shift)

    def _in_place_of(self, number: int, phrase: int, shift: int) -> int:
        """The lowest node in the phrase that covers the same words, but rather one of the same category."""
        richer, poorer = self._richer, self._poorer
        start, end = richer.start[number] + shift, richer.end[number] + shift
        covering = [
            node
            for node in range(phrase, poorer.after[phrase])
            if poorer.start[node] <= start and end <= poorer.end[node]
            if poorer.nodes[node].children or richer.nodes[number].is_leaf
        ]
        tightest = [node for node in covering if _length(poorer, node) == _length(poorer, covering[-1])]
        return next(
            (node for node in tightest if poorer.category(node) == richer.category(number)), covering[-1]
        )

    def _without(self, structure: Structure) -> list[int]:
        index = self._poorer
        having = set(index.places.get(structure, ()))
        lacking = (number for number in index.places[structure.among] if number not in having)
        return _clearest(index, [*islice(lacking, _LOOKED_AT)], EXAMPLES)


def _length(index: StructureIndex, number: int) -> int:
    return index.end[number] - index.start[number]


def _yield(index: StructureIndex, number: int, likeness: int) -> tuple[int, tuple[str, ...]]:
    column = index.words if likeness == _SAME_WORDS else index.tags
    return likeness, tuple(column[index.start[number] : index.end[number]])


def _context_cost(index: StructureIndex, number: int) -> int:
    """Least in a sentence that is short, but more than a heading."""
    return abs(_length(index, index.roots[index.sentence[number]]) - _BEST_LENGTH)


def _clearest(index: StructureIndex, numbers: Sequence[int], count: int) -> list[int]:
    some = numbers[:: len(numbers) // _LOOKED_AT + 1]
    return heapq.nsmallest(count, some, key=lambda at: 2 * _length(index, at) + _context_cost(index, at))


def _example(index: StructureIndex, number: int, *, is_counterpart: bool) -> Example:
    treebank, at = index.treebank, index.sentence[number]
    root, sentence = index.roots[at], treebank.sentences[at]
    tree, node = index.nodes[root], number - root
    marked = tuple(sorted(word_sets(tree)[node]))
    pattern = pattern_like(index, number) if is_counterpart and index.nodes[number].children else None
    return Example(treebank.numbers[at], sentence.sent_id, tree, sentence.words, marked, node, pattern)
