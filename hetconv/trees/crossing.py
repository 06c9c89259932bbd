"""Trees whose branches cross, and the nearest tree whose branches do not."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.trees.phrase import Bracket, Tree


class _Block(NamedTuple):
    """A subtree over the leaves `start` to `end - 1`."""

    start: int
    end: int
    tree: Tree


class Constituent(NamedTuple):
    """A phrase as a set of words, by their places in the sentence."""

    words: frozenset[int]
    label: str


def has_crossing(tree: Tree) -> bool:
    first = tree
    while first.children:
        first = first.children[0]
    if first.is_word and first.attributes.place is None:
        return False
    places = [node.attributes.place or 0 for node in tree.nodes() if node.is_word]
    return places != sorted(places)


def refuse_crossing(trees: Iterable[Tree]) -> None:
    """For code that counts words along the tree, and so would pair phrases with the wrong words."""
    for number, tree in enumerate(trees, 1):
        if has_crossing(tree):
            raise HetconvError(
                f"Tree {number} has crossing branches, which cannot be learned or scored. "
                "hetconv reformat IN -o OUT.mrg writes the trees without them."
            )


def word_sets(tree: Tree) -> list[frozenset[int]]:
    """For each of `tree.nodes()`, the places of the words below it."""
    found: list[frozenset[int]] = []
    along = sum(node.is_word for node in tree.nodes())

    def gather(node: Tree, children: tuple[frozenset[int], ...]) -> frozenset[int]:
        nonlocal along
        along -= node.is_word
        place = node.attributes.place
        found.append(
            frozenset([along if place is None else place]) if node.is_word else frozenset().union(*children)
        )
        return found[-1]

    tree.fold(gather)
    return found[::-1]


def constituents(tree: Tree) -> list[Constituent]:
    """The phrases of `tree.brackets()`, in that order."""
    pairs = list(zip(tree.nodes(), word_sets(tree), strict=True))[tree.wrapper is not None :]
    return [Constituent(words, node.label) for node, words in pairs if words and not node.is_leaf]


def loose_words(tree: Tree) -> frozenset[int]:
    """The words that hang on the virtual root, as punctuation does in many schemes."""
    if tree.wrapper is None:
        return frozenset()
    loose, along = [], 0
    for child in tree.children:
        if child.is_word:
            loose.append(along if child.attributes.place is None else child.attributes.place)
        along += len(child.leaves())
    return frozenset(loose)


def has_gap(words: frozenset[int], loose: frozenset[int] = frozenset()) -> bool:
    """Whether other words than the `loose` ones stand between these."""
    return bool(words) and any(at not in words and at not in loose for at in range(min(words), max(words)))


def head_brackets(tree: Tree) -> list[Bracket]:
    """For each of `tree.brackets()`, the bracket that it becomes in `without_crossing`.

    Constraints and marks name a phrase so: a move elsewhere in the tree leaves its name as it is.
    """
    if not has_crossing(tree):
        return tree.brackets()
    numbers = iter(range(sum(1 for _ in tree.nodes()) - 1, -1, -1))

    def numbered(node: Tree, children: tuple[Tree, ...]) -> Tree:
        return Tree(node.label, children, node.word, replace(node.attributes, anchor=next(numbers)))

    raised = without_crossing(tree.fold(numbered))
    spans = {
        node.attributes.anchor: Bracket(min(words), max(words) + 1, node.label)
        for node, words in zip(raised.nodes(), word_sets(raised), strict=True)
        if words
    }
    pairs = list(enumerate(zip(tree.nodes(), word_sets(tree), strict=True)))[tree.wrapper is not None :]
    return [
        spans.get(number) or Bracket(min(words), min(words) + 1, node.label)
        for number, (node, words) in pairs
        if words and not node.is_leaf
    ]


def leaf_positions(tree: Tree) -> list[int]:
    """In the tree's order, each leaf's position. An empty element follows the leaf before it."""
    keys, place = [], -1
    for node in tree.nodes():
        if node.word is not None:
            place = place if node.attributes.place is None else node.attributes.place
            keys.append(place)
    positions = [0] * len(keys)
    for position, leaf in enumerate(sorted(range(len(keys)), key=keys.__getitem__)):
        positions[leaf] = position
    return positions


def without_crossing(tree: Tree) -> Tree:
    """The words keep their order. A phrase with a gap keeps the part with its head, or else its longest
    part, and its other children are raised to its parent.

    Punctuation that hangs on the virtual root makes no gap: it is lowered into the phrase around it.
    """
    if not has_crossing(tree):
        return tree
    positions = leaf_positions(tree)
    loose: dict[int, Tree] = {}
    count = 0
    for child in tree.children if tree.wrapper is not None else ():
        if child.is_leaf:
            loose[positions[count]] = child.with_attributes(place=None)
        count += sum(node.is_leaf for node in child.nodes())
    end = len(positions)

    def joined(blocks: list[_Block], start: int, end: int) -> tuple[Tree, ...]:
        children = []
        for block in blocks:
            children += [*(loose[at] for at in range(start, block.start)), block.tree]
            start = block.end
        return (*children, *(loose[at] for at in range(start, end)))

    def make(node: Tree, children: tuple[list[_Block], ...]) -> list[_Block]:
        if node.is_leaf:
            at = positions.pop()
            return [] if at in loose else [_Block(at, at + 1, node.with_attributes(place=None))]
        blocks = sorted((block for child in children for block in child), key=lambda block: block.start)
        if node is tree:
            return [_Block(0, end, replace(node, children=joined(blocks, 0, end)))]
        runs: list[list[_Block]] = []
        for block in blocks:
            if not runs or not all(at in loose for at in range(runs[-1][-1].end, block.start)):
                runs.append([])
            runs[-1].append(block)
        kept = max(runs, key=lambda run: (any(map(_is_head, run)), run[-1].end - run[0].start))
        span = kept[0].start, kept[-1].end
        phrase = _Block(*span, replace(node, children=joined(kept, *span)))
        return [phrase, *(block for run in runs if run is not kept for block in run)]

    return tree.fold(make)[0].tree


def _is_head(block: _Block) -> bool:
    return block.tree.attributes.edge.lower() == "hd"
