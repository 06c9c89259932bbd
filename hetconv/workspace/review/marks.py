"""Follows function tags, empty elements, links and edges through edits: who decided them, and how surely.

A version keeps the marks that are still open, and one that is `DECIDED` for each thing that a person settled.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from hetconv.convert.finish.marks import EDGE, EMPTY, FUNCTIONS, LINK, SECONDARY, Mark
from hetconv.trees.alignment import letter_places
from hetconv.trees.crossing import head_brackets
from hetconv.trees.edits.draft import Draft, Node
from hetconv.trees.indices import links, split_trace
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Bracket, Tree
from hetconv.trees.secondary_edges import numbered_secondary

DECIDED = 1.0
#: A node by its first and last words, by its category or element, and by how many such nodes come before it.
Key = tuple[int, int, str, int]


def name_of(node: Node) -> str:
    """As a mark has it."""
    if node.is_word:
        return ""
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
        #: The numbers of the words, by their places in the sentence.
        self.words = {node.start: number for number, node in enumerate(self.nodes) if node.is_word}

    @cached_property
    def brackets(self) -> dict[int, Bracket]:
        """What constraints and marks call each phrase with words, by its number."""
        numbers = (number for number, key in self.keys.items() if key[0] < key[1])
        return dict(zip(numbers, head_brackets(self.tree), strict=True))

    @cached_property
    def secondary(self) -> dict[int, dict[int, str]]:
        """For each node with secondary edges, their labels by their parents."""
        found: dict[int, dict[int, str]] = {}
        for child, parent, label in numbered_secondary(self.tree):
            found.setdefault(child, {})[parent] = label
        return found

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
        return self.mark_at(kind, self.numbers[key], probability)

    def mark_at(self, kind: str, number: int, probability: float = DECIDED) -> Mark:
        node = self.nodes[number]
        named = self.brackets.get(number, node)
        return Mark(kind, named.start, named.end, name_of(node), probability)

    def located(self, marks: Iterable[Mark]) -> list[tuple[int, Mark]]:
        """The marks that name a node, with its number. Those that are alike go to alike nodes in turn."""
        named: dict[tuple[object, ...], list[int]] = {}
        for number in (*self.keys, *self.words.values()):
            named.setdefault(self.mark_at("", number)[1:4], []).append(number)
        found, used = [], Counter[object]()
        for mark in marks:
            numbers = named.get(mark[1:4], []) if mark.name or mark.kind in (EDGE, SECONDARY) else []
            if used[mark[:4]] < len(numbers):
                found.append((numbers[used[mark[:4]]], mark))
                used[mark[:4]] += 1
        return found

    def twins(self, other: "Parts") -> dict[int, int]:
        """What has become of each node in another tree of these words, even if it was relabelled there."""
        found = {number: other.words[place] for place, number in self.words.items() if place in other.words}
        found |= {number: other.numbers[key] for key, number in self.numbers.items() if key in other.numbers}
        new = [key for key in other.labels if key not in self.numbers]
        for key in (key for key in self.labels if key not in other.numbers):
            # A move changes where the phrases around it start or end, but seldom both.
            alike = [one for one in new if one[:2] == key[:2]] or [
                one for one in new if one[2] == key[2] and (one[0] == key[0] or one[1] == key[1])
            ]
            if alike:
                new.remove(alike[0])
                found[self.numbers[key]] = other.numbers[alike[0]]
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


class EdgeChanges(NamedTuple):
    """Nodes of the later tree, by their numbers."""

    labelled: list[int]
    #: Those whose secondary edges differ.
    shared: list[int]


def edge_changes(before: Parts, after: Parts) -> EdgeChanges:
    """A node that is new has changed if it has any edge to speak of."""
    twins = before.twins(after)
    labels = {new: before.nodes[old].attributes.edge for old, new in twins.items()}
    shared = {
        twins.get(child): {twins.get(parent): label for parent, label in edges.items()}
        for child, edges in before.secondary.items()
    }
    numbers = [*after.keys, *after.words.values()]
    return EdgeChanges(
        [number for number in numbers if after.nodes[number].attributes.edge != labels.get(number, "")],
        [number for number in numbers if after.secondary.get(number) != shared.get(number)],
    )


def carried(marks: Iterable[Mark], before: Parts, after: Parts) -> tuple[Mark, ...]:
    """With the names that their nodes have now. A phrase with a gap is named anew when its head changes."""
    marks, twins, names = tuple(marks), before.twins(after), {}
    for number, mark in before.located(marks):
        if mark.kind in (EDGE, SECONDARY) and number in twins:
            names[mark] = after.mark_at(mark.kind, twins[number], mark.probability)
        elif (key := before.keys.get(number)) in after.labels:
            names[mark] = after.mark(mark.kind, key, mark.probability)._replace(name=mark.name)
    return tuple(names.get(mark, mark) for mark in marks)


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
    """With all that a person's edit changed as decided, but for edges: an edit changes those in passing."""
    changed, marks = changes(before, after), carried(marks, before, after)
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
    gone = {before.mark("", key)[1:4] for key in before.labels if key not in after.labels}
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


def edges_decided(marks: Iterable[Mark], before: Parts, after: Parts) -> tuple[Mark, ...]:
    """With every edge that differs as decided."""
    labelled, shared = edge_changes(before, after)
    decided = [after.mark_at(EDGE, number) for number in labelled]
    return with_decided(marks, decided + [after.mark_at(SECONDARY, number) for number in shared])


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
