"""Follows a tree's function tags, empty elements and links through edits: who decided them, and how surely.

A version keeps the marks that are still open, and one that is `DECIDED` for each thing that a person settled.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from hetconv.convert.finish.marks import EMPTY, FUNCTIONS, LINK, Mark
from hetconv.trees.alignment import letter_places
from hetconv.trees.edits.draft import Draft, Node
from hetconv.trees.indices import links, split_trace
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree

DECIDED = 1.0
#: A node by its words, by its category or element, and by how many such nodes come before it.
Key = tuple[int, int, str, int]


def name_of(node: Node) -> str:
    """As a mark has it."""
    return parse_label(node.label).without_indices if node.word is None else split_trace(node.word)[0]


class Parts:
    """A tree's phrases and empty elements, under keys that outlast edits elsewhere."""

    def __init__(self, tree: Tree) -> None:
        self.tree, draft = tree, Draft(tree)
        self.nodes = draft.nodes
        #: Each one's place in `nodes`.
        self.numbers: dict[Key, int] = {}
        seen: Counter[tuple[int, int, str]] = Counter()
        for number, node in enumerate(self.nodes):
            if node is not draft.wrapper and (node.word is None or node.is_empty_element):
                name = parse_label(node.label).category if node.word is None else f"={name_of(node)}"
                self.numbers[node.start, node.end, name, seen[node.start, node.end, name]] = number
                seen[node.start, node.end, name] += 1
        self.keys = {number: key for key, number in self.numbers.items()}

    def __getitem__(self, key: Key) -> Node:
        return self.nodes[self.numbers[key]]

    @cached_property
    def labels(self) -> dict[Key, str]:
        """Of the phrases with words."""
        return {key: name_of(self[key]) for key in self.numbers if key[0] < key[1]}

    @cached_property
    def elements(self) -> dict[Key, tuple[str, ...]]:
        """For each empty element, the wordless phrases above it, upwards."""
        return {
            key: tuple(name_of(node) for node in self[key].lineage() if node.start == node.end)[1:]
            for key in self.numbers
            if self[key].is_empty_element
        }

    def host(self, key: Key) -> Key | None:
        """The lowest phrase with words above a node."""
        above = (node for node in self[key].lineage() if node.start < node.end)
        return next((self.keys.get(self.nodes.index(node)) for node in above), None)

    @cached_property
    def links(self) -> dict[Key, Key]:
        return {self.keys[anaphor]: self.keys[antecedent] for anaphor, antecedent in links(self.tree)}

    def mark(self, kind: str, key: Key, probability: float = DECIDED) -> Mark:
        return Mark(kind, key[0], key[1], name_of(self[key]), probability)

    def located(self, marks: Iterable[Mark]) -> list[tuple[int, Mark]]:
        """The marks that name a node, with its number. Those that are alike go to alike nodes in turn."""
        named: dict[tuple[int, int, str], list[int]] = {}
        for key, number in self.numbers.items():
            named.setdefault((key[0], key[1], name_of(self[key])), []).append(number)
        found, used = [], Counter[object]()
        for mark in marks:
            numbers = named.get((mark.start, mark.end, mark.name), [])
            if used[mark[:4]] < len(numbers):
                found.append((numbers[used[mark[:4]]], mark))
                used[mark[:4]] += 1
        return found


class Changes(NamedTuple):
    """What differs between two trees of the same words, apart from their phrases."""

    relabelled: list[Key]
    #: Empty elements. One whose phrase is relabelled goes and comes. Only `removed` are of the old tree.
    removed: list[Key]
    added: list[Key]
    #: From one phrase that both trees have to another.
    moved: list[Key]
    #: Anaphors.
    linked: list[Key]
    unlinked: list[Key]


def changes(before: Parts, after: Parts) -> Changes:
    # A key shifts when a like element is put before it, so these are compared by what they are.
    elements = [{key: (key[:3], above) for key, above in one.elements.items()} for one in (before, after)]
    ties = [{key: (key[:3], other[:3]) for key, other in one.links.items()} for one in (before, after)]
    removed, lost = _surplus(*elements), _surplus(*ties)
    kept = (key for key in after.elements if key in before.elements and key not in removed)
    hosts = {key: {before.host(key), after.host(key)} for key in kept}
    shared = before.labels.keys() & after.labels.keys()
    return Changes(
        [key for key, label in after.labels.items() if before.labels.get(key, label) != label],
        removed,
        _surplus(*elements[::-1]),
        [key for key, both in hosts.items() if len(both & shared) == 2],
        _surplus(*ties[::-1]),
        [key for key in lost if key in after.numbers and key not in after.links and key not in removed],
    )


def _surplus(ours: Mapping[Key, object], theirs: Mapping[Key, object]) -> list[Key]:
    left, found = Counter(theirs.values()), []
    for key, value in ours.items():
        left[value] -= 1
        if left[value] < 0:
            found.append(key)
    return found


def after_edit(marks: Sequence[Mark], before: Parts, after: Parts) -> tuple[Mark, ...]:
    """With all that a person's edit changed as decided."""
    changed = changes(before, after)
    # Nobody chose that an antecedent should go or take in other words.
    relinked = (
        key for key in changed.linked + changed.unlinked if before.links.get(key, key) in after.numbers
    )
    decided = [
        *(after.mark(FUNCTIONS, key) for key in changed.relabelled),
        *(before.mark(EMPTY, key) for key in changed.removed),
        *(after.mark(EMPTY, key) for key in changed.added + changed.moved),
        *(after.mark(LINK, key) for key in relinked),
    ]
    gone = {(*key[:2], label) for key, label in before.labels.items() if key not in after.labels}
    known = {label for *_, label in gone}
    for key, label in after.labels.items():
        if key in before.labels:
            continue
        # A label that was typed is decided. One that only has other words now is as decided as it was.
        if label not in known and parse_label(label).functions:
            decided.append(after.mark(FUNCTIONS, key))
        decided += [
            after.mark(mark.kind, key)
            for mark in marks
            if mark.probability == DECIDED and mark[1:4] in gone and mark.name == label
        ]
    return with_decided(marks, decided)


def with_decided(marks: Iterable[Mark], decided: Iterable[Mark]) -> tuple[Mark, ...]:
    new = {mark[:4]: mark._replace(probability=DECIDED) for mark in decided}
    return *(mark for mark in marks if mark[:4] not in new), *new.values()


def for_words(marks: Iterable[Mark], old: Sequence[str], new: Sequence[str]) -> tuple[Mark, ...]:
    """After words are split or joined. Those that end inside a joined word go."""
    if old == new:
        return tuple(marks)
    words = {place: word for word, place in enumerate(letter_places(new))}
    edges = [words.get(place, -1) for place in letter_places(old)]
    moved = (mark._replace(start=edges[mark.start], end=edges[mark.end]) for mark in marks)
    return tuple(mark for mark in moved if min(mark.start, mark.end) >= 0)
