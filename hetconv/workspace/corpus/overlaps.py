"""Recognises files that revise those of a treebank, whatever their names, by their sentences."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from hetconv.workspace.wording import counted

#: Unrelated files share short sentences such as "Thanks.", so this share is of the letters.
_MUCH = 0.5


@dataclass(frozen=True)
class Overlap:
    #: How many of the new sentences the treebank has already, and how many there are in all.
    repeated: int
    sentences: int
    #: The ids of the stored files that the new ones revise, in order.
    revised: tuple[int, ...]
    #: For each new file, the one of those whose place it takes, if any.
    places: tuple[int | None, ...]
    #: The sentences of the revised files that the new ones lack.
    missing: int
    #: Whether the new files have most of each revised one, and are not a mere excerpt.
    is_whole: bool

    def describe(self, role: str) -> str:
        share = f"{self.repeated:,} of the {counted(self.sentences, 'sentence')}"
        return f"The {role} already has the words of {share}."


def letters(words: Iterable[str]) -> str:
    """What stays of a sentence when its annotation or its tokenisation is revised."""
    return "".join(words).replace(" ", "")


def find_overlap(stored: Mapping[int, Sequence[str]], new: Sequence[Sequence[str]]) -> Overlap | None:
    """Takes the `letters` of each file's sentences. None if no new file revises a stored one."""
    old_sets, new_sets = {key: set(texts) for key, texts in stored.items()}, [set(texts) for texts in new]
    all_old, all_new = set[str]().union(*old_sets.values()), set[str]().union(*new_sets)
    covered = {key for key, old in old_sets.items() if _has_much_of(all_new, old)}
    revised, places = set(covered), list[int | None]()
    for texts in new_sets:
        shared = Counter({key: _size(texts & old) for key, old in old_sets.items()})
        if _has_much_of(all_old, texts):
            revised.add(shared.most_common(1)[0][0])
        places.append(next((key for key, size in shared.most_common() if size and key in revised), None))
    if not revised:
        return None
    return Overlap(
        repeated=sum(text in all_old for texts in new for text in texts),
        sentences=sum(map(len, new)),
        revised=tuple(sorted(revised)),
        places=tuple(places),
        missing=sum(text not in all_new for key in revised for text in stored[key]),
        is_whole=revised == covered,
    )


def _has_much_of(texts: set[str], file: set[str]) -> bool:
    return _size(texts & file) >= _MUCH * _size(file) > 0


def _size(texts: set[str]) -> int:
    return sum(map(len, texts))
