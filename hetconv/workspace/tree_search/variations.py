"""Finds word sequences that are bracketed in more than one way: Dickinson and Meurers's variation n-grams.

A sequence that is a phrase somewhere is compared with all its other occurrences, in any case.
"""

import math
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import count, groupby, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hetconv.trees.crossing import constituents, has_crossing, loose_words
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Bracket, Tree
from hetconv.trees.words import plain_spelling, unescaped
from hetconv.workspace.tree_search.findings import MOST_VARIATIONS, Match, Variant, Variation
from hetconv.workspace.tree_search.scopes import Scope, StoredTree

LONGEST_SEQUENCE = 30
#: More words in common than this, on one side, make an error no likelier.
_WIDEST_CONTEXT = 4
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_BOUNDARY = _NO_PHRASE = 0


class _Group(NamedTuple):
    """All occurrences of a sequence: where each starts in the corpus, and its label there."""

    score: float
    length: int
    starts: NDArray[np.intp]
    labels: NDArray[np.int32]


class VariationFinder:
    """Holds the corpus as one row of word numbers, with a boundary at both ends of each sentence."""

    def __init__(self) -> None:
        self._words: dict[str, int] = {"": _BOUNDARY}
        #: The number of each word as it is spelt. Spellings of one word share theirs.
        self._spellings: dict[str, int] = {"": _BOUNDARY}
        self._labels: dict[str, int] = {"": _NO_PHRASE}
        self._row = array("i", [_BOUNDARY])
        self._trees: list[tuple[Scope, int, bytes]] = []
        self._offsets = array("q")
        #: For each place between words, the length of the longest phrase that starts there, and ends there.
        self._starting, self._ending = array("i", [0]), array("i", [0])
        #: For each length, the start and the label of each phrase in turn.
        self._phrases = [array("i") for _ in range(LONGEST_SEQUENCE + 1)]

    def add(self, scope: Scope, stored: StoredTree) -> None:
        tree, offset = stored.tree, len(self._row)
        self._trees.append((scope, stored.number, stored.digest))
        self._offsets.append(offset)
        self._row.extend(map(self._number, tree.words()))
        self._row.append(_BOUNDARY)
        chains: dict[tuple[int, int], list[str]] = {}
        for start, end, name in _stretches(tree):
            chains.setdefault((start, end), []).append(name)
        for lengths in (self._starting, self._ending):
            lengths.extend([0] * (len(self._row) - offset))
        # The longest come last.
        for (start, end), chain in sorted(chains.items(), key=lambda item: item[0][1] - item[0][0]):
            self._starting[offset + start] = self._ending[offset + end] = end - start
            if end - start <= LONGEST_SEQUENCE:
                label = self._labels.setdefault(" › ".join(chain), len(self._labels))
                self._phrases[end - start].extend((offset + start, label))

    def _number(self, word: str) -> int:
        if word not in self._spellings:
            self._spellings[word] = self._words.setdefault(plain_spelling(word).casefold(), len(self._words))
        return self._spellings[word]

    def variations(self, same_context: bool) -> list[Variation]:
        """The likeliest errors first. One that only repeats a likelier one's occurrences is left out."""
        words = {number: unescaped(word).casefold() for word, number in reversed(self._spellings.items())}
        labels = [*self._labels]
        offsets = np.array(self._offsets)
        found: list[Variation] = []
        covered: dict[bytes, list[range]] = {}
        for group in sorted(self._groups(same_context), key=lambda group: (-group.score, -group.length)):
            trees = np.searchsorted(offsets, group.starts, "right") - 1
            first = int(group.starts[0])
            span = range(first, first + group.length)
            others = covered.setdefault(trees.tobytes(), [])
            if any(other.start < span.stop and span.start < other.stop for other in others):
                continue
            others.append(span)
            matches: dict[int, list[Match]] = {}
            starts = (group.starts - offsets[trees]).tolist()
            for tree, start, label in zip(trees.tolist(), starts, group.labels.tolist(), strict=True):
                scope, number, digest = self._trees[tree]
                match = Match(scope, number, digest, start, start + group.length)
                matches.setdefault(label, []).append(match)
            variants = [Variant(labels[label], each) for label, each in matches.items()]
            variants.sort(key=lambda variant: -len(variant.matches))
            before, *inside, after = (words[word] for word in self._row[first - 1 : span.stop + 1])
            context = (before, after) if same_context else ("", "")
            found.append(Variation(context[0], " ".join(inside), context[1], variants))
            if len(found) == MOST_VARIATIONS:
                break
        return found

    def _groups(self, same_context: bool) -> Iterator[_Group]:
        row = np.array(self._row, np.int32)
        codes = np.random.default_rng(0).integers(0, 2**64, len(self._words), np.uint64)[row]
        # Sequences are told apart by a 64-bit hash. `hashes[i]` is that of the one that starts at i.
        hashes = np.zeros(len(row), np.uint64)
        for length in range(1, min(LONGEST_SEQUENCE, len(row) - 2) + 1):
            hashes = _mixed(hashes[: len(row) - length + 1], codes[length - 1 :])
            phrase_starts, phrase_labels = np.array(self._phrases[length], np.int32).reshape(-1, 2).T
            # Out of context, a single word is a phrase in some places and part of one in others.
            if not len(phrase_starts) or (length == 1 and not same_context):
                continue
            keys = hashes.copy()
            if same_context:
                keys[1:-1] = _mixed(_mixed(keys[1:-1], codes[: -length - 1]), codes[length + 1 :])
            labels = np.zeros(len(keys), np.int32)
            labels[phrase_starts] = phrase_labels
            starts = 1 + np.flatnonzero(np.isin(keys[1:-1], keys[phrase_starts]))
            starts = starts[np.argsort(keys[starts], kind="stable")]
            is_same = keys[starts[1:]] == keys[starts[:-1]]
            edges = np.concatenate(([0], 1 + np.flatnonzero(~is_same), [len(starts)]))
            changes = np.flatnonzero(is_same & (labels[starts[1:]] != labels[starts[:-1]]))
            for group in np.unique(np.searchsorted(edges, changes, "right")):
                members = starts[edges[group - 1] : edges[group]]
                yield _Group(self._score(members, labels[members], length), length, members, labels[members])

    def _score(self, starts: NDArray[np.intp], labels: NDArray[np.int32], length: int) -> float:
        """High if the odd occurrences are few, and one has many words in common with a usual one.

        Two labels for the same words are more often an error than a phrase and none. Words that cut across
        phrases somewhere tend to be neighbours by chance.
        """
        counts = Counter(labels.tolist())
        usual, frequency = counts.most_common(1)[0]
        odd_ones, usual_ones = starts[labels != usual][:5].tolist(), starts[labels == usual][:20].tolist()
        context = max(
            self._shared(odd - 1, common - 1, -1) + self._shared(odd + length, common + length, 1)
            for odd, common in product(odd_ones, usual_ones)
        )
        has_two_labels = len(counts.keys() - {_NO_PHRASE}) > 1
        cuts_across = any(self._crosses(start, start + length) for start in (*odd_ones, *usual_ones))
        lopsided = frequency / len(starts) * math.log(1 + frequency)
        return lopsided + context / (2 * _WIDEST_CONTEXT) + has_two_labels - 2 * cuts_across

    def _crosses(self, start: int, end: int) -> bool:
        inside = range(start + 1, end)
        return any(at + self._starting[at] > end or at - self._ending[at] < start for at in inside)

    def _shared(self, one: int, other: int, step: int) -> int:
        """How many words are the same, going outwards from two places."""
        row = self._row
        return next(
            distance
            for distance in count()
            if distance == _WIDEST_CONTEXT
            or row[one + step * distance] != row[other + step * distance]
            or row[one + step * distance] == _BOUNDARY
        )


def _stretches(tree: Tree) -> Iterator[Bracket]:
    """The phrases with their categories. One with a gap gives each of its unbroken parts."""
    if not has_crossing(tree):
        yield from (Bracket(start, end, parse_label(label).category) for start, end, label in tree.brackets())
        return
    loose = loose_words(tree)
    for words, label in constituents(tree):
        runs = groupby(range(min(words), max(words) + 1), (words | loose).__contains__)
        parts = [part for _, run in runs if (part := words.intersection(run))]
        name = "part of " * (len(parts) > 1) + parse_label(label).category
        yield from (Bracket(min(part), max(part) + 1, name) for part in parts)


def _mixed(hashes: NDArray[np.uint64], codes: NDArray[np.uint64]) -> NDArray[np.uint64]:
    return (hashes ^ (hashes >> np.uint64(29))) * _MULTIPLIER + codes
