"""Finds the phrases that a dependency tree of the same sentence speaks against.

Schemes differ in which word heads a phrase and in how flat it is. So a phrase may hold several sisters,
and any of its words may have dependents outside it. It conflicts only if its words depend on different
words outside it, which no choice of head or flatness explains. Punctuation, which every scheme attaches
in its own way, does not count.
"""

from collections.abc import Sequence
from typing import NamedTuple

from hetconv.trees.crossing import Constituent
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Bracket
from hetconv.trees.words import is_punctuation


class Conflict(NamedTuple):
    """The index of a bracket, and its words (from 0) whose heads are outside it."""

    bracket: int
    words: tuple[int, ...]


def find_conflicts(brackets: Sequence[Bracket | Constituent], source: DependencyTree) -> list[Conflict]:
    """The conflicts among brackets that come parents first.

    One stray arc can leave many nested phrases. Only the innermost of them is reported.
    """
    heads = source.heads
    counts = [
        upos != "PUNCT" and not is_punctuation(word)
        for word, upos in zip(source.words, source.upos, strict=True)
    ]
    conflicts = []
    reported: set[int] = set()
    for index in reversed(range(len(brackets))):
        phrase = brackets[index]
        own = phrase.words if isinstance(phrase, Constituent) else range(phrase.start, phrase.end)
        leaving = sorted(word for word in own if counts[word] and heads[word] - 1 not in own)
        if len({heads[word] for word in leaving if word not in reported}) > 1:
            conflicts.append(Conflict(index, tuple(leaving)))
            reported.update(leaving)
    return conflicts[::-1]
