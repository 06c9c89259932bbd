"""Crossing branches, edge labels and secondary edges, proposed around what a person has decided.

As in `finishing.py`, whatever differs from the model's own proposal for a tree is taken to be a person's.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hetconv.convert.finish.finisher import Finished, Finisher
from hetconv.convert.finish.marks import EDGE, SECONDARY, Mark, node_marks
from hetconv.convert.finish.stripping import flatten
from hetconv.learn.kernels import Flags, Ints
from hetconv.parsers.core.corpus import Corpus
from hetconv.parsers.core.decoding.decode import Parses
from hetconv.parsers.core.phrase_nodes import Phrases
from hetconv.parsers.core.tree_table import tree_table
from hetconv.parsers.core.whole_trees import Skeletons
from hetconv.parsers.edges.edge_labels import EdgeLabeller
from hetconv.parsers.edges.edge_model import EdgeModel
from hetconv.trees.constraints import Constraints, category
from hetconv.trees.crossing import constituents, head_brackets
from hetconv.trees.edges import ROOT, Edges, put_together, skeleton_parents, taken_apart
from hetconv.trees.phrase import Bracket, Tree

#: A skeleton's node by its words and its category, which is "" for a word, and how many alike come first.
_Key = tuple[int, int, str, int]
_ROOT_KEY = (0, 0, "", 0)


def _keys(length: int, brackets: Sequence[tuple[int, int, str]]) -> list[_Key]:
    """In the order of `Edges`. The virtual root comes last, which is where ROOT points."""
    keys = [(place, place + 1, "", 0) for place in range(length)]
    seen: Counter[tuple[int, int, str]] = Counter()
    for start, end, label in brackets:
        name = start, end, category(Bracket(start, end, label))
        keys.append((*name, seen[name]))
        seen[name] += 1
    return [*keys, _ROOT_KEY]


@dataclass(frozen=True, eq=False)
class EdgedTree:
    """One tree of the sentence that is `corpus`, taken apart."""

    corpus: Corpus
    skeleton: Tree
    edges: Edges

    @staticmethod
    def of(corpus: Corpus, tree: Tree) -> "EdgedTree":
        return EdgedTree(corpus, *taken_apart(tree))

    @cached_property
    def length(self) -> int:
        return len(self.skeleton.words())

    @cached_property
    def brackets(self) -> list[Bracket]:
        return self.skeleton.brackets()

    @cached_property
    def keys(self) -> list[_Key]:
        return _keys(self.length, self.brackets)

    @cached_property
    def rows(self) -> Skeletons:
        phrases = Phrases.of_brackets(self.corpus, [self.brackets])
        return Skeletons(self.corpus, replace(phrases, edges=[self.edges]))

    @cached_property
    def labels(self) -> dict[_Key, str]:
        return dict(zip(self.keys, self.edges.labels, strict=False))

    def secondary(self, edges: Edges) -> defaultdict[_Key, set[tuple[str, _Key]]]:
        found: defaultdict[_Key, set[tuple[str, _Key]]] = defaultdict(set)
        for child, label, parent in edges.secondary:
            found[self.keys[child]].add((label, self.keys[parent]))
        return found

    def proposed_labels(
        self, labeller: EdgeLabeller, fixed: Mapping[_Key, str]
    ) -> tuple[list[str], list[float]]:
        given = [fixed.get(key) for key in self.keys[:-1]]
        labels, chances = labeller.label(self.rows.view(self.rows.parents()), self.rows.rows, given)
        return labels, chances.tolist()

    def persons_labels(
        self, labeller: EdgeLabeller | None, settled: Collection[_Key] = ()
    ) -> dict[_Key, str]:
        """A label that only gave way to the `settled` ones is still the model's."""
        if not any(self.edges.labels):
            return {}
        fixed = {key: label for key, label in self.labels.items() if key in settled}
        proposed = self.proposed_labels(labeller, fixed)[0] if labeller else [""] * len(self.labels)
        pairs = zip(self.labels.items(), proposed, strict=True)
        return {key: label for (key, label), usual in pairs if label != usual}


