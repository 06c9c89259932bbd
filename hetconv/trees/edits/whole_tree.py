"""Replaces a whole tree with one that an annotator wrote, and compares two trees of a sentence."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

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


class Difference(NamedTuple):
    """The phrases that only the other tree has, those that it lacks, and the words that it tags otherwise."""

    added: list[Bracket]
    removed: list[Bracket]
    retagged: list[int]


def difference(tree: Tree, other: Tree) -> Difference:
    ours, theirs = Counter(tree.brackets()), Counter(other.brackets())
    tags = zip(tree.tags(), other.tags(), strict=True)
    retagged = [word for word, (our, their) in enumerate(tags) if our != their]
    return Difference([*(theirs - ours).elements()], [*(ours - theirs).elements()], retagged)
