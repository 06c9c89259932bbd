"""Pairs a source sentence with a phrase tree whose words may be split or joined differently."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from hetconv.errors import HetconvError
from hetconv.trees.dependency import DependencyTree, find_cycle
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import Change, Part, align, letters, retokenise, source_words, topmost


def changes_for(sentence: DependencyTree, tree: Tree) -> list[Change]:
    """The head of a split word is the part that has kept its tag, or else the longest."""
    leaves = tree.leaves()
    changes = align(sentence, [leaf.word or "" for leaf in leaves])
    if changes is None:
        raise HetconvError("A tree does not have the words of its source sentence.")
    found, shift = [], 0
    for start, end, parts, head in changes:
        new = leaves[start + shift : start + shift + len(parts)]
        alike = [at for at, leaf in enumerate(new) if leaf.label == sentence.xpos[start]]
        if len(parts) > 1:
            parts = tuple(
                Part(part.form, leaf.attributes.lemma, xpos=leaf.label if alike else "")
                for part, leaf in zip(parts, new, strict=True)
            )
        found.append(Change(start, end, parts, head if head in alike or not alike else alike[0]))
        shift += len(parts) - (end - start)
    return found


def aligned(sentence: DependencyTree, tree: Tree | None) -> DependencyTree:
    """The sentence with the tree's words. Raises HetconvError if their letters differ."""
    return sentence if tree is None else retokenise(sentence, changes_for(sentence, tree))


def restored(corrected: DependencyTree, sentence: DependencyTree, tree: Tree) -> DependencyTree:
    """`sentence` with the corrections that were made to `aligned(sentence, tree)`, as far as they apply."""
    changes, undoing, shift = changes_for(sentence, tree), [], 0
    for start, end, parts, _ in changes:
        old = sentence.words[start:end]
        head = topmost(sentence, start, end) - start
        undoing.append(Change(start + shift, start + shift + len(parts), tuple(map(Part, old)), head))
        shift += len(parts) - len(old)
    new, plain = (
        retokenise(one, undoing, extras=False)
        for one in (corrected, retokenise(sentence, changes, extras=False))
    )
    # The arcs inside a joined word are only in `sentence`.
    heads, relations = (
        tuple(
            own if now == was else now
            for own, now, was in zip(*(getattr(one, name) for one in (sentence, new, plain)), strict=True)
        )
        for name in ("heads", "relations")
    )
    return replace(sentence, heads=new.heads if find_cycle(heads) else heads, relations=relations)


def with_arcs_of(sentence: DependencyTree, other: DependencyTree, words: Sequence[int]) -> DependencyTree:
    """Takes the arcs of these words of `other`, where the sentence has both of their ends."""
    numbers = {span: number for number, span in enumerate(pairwise(letter_places(sentence.words)), 1)}
    twins = [0, *map(numbers.get, pairwise(letter_places(other.words)))]
    heads, relations = list(sentence.heads), list(sentence.relations)
    for word in words:
        if (twin := twins[word + 1]) and (head := twins[other.heads[word]]) is not None:
            heads[twin - 1], relations[twin - 1] = head, other.relations[word]
    return (
        sentence if find_cycle(heads) else replace(sentence, heads=tuple(heads), relations=tuple(relations))
    )


def with_source_words(tree: Tree, sentence: DependencyTree) -> Tree:
    """Each word that the sentence does not have remembers which of its words it is from."""
    origins, leaves = source_words(len(sentence), changes_for(sentence, tree)), tree.leaves()
    if all(leaf.attributes.source_words == origin for leaf, origin in zip(leaves, origins, strict=True)):
        return tree
    return tree.with_leaves(
        leaf.with_attributes(source_words=origin) for leaf, origin in zip(leaves, origins, strict=True)
    )


def letter_places(words: Sequence[str]) -> list[int]:
    """Where each word starts and the last one ends, in a measure that splits and joins do not change."""
    return list(accumulate((len(letters(word)) for word in words), initial=0))
