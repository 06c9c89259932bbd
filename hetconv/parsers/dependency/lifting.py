"""Pseudo-projective trees (Nivre and Nilsson 2005), by which a projective decoder gives crossing arcs.

Before training, an arc that crosses another is lifted to the head's head until none does, and its relation
notes that of the head it had. After parsing, such an arc is lowered to the nearest word that fits.
"""

from collections import deque
from collections.abc import Sequence

import numpy as np

from hetconv.learn.kernels import Ints, kernel

#: Joins a relation and its note. No CoNLL cell can hold it.
_NOTE = "\t"

Arcs = tuple[tuple[int, ...], tuple[str, ...]]


def lift(heads: Sequence[int], relations: Sequence[str]) -> Arcs:
    lifted = np.array([0, *heads], np.int32)
    _lift(lifted)
    new_heads = tuple(lifted[1:].tolist())
    return new_heads, tuple(
        relation if new == old else relation + _NOTE + relations[old - 1]
        for relation, old, new in zip(relations, heads, new_heads, strict=True)
    )


def lower(heads: Sequence[int], noted: Sequence[str]) -> Arcs:
    if not any(_NOTE in relation for relation in noted):
        return tuple(heads), tuple(noted)
    relations = [relation.partition(_NOTE)[0] for relation in noted]
    lowered = list(heads)
    dependents: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        dependents[head].append(word)
    # The list grows as it is read, so that words come from the top down.
    for word in (order := [0]):
        order += dependents[word]
    for word in order[1:]:
        if _NOTE in noted[word - 1]:
            wanted, head = noted[word - 1].partition(_NOTE)[2], lowered[word - 1]
            # Never searching below the word itself rules out a cycle.
            pending = deque(
                sorted(set(dependents[head]) - {word}, key=lambda other: (abs(other - word), other))
            )
            while pending and relations[pending[0] - 1] != wanted:
                pending += dependents[pending.popleft()]
            if pending:
                dependents[head].remove(word)
                dependents[pending[0]].append(word)
                lowered[word - 1] = pending[0]
    return tuple(lowered), tuple(relations)


@kernel
def _lift(heads: Ints) -> None:
    """In place. `heads[0]` stands for the root. Shorter arcs go first, as lifting one may mend another."""
    is_changed = True
    while is_changed:
        is_changed = False
        for width in range(2, len(heads)):
            for word in range(1, len(heads)):
                if abs(heads[word] - word) == width and not _is_projective(heads, word):
                    heads[word] = heads[heads[word]]
                    is_changed = True


@kernel
def _is_projective(heads: Ints, word: int) -> bool:
    """Whether the word's head dominates every word between the two."""
    head = heads[word]
    for between in range(min(word, head) + 1, max(word, head)):
        above = between
        while above != head and above != 0:
            above = heads[above]
        if above != head:
            return False
    return True
