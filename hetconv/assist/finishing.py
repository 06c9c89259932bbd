"""After an edit, the finisher proposes again, around all that a person has decided.

Nothing records who decided what. Whatever in the tree differs from the finisher's own proposal for that
tree is taken to be a person's, and so is whatever the edit itself changed.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hetconv.convert.converter import Converter
from hetconv.convert.finish.finisher import Finished, Finisher
from hetconv.convert.finish.marks import EMPTY, FUNCTIONS, LINK, SURE, Mark
from hetconv.convert.finish.stripping import (
    TOP,
    Gap,
    Link,
    empties_of,
    flatten,
    links_of,
    with_empties,
    with_links,
    without_indices,
)
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.decode import Parses
from hetconv.parsers.core.flat_tree import FlatTree
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.tree_table import TreeTable, tree_table
from hetconv.trees.edits.carry_over import carry_attributes
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Bracket, Tree, build_tree

#: A node by its words and its category or element, and by how many such nodes come before it.
_Key = tuple[int, int, str, int]
#: For each anaphor, its antecedent and the two signs.
_Links = dict[_Key, tuple[_Key, str, str]]


@dataclass(frozen=True, eq=False)
class _Reading:
    """One tree of the sentence, taken apart."""

    corpus: Corpus
    #: With its empty elements and indices.
    flat: FlatTree

    @cached_property
    def bare(self) -> FlatTree:
        return without_indices(self.flat)

    @cached_property
    def tree(self) -> Tree:
        return build_tree(*self.bare)

    @cached_property
    def skeleton(self) -> FlatTree:
        return FlatTree(self.tree.words(), self.tree.tags(), self.tree.brackets(), self.flat.wrapper)

    @cached_property
    def table(self) -> TreeTable:
        return tree_table(self.corpus, Phrases.of_brackets(self.corpus, [self.tree.brackets()]))

    @cached_property
    def labels(self) -> dict[_Key, str]:
        """Of the phrases with words, in their order."""
        keys = _keys(self.skeleton)[len(self.skeleton.words) :]
        return {key: bracket[2] for key, bracket in zip(keys, self.skeleton.brackets, strict=True)}

    @cached_property
    def empties(self) -> dict[Gap, Tree]:
        return empties_of(self.tree)

    def empties_at(self, with_parents: bool) -> defaultdict[int, list[object]]:
        """By the number of words before them."""
        found: defaultdict[int, list[object]] = defaultdict(list)
        parents = list(self.labels)
        for (phrase, place), held in self.empties.items():
            found[place] += [*held.children, *([parents[phrase]] if with_parents and phrase != TOP else [])]
        return found

    @cached_property
    def keys(self) -> list[_Key]:
        return _keys(self.bare)

    @cached_property
    def links(self) -> _Links:
        keys = self.keys
        return {keys[link[0]]: (keys[link[1]], link[2], link[3]) for link in links_of(self.flat)}


def refinished(
    converter: Converter,
    corpus: Corpus,
    before: Tree,
    after: Tree,
    confirmed: Collection[Mark] = (),
    earlier: Corpus | None = None,
) -> tuple[Tree, tuple[Mark, ...]]:
    """The tree `after` an edit with new proposals, and the marks of those that are doubtful.

    `corpus` is the sentence as the converter encodes it. What a `confirmed` mark names stays as it is.
    `earlier` is the sentence as it was `before`, if the edit changed its tags or arcs.
    """
    finisher = converter.finisher
    if finisher is None or before.words() != after.words() or not (before.brackets() and after.brackets()):
        return after, ()
    # Half a link is work in progress.
    if _indices(after, paired=False) - _indices(before, paired=True):
        return after, ()
    old, edited = _Reading(earlier or corpus, flatten(before)), _Reading(corpus, flatten(after))
    settled = {(mark.kind, mark.start, mark.end) for mark in confirmed}
    tagged, function_marks = _retagged(converter, old, edited, settled)
    filled, empty_marks = _refilled(finisher, old, edited, tagged, settled)
    linked, link_marks = _relinked(finisher, old, edited, filled, settled)
    marks = (*function_marks, *empty_marks, *link_marks)
    if linked.tree == edited.tree and linked.links == edited.links and not _indices(after, paired=False):
        return after, marks
    return carry_attributes(after, build_tree(*linked.flat)), marks


def _retagged(
    converter: Converter, old: _Reading, edited: _Reading, settled: Collection[object]
) -> tuple[_Reading, list[Mark]]:
    """Gives a skeleton."""
    model = converter.phrase_model
    if model.function_tagger is None:
        return _Reading(edited.corpus, edited.skeleton), []

    def proposal(reading: _Reading, fixed: Mapping[int, str]) -> list[tuple[str, float]]:
        phrases = Phrases.of_brackets(reading.corpus, [[Bracket(*key[:3]) for key in reading.labels]])
        parses = model.with_functions(
            Parses(reading.corpus, phrases, np.ones(len(reading.labels), np.float32)), fixed
        )
        chances = parses.confidence if parses.function_confidence is None else parses.function_confidence
        names = [parses.phrases.names[label] for label in parses.phrases.labels]
        return list(zip(names, chances.tolist(), strict=True))

    proposed = {key: label for key, (label, _) in zip(old.labels, proposal(old, {}), strict=True)}
    fixed = {
        number: label
        for number, (key, label) in enumerate(edited.labels.items())
        if not label == old.labels.get(key) == proposed.get(key) or (FUNCTIONS, *key[:2]) in settled
    }
    brackets, marks = [], []
    for number, (key, (label, chance)) in enumerate(zip(edited.labels, proposal(edited, fixed), strict=True)):
        brackets.append((*key[:2], fixed.get(number, label)))
        if number not in fixed and chance < SURE:
            marks.append(Mark(FUNCTIONS, *key[:2], label, chance))
    return _Reading(edited.corpus, edited.skeleton._replace(brackets=brackets)), marks


def _refilled(
    finisher: Finisher, old: _Reading, edited: _Reading, tagged: _Reading, settled: Collection[object]
) -> tuple[_Reading, list[Mark]]:
    earlier, now = (finisher.add_empties(one.table, Finished.of([one.skeleton])) for one in (old, tagged))
    # With the same phrases as before, the edit may have moved an element from one to another.
    is_exact = old.labels.keys() == edited.labels.keys()
    pairs = (
        (old.empties_at(True), _Reading(old.corpus, earlier.trees[0]).empties_at(True)),
        (old.empties_at(is_exact), edited.empties_at(is_exact)),
    )
    fixed = {
        place
        for place in range(len(old.skeleton.words) + 1)
        if any(one[place] != other[place] for one, other in pairs)
        or (EMPTY, place, place) in settled
        or (LINK, place, place) in settled
    }
    # A person who has linked an element wants it there.
    if is_exact:
        fixed |= {key[0] for key, _ in edited.links.items() - old.links.items() if key[0] == key[1]}
    proposed = _Reading(old.corpus, now.trees[0]).empties
    empties = {gap: held for gap, held in proposed.items() if gap.words_before not in fixed}
    empties |= {gap: held for gap, held in edited.empties.items() if gap.words_before in fixed}
    flat = with_empties(tagged.skeleton, {gap: flatten(held) for gap, held in empties.items()})
    return _Reading(edited.corpus, flat), [mark for mark in now.marks[0] if mark.start not in fixed]


def _relinked(
    finisher: Finisher, old: _Reading, edited: _Reading, filled: _Reading, settled: Collection[object]
) -> tuple[_Reading, list[Mark]]:
    earlier, now = (finisher.link(one.table, Finished.of([one.bare])) for one in (old, filled))
    proposed, links = (_Reading(old.corpus, one.trees[0]).links for one in (earlier, now))
    numbers, fixed = {key: number for number, key in enumerate(filled.keys)}, set()
    for key in set(edited.keys).intersection(numbers):
        was, is_now = old.links.get(key), edited.links.get(key)
        lost_antecedent = is_now is None and was is not None and was[0] not in edited.keys
        is_persons = was != proposed.get(key) or was != is_now or (LINK, *key[:2]) in settled
        if is_persons and not lost_antecedent and (is_now is None or is_now[0] in numbers):
            fixed.add(key[:2])
    # An element and the phrase above it are one anaphor, whichever of them bears the index.
    links = {key: link for key, link in links.items() if key[:2] not in fixed}
    links |= {key: link for key, link in edited.links.items() if key[:2] in fixed}
    kept = [
        Link(numbers[key], numbers[other], *signs)
        for key, (other, *signs) in links.items()
        if key in numbers and other in numbers
    ]
    marks = [mark for mark in now.marks[0] if (mark.start, mark.end) not in fixed]
    return _Reading(old.corpus, with_links(filled.bare, kept)), marks


def _keys(tree: FlatTree) -> list[_Key]:
    """Of the leaves and then the brackets."""
    words_before = np.cumsum([0, *(tag != EMPTY_TAG for tag in tree.tags)]).tolist()
    nodes = [(place, place + 1, f"={word}") for place, word in enumerate(tree.words)]
    nodes += [(start, end, parse_label(label).category) for start, end, label in tree.brackets]
    seen: Counter[tuple[int, int, str]] = Counter()
    keys = []
    for start, end, name in nodes:
        node = words_before[start], words_before[end], name
        keys.append((*node, seen[node]))
        seen[node] += 1
    return keys


def _indices(tree: Tree, *, paired: bool) -> set[str]:
    """Those that several phrases or elements have, or those that only one has."""
    uses: Counter[str] = Counter()
    for node in tree.nodes():
        if node.word is None:
            uses.update((parse_label(node.label).index, parse_label(node.label).gap_index))
        elif node.label == EMPTY_TAG:
            uses[split_trace(node.word)[1]] += 1
    return {index for index, count in uses.items() if index and (count > 1) == paired}
