"""Word alignment of related languages: IBM Model 1 in both directions, symmetrised."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, product

from hetconv.progress import SILENT, Progress

Words = Sequence[str]
#: Places in the first and in the second sentence of a pair.
Links = set[tuple[int, int]]

_ITERATIONS = 3
#: A link's odds fall by e to this power from the diagonal to a corner, and rise so for the same spelling.
_DIAGONAL, _SPELLING = 6.0, 6.0
#: The weight of "no word", beside that of a word on the diagonal.
_UNALIGNED = 0.1
#: Less likely links are not worth a comparison of spellings.
_NEGLIGIBLE = 1e-4


def align(pairs: Sequence[tuple[Words, Words]], progress: Progress = SILENT) -> list[Links]:
    progress.start("Aligning words", 2 * (_ITERATIONS + 1))
    forwards = _align_one_way(pairs, progress)
    backwards = _align_one_way([(second, first) for first, second in pairs], progress)
    return [
        symmetrise(there, {(first, second) for second, first in back})
        for there, back in zip(forwards, backwards, strict=True)
    ]


def symmetrise(forwards: Links, backwards: Links) -> Links:
    """Grow-diag-final-and: the links of both, then their neighbours, then links between two free words.

    nltk's function of that name gives the whole union.
    """
    links, others = forwards & backwards, sorted(forwards ^ backwards)
    firsts, seconds = {first for first, _ in links}, {second for _, second in links}

    def add(first: int, second: int) -> None:
        links.add((first, second))
        firsts.add(first)
        seconds.add(second)

    count = 0
    while count < len(links):
        count = len(links)
        for first, second in others:
            around = product(range(first - 1, first + 2), range(second - 1, second + 2))
            if (first not in firsts or second not in seconds) and not links.isdisjoint(around):
                add(first, second)
    for first, second in others:
        if first not in firsts and second not in seconds:
            add(first, second)
    return links


def _align_one_way(pairs: Sequence[tuple[Words, Words]], progress: Progress) -> list[Links]:
    """At most one link for each word of the first sentences."""
    from nltk.translate import AlignedSent, IBMModel1

    corpus = [AlignedSent(list(first), list(second)) for first, second in pairs]
    model = IBMModel1(corpus, 0)
    for _ in range(_ITERATIONS):
        model.train(corpus)
        progress.advance()

    # Model 1 knows nothing of order or spelling, and in a short text those alone tell rare words apart.
    aligned = []
    for first, second in pairs:
        links = set()
        for place, word in enumerate(first):
            chances = model.translation_table[word]
            best, link = _UNALIGNED * chances[None], None
            for other_place, other in enumerate(second):
                if (chance := chances[other]) > _NEGLIGIBLE:
                    offset = abs((place + 0.5) / len(first) - (other_place + 0.5) / len(second))
                    chance *= math.exp(_SPELLING * _likeness(word, other) - _DIAGONAL * offset)
                    if chance > best:
                        best, link = chance, (place, other_place)
            if link:
                links.add(link)
        aligned.append(links)
    progress.advance()
    return aligned


def _likeness(word: str, other: str) -> float:
    """The Dice coefficient of their pairs of letters."""
    ours, theirs = _letter_pairs(word), _letter_pairs(other)
    return 2 * len(ours & theirs) / (len(ours) + len(theirs))


@lru_cache(maxsize=1 << 16)
def _letter_pairs(word: str) -> frozenset[tuple[str, str]]:
    return frozenset(pairwise(f" {word} "))