class Pins:
    """Keeps all the words of each required phrase, though constraints name only the part with its head."""

    def __init__(self, current: EdgedTree, constraints: Constraints) -> None:
        self._current = current
        keys, parents = current.keys, current.edges.parents
        self._required = {bracket[:2] for bracket in constraints.required}
        moved = [node for node, at in enumerate(skeleton_parents(current.skeleton)) if at != parents[node]]
        # Punctuation on the virtual root is no part of any phrase, and stays there.
        self._parents = {keys[node]: _ROOT_KEY for node in moved if parents[node] == ROOT}
        waiting = [node for node in moved if parents[node] != ROOT]
        while entering := [node for node in waiting if self._enters(keys[node], keys[parents[node]])]:
            for node in entering:
                waiting.remove(node)
                self._parents[keys[node]] = keys[parents[node]]
                for phrase in (node, parents[node]):
                    if phrase >= current.length:
                        constraints = constraints.requiring(current.brackets[phrase - current.length])
                        self._required.add(keys[phrase][:2])
        #: With the phrases at both ends of each branch that crosses into a required one.
        self.constraints = constraints
        self._word_sets = self._required_words(put_together(current.skeleton, current.edges))

    def _enters(self, child: _Key, parent: _Key) -> bool:
        return any(
            start <= parent[0] and parent[1] <= end and not start <= child[0] < end
            for start, end in self._required
        )

    def _required_words(self, tree: Tree) -> set[frozenset[int]]:
        pairs = zip(head_brackets(tree), constituents(tree), strict=True)
        return {phrase.words for bracket, phrase in pairs if bracket[:2] in self._required}

    def hold_in(self, tree: Tree) -> bool:
        return self._word_sets <= {phrase.words for phrase in constituents(tree)}

    def complete(self, model: EdgeModel, parses: Parses, labels: Mapping[_Key, str]) -> Parses:
        """For skeletons that meet `constraints`. Their nodes keep these edge labels."""
        skeletons, given = Skeletons(parses.corpus, parses.phrases), []
        fixed: list[str | None] = []
        for brackets in parses.phrases.brackets(parses.corpus):
            keys = _keys(self._current.length, brackets)[:-1]
            numbers: dict[_Key | None, int] = {key: number for number, key in enumerate(keys)}
            numbers[_ROOT_KEY] = ROOT
            given += [numbers.get(self._parents.get(key)) for key in keys]
            fixed += map(labels.get, keys)
        sentences = skeletons.sentence[skeletons.rows]
        parents = skeletons.rows_of(sentences, np.array([number or 0 for number in given], np.int32))
        parents *= np.array([number is not None for number in given])
        zone, old = self._zones(skeletons), skeletons.nodes.parent

        def stays_within(nodes: Ints, phrases: Ints) -> Flags:
            within: Flags = zone[old[nodes]] == zone[phrases]
            return within

        return model.complete(parses, skeletons.column(parents), stays_within, fixed)

    def _zones(self, skeletons: Skeletons) -> Ints:
        """For each phrase, the lowest required one that it is or is in. NONE if there is none."""
        nodes, corpus = skeletons.nodes, skeletons.corpus
        zone, origins = np.zeros_like(nodes.parent), corpus.starts[skeletons.sentence]
        for node in range(corpus.size + len(corpus.starts), len(zone)):
            span = nodes.start[node] - origins[node], nodes.end[node] - origins[node]
            zone[node] = node if span in self._required else zone[nodes.parent[node]]
        return zone


def with_new_edges(
    labeller: EdgeLabeller | None,
    finisher: Finisher | None,
    old: EdgedTree,
    edited: EdgedTree,
    confirmed: Collection[Mark],
) -> tuple[Tree, tuple[Mark, ...]]:
    """The edited tree with new edge labels and secondary edges, and the marks of the doubtful ones."""
    settled = {(mark.kind, *mark[1:3], category(Bracket(*mark[1:4]))) for mark in confirmed}
    marks: list[Mark] = []
    if labeller is not None:
        fixed = {key: label for key, label in edited.labels.items() if (EDGE, *key[:3]) in settled}
        persons = old.persons_labels(labeller, fixed)
        fixed |= {
            key: label
            for key, label in edited.labels.items()
            if key in persons or label != old.labels.get(key, "")
        }
        labels, chances = edited.proposed_labels(labeller, fixed)
        edited = EdgedTree(edited.corpus, edited.skeleton, edited.edges._replace(labels=labels))
        free = ((node, chance) for node, chance in enumerate(chances) if edited.keys[node] not in fixed)
        marks += node_marks(EDGE, edited.length, edited.brackets, free)
    edges = edited.edges
    if finisher is not None and finisher.secondary_edges is not None:
        edges, more = _with_secondary(finisher, old, edited, settled)
        marks += more
    return put_together(edited.skeleton, edges), tuple(marks)


def _with_secondary(
    finisher: Finisher, old: EdgedTree, edited: EdgedTree, settled: Collection[object]
) -> tuple[Edges, list[Mark]]:
    def proposal(one: EdgedTree) -> tuple[Edges, list[Mark]]:
        bare = flatten(one.skeleton)._replace(words=one.skeleton.words(), brackets=one.brackets)
        table = tree_table(one.corpus, one.rows.phrases)
        found = finisher.add_secondary_edges(table, Finished.of([bare], [one.edges]))
        return (found.edges or [one.edges])[0], found.marks[0]

    usual, was, now = (
        old.secondary(proposal(old)[0]),
        old.secondary(old.edges),
        edited.secondary(edited.edges),
    )
    fixed = {
        key
        for key in edited.keys
        if was[key] != usual[key]
        or now[key] != {edge for edge in was[key] if edge[1] in edited.keys}
        or (SECONDARY, *key[:3]) in settled
    }
    proposed, marks = proposal(edited)
    secondary = [edge for edge in proposed.secondary if edited.keys[edge[0]] not in fixed]
    secondary += [edge for edge in edited.edges.secondary if edited.keys[edge[0]] in fixed]
    names = {key[:3] for key in fixed}
    return proposed._replace(secondary=secondary), [
        mark for mark in marks if (*mark[1:3], category(Bracket(*mark[1:4]))) not in names
    ]
