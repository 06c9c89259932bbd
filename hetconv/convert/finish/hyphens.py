"""Hyphens and slashes, which one treebank keeps inside words and another makes words of."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from hetconv.trees.conllu import extras_of
from hetconv.trees.dependency import BLANK, DependencyTree
from hetconv.trees.retokenising import Change, Part

_SIGNS = "-/"
#: A treebank has a habit if it shows it this often, and this many times as often as the opposite.
_LEAST, _MAJORITY = 10, 2
_PIECE = re.compile(r"\w[^:@]*")

Words = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Hyphen:
    sign: str
    #: Whether the target makes a word of it. If not, the source does.
    cuts: bool
    #: In lower case, the first parts after which the target keeps it inside all the same, such as "non".
    prefixes: tuple[str, ...]
    #: How often the target follows this habit.
    probability: float

    def changes(self, sentence: DependencyTree) -> Iterator[Change]:
        """The new words are left to the tagger."""
        return self._cuts(sentence) if self.cuts else self._joins(sentence)

    def _cuts(self, sentence: DependencyTree) -> Iterator[Change]:
        for at, word in enumerate(sentence.words):
            if self.sign in word and (pieces := _pieces(word, self.sign)):
                forms = pieces[:1]
                for before, piece in pairwise(pieces):
                    if before.lower() in self.prefixes:
                        forms[-1] += self.sign + piece
                    else:
                        forms += self.sign, piece
                if len(forms) > 1:
                    yield Change(at, at + 1, tuple(map(_untagged, forms)), len(forms) - 1)

    def _joins(self, sentence: DependencyTree) -> Iterator[Change]:
        places = list(_between(sentence.words, self.sign)) if self.sign in sentence.words else []
        # A source that records its spaces tells a hyphen from a dash.
        if places and "SpaceAfter=No" in sentence.raw:
            misc = extras_of(sentence).misc
            places = [at for at in places if "SpaceAfter=No" in misc[at - 1] and "SpaceAfter=No" in misc[at]]
        for first in (at for at in places if at - 2 not in places):
            end = next(at for at in range(first, len(sentence) + 2, 2) if at not in places)
            yield Change(first - 1, end, (_untagged("".join(sentence.words[first - 1 : end])),))


def find_hyphens(source: Words, target: Words) -> Iterator[Hyphen]:
    """The signs about which the two have opposite habits."""
    for sign in _SIGNS:
        (source_inside, source_between), (inside, between) = (
            _first_parts(side, sign) for side in (source, target)
        )
        if _is_habit(between, inside) and _is_habit(source_inside, source_between):
            prefixes = tuple(sorted(part for part, count in inside.items() if count > between[part]))
            # First parts that were seen once stand for those that were never seen.
            exceptions = list(inside.values()).count(1)
        elif _is_habit(inside, between) and _is_habit(source_between, source_inside):
            prefixes, exceptions = (), between.total()
        else:
            continue
        probability = 1 - (exceptions + 1) / (inside.total() + between.total() + 2)
        yield Hyphen(sign, between.total() > inside.total(), prefixes, round(probability, 4))


def _first_parts(sentences: Words, sign: str) -> tuple[Counter[str], Counter[str]]:
    """What comes before the sign where it is inside a word, and where it is a word."""
    inside, between = Counter[str](), Counter[str]()
    for words in sentences:
        if sign in "".join(words):
            inside.update(part.lower() for word in words if sign in word for part in _pieces(word, sign)[:-1])
            between.update(words[at - 1].lower() for at in _between(words, sign))
    return inside, between


def _is_habit(usual: Counter[str], opposite: Counter[str]) -> bool:
    return usual.total() >= max(_LEAST, _MAJORITY * opposite.total())


def _pieces(word: str, sign: str) -> list[str]:
    """Empty unless the word is a compound: an address or a date is none."""
    pieces = word.split(sign)
    is_compound = all(_PIECE.fullmatch(piece) for piece in pieces) and any(map(str.isalpha, word))
    return pieces if is_compound else []


def _between(words: Sequence[str], sign: str) -> Iterable[int]:
    return (
        at
        for at in range(1, len(words) - 1)
        if words[at] == sign and words[at - 1][-1:].isalnum() and words[at + 1][:1].isalnum()
    )


def _untagged(form: str) -> Part:
    return Part(form, BLANK, BLANK, BLANK, BLANK)
