"""Replaces a whole tree with one that an annotator wrote, and compares two trees of a sentence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

from hetconv.trees.alignment import letter_places
from hetconv.trees.crossing import Constituent, constituents, word_sets
from hetconv.trees.edits.carry_over import carry_attributes
from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Node
from hetconv.trees.edits.edges import describe_edges
from hetconv.trees.phrase import Tree
from hetconv.trees.words import plain_spelling


def replace_tree(tree: Tree, written: Tree) -> Edit:
    """`written`, with the spelling, the wrapper and the attributes that `tree` has."""
    edit = in_place_of(tree, written)
    return edit._replace(tree=carry_attributes(tree, edit.tree))


def in_place_of(tree: Tree, written: Tree) -> Edit:
    """`written`, with the spelling and the wrapper that `tree` has."""
    words = tree.words()
    for place, (word, typed) in enumerate(zip_longest(words, written.words()), 1):
        if typed is None:
            raise EditRefused(
                f"The text stops before word {place}, “{word}”. The words must stay as they are."
            )
        if word is None:
            raise EditRefused(f"The sentence has only {len(words)} words, so “{typed}” is one too many.")
        if plain_spelling(word) != plain_spelling(typed):
            raise EditRefused(f"Word {place} must be “{word}”, but the text has “{typed}”.")
    draft = Draft(with_words(written, words))
    for node in draft.nodes:
        if not node.label and node is not draft.wrapper:
            raise EditRefused(f"A bracket near “{words[min(node.start, len(words) - 1)]}” has no label.")
    content = [*(draft.wrapper or draft.top).children]
    root = draft.top
    if tree.wrapper is not None:
        root = Node(tree.wrapper)
        draft.top.insert(0, [root])
    root.insert(0, content)
    if draft.wrapper is not None:
        draft.wrapper.detach()
    for node in content:
        node.origin = root
    return draft.finish(content[:1])


def with_words(tree: Tree, words: Sequence[str]) -> Tree:
    """The tree with another spelling of its words."""
    return tree.with_leaves(replace(leaf, word=word) for leaf, word in zip(tree.leaves(), words, strict=True))


def spelt_like(tree: Tree, words: Sequence[str]) -> Tree:
    """The tree with these spellings, where its words are not split or joined differently."""
    own = tree.words()
    spellings = {(span, plain_spelling(word)): word for span, word in zip(_spans(words), words, strict=True)}
    return with_words(
        tree,
        [
            spellings.get((span, plain_spelling(word)), word)
            for span, word in zip(_spans(own), own, strict=True)
        ],
    )


class Difference(NamedTuple):
    """The phrases that only the other tree has, those that it lacks, and the words that it has otherwise.

    Each counts the words of the tree that it is from.
    """

    added: list[Constituent]
    removed: list[Constituent]
    retagged: list[int]
    #: The nodes of both trees whose edges differ, labelled with the edges that the other tree has.
    edges: list[Constituent]


def difference(tree: Tree, other: Tree) -> Difference:
    """A word differs in its letters, its tag or its lemma."""

    def phrases(one: Tree) -> list[tuple[object, Constituent]]:
        spans = list(_spans(one.words()))
        return [((_stretches(each.words, spans), each.label), each) for each in constituents(one)]

    def only_in(first: Tree, second: Tree) -> list[Constituent]:
        own = phrases(first)
        surplus = Counter(key for key, _ in own) - Counter(key for key, _ in phrases(second))
        return list(map(dict(own).__getitem__, surplus.elements()))

    def edges(one: Tree) -> dict[object, Constituent]:
        spans = list(_spans(one.words()))
        return {
            (_stretches(words, spans), node.is_leaf or node.label): Constituent(words, described)
            for node, words, described in zip(one.nodes(), word_sets(one), describe_edges(one), strict=True)
            if words
        }

    def words(one: Tree) -> list[object]:
        return [
            (span, leaf.label, leaf.attributes.lemma)
            for span, leaf in zip(_spans(one.words()), one.leaves(), strict=True)
        ]

    ours = set(words(tree))
    retagged = [at for at, word in enumerate(words(other)) if word not in ours]
    old = edges(tree)
    changed = [new for key, new in edges(other).items() if old.get(key, new).label != new.label]
    return Difference(only_in(other, tree), only_in(tree, other), retagged, changed)


def _stretches(words: frozenset[int], spans: Sequence[tuple[int, int]]) -> tuple[int, ...]:
    """The letters at which each unbroken stretch of the words starts and ends."""
    starts = (spans[word][0] for word in words if word - 1 not in words)
    return tuple(sorted((*starts, *(spans[word][1] for word in words if word + 1 not in words))))


def _spans(words: Sequence[str]) -> Iterator[tuple[int, int]]:
    return pairwise(letter_places(words))
