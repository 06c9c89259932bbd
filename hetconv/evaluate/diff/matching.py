"""Pairs off the sentences of several versions, and accounts for every one that is left over."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.evaluate.alignment import can_align, letters
from hetconv.evaluate.diff.model import words_of
from hetconv.formats.files.source import Source, source_name
from hetconv.formats.read import read_entries
from hetconv.trees.any_tree import AnyTree, kind_of
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.trees.words import plain_spelling

_plain = lru_cache(maxsize=1 << 16)(plain_spelling)


class Item(NamedTuple):
    tree: AnyTree
    #: Its place in its file or in the project's source, from 1.
    number: int
    id: str = ""
    line: int = 0


@dataclass(frozen=True)
class Treebank:
    title: str
    items: Sequence[Item]
    #: Whether the numbers are those of a project's source. They then tell repeated sentences apart.
    in_source: bool = False

    @property
    def kind(self) -> str:
        return kind_of(self.items[0].tree)

    @cached_property
    def words(self) -> list[tuple[str, ...]]:
        return [words_of(item.tree) for item in self.items]

    @cached_property
    def spellings(self) -> list[str]:
        return list(map(letters, self.words))


class LeftOut(NamedTuple):
    version: str
    number: int
    id: str
    line: int
    text: str
    reason: str
    #: Whether another version seems to have this sentence, with other words.
    words_differ: bool


def read_version(source: Source, *, title: str = "", encoding: str | None = None) -> Treebank:
    """A file of either kind of tree."""
    items = [
        Item(entry.content, number, entry.id, entry.line)
        for number, entry in enumerate(read_entries(source, encoding=encoding), 1)
        if isinstance(entry.content, Tree | DependencyTree)
    ]
    return Treebank(title or source_name(source), items)


def align(versions: Sequence[Treebank]) -> tuple[list[tuple[Item, ...]], list[LeftOut]]:
    """The sentences that all versions have, in the order of the first, and each version's other ones."""
    for version in versions:
        if not version.items:
            raise HetconvError(f"{version.title} has no trees.")
    first, *others = versions
    partners = [{at: at for at in range(len(first.items))}, *(match(first, other) for other in others)]
    rows = [[found[at] for found in partners] for at in partners[0] if all(at in found for found in partners)]
    left_out = []
    for side, version in enumerate(versions):
        unused = set(range(len(version.items))) - {row[side] for row in rows}
        reasons: dict[int, tuple[str, bool]] = {}
        for other in versions if unused else ():
            if other is not version:
                reasons = _reasons(version, other) | reasons
        for at in sorted(unused):
            tree, number, name, line = version.items[at]
            reason = reasons.get(at, ("the other versions repeat it fewer times", False))
            left_out.append(LeftOut(version.title, number, name, line, " ".join(words_of(tree)), *reason))
    aligned = [tuple(version.items[at] for version, at in zip(versions, row, strict=True)) for row in rows]
    return aligned, sorted(left_out, key=lambda one: not one.words_differ)


def match(ours: Treebank, theirs: Treebank) -> dict[int, int]:
    """For our items' indices, theirs with the same words. Among repeats the ID decides, then the order."""
    pairs = _candidates(ours, theirs).items()
    fits = can_align if "phrase" in (ours.kind, theirs.kind) else _are_same_words
    return {at: other for at, other in pairs if fits(ours.words[at], theirs.words[other])}


def _are_same_words(ours: Sequence[str], theirs: Sequence[str]) -> bool:
    """Arcs can be compared only word by word."""
    return ours == theirs or list(map(_plain, ours)) == list(map(_plain, theirs))


def _candidates(ours: Treebank, theirs: Treebank) -> dict[int, int]:
    if len(ours.items) > len(theirs.items):
        # A sample tells which of a sentence's repeats it means by its neighbours. The whole cannot.
        return {at: other for other, at in _candidates(theirs, ours).items()}
    if ours.in_source and theirs.in_source:
        by_number = {item.number: at for at, item in enumerate(theirs.items)}
        return {at: by_number[item.number] for at, item in enumerate(ours.items) if item.number in by_number}
    free: defaultdict[str, dict[int, None]] = defaultdict(dict)
    named: dict[tuple[str, str], int] = {}
    for at, words in enumerate(theirs.spellings):
        free[words][at] = None
        if name := theirs.items[at].id:
            named.setdefault((words, name), at)
    found = {}
    for at, words in enumerate(ours.spellings):
        if (other := named.pop((words, ours.items[at].id), None)) is not None:
            found[at] = other
            del free[words][other]
    last = -1
    for at, words in enumerate(ours.spellings):
        if at not in found and (repeats := free.get(words)):
            found[at] = next((other for other in repeats if other > last), next(iter(repeats)))
            del repeats[found[at]]
        last = found.get(at, last)
    return found


def _reasons(ours: Treebank, theirs: Treebank) -> dict[int, tuple[str, bool]]:
    """Why each of our items without a partner has none."""
    partners = match(ours, theirs)
    free = set(range(len(theirs.items))) - set(partners.values())
    by_id = {theirs.items[at].id: at for at in free if theirs.items[at].id}
    reasons, opposite = {}, -1
    for at, item in enumerate(ours.items):
        opposite = partners.get(at, opposite + 1)
        if at in partners:
            continue
        # It may be the sentence with the same ID, or a similar one in the same gap between partners.
        twin = by_id.get(item.id, opposite)
        if twin in free and (item.id in by_id or _similar(ours.words[at], theirs.words[twin])):
            reasons[at] = _first_difference(ours, at, theirs, twin), True
        else:
            reasons[at] = f"it is not in {theirs.title}", False
    return reasons


def _similar(one: Sequence[str], other: Sequence[str]) -> bool:
    return 2 * len(set(one) & set(other)) >= max(len(set(one)), len(set(other)))


def _first_difference(ours: Treebank, at: int, theirs: Treebank, twin: int) -> str:
    place = f"sentence {theirs.items[twin].number} of {theirs.title}"
    words, others = words_of(ours.items[at].tree), words_of(theirs.items[twin].tree)
    for number, (word, other) in enumerate(zip(words, others, strict=False), 1):
        if _plain(word) != _plain(other):
            return f"word {number} is “{word}”, but “{other}” in {place}"
    return f"it has {len(words)} words, but {place} has {len(others)}"
