"""Replaces a whole tree with one that an annotator wrote, and compares two trees of a sentence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

from hetconv.trees.alignment import letter_places
from hetconv.trees.edits.carry_over import carry_attributes
from hetconv.trees.edits.draft import Draft, Edit, EditRefused, Node
from hetconv.trees.phrase import Bracket, Tree
from hetconv.trees.words import plain_spelling


def replace_tree(tree: Tree, written: Tree) -> Edit:
    """`written`, with the spelling, the wrapper and the attributes that `tree` has."""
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
    edit = draft.finish(content[:1])
    return edit._replace(tree=carry_attributes(tree, edit.tree))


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

    added: list[Bracket]
    removed: list[Bracket]
    retagged: list[int]


def difference(tree: Tree, other: Tree) -> Difference:
    """A word differs in its letters, its tag or its lemma."""

    def phrases(one: Tree) -> list[tuple[Bracket, Bracket]]:
        places = letter_places(one.words())
        return [(Bracket(places[each.start], places[each.end], each.label), each) for each in one.brackets()]

    def only_in(first: Tree, second: Tree) -> list[Bracket]:
        own = phrases(first)
        surplus = Counter(key for key, _ in own) - Counter(key for key, _ in phrases(second))
        return list(map(dict(own).__getitem__, surplus.elements()))

    def words(one: Tree) -> list[object]:
        return [
            (span, leaf.label, leaf.attributes.lemma)
            for span, leaf in zip(_spans(one.words()), one.leaves(), strict=True)
        ]

    ours = set(words(tree))
    retagged = [at for at, word in enumerate(words(other)) if word not in ours]
    return Difference(only_in(other, tree), only_in(tree, other), retagged)


def _spans(words: Sequence[str]) -> Iterator[tuple[int, int]]:
    return pairwise(letter_places(words))
