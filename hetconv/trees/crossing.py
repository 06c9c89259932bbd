"""Trees whose branches cross, and the nearest tree whose branches do not."""

from typing import NamedTuple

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
    raised, origins = raised_with_origins(tree)
    spans = {
        origin: Bracket(min(words), max(words) + 1, node.label)
        for origin, node, words in zip(origins, raised.nodes(), word_sets(raised), strict=True)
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
    """The words keep their order. A phrase with a gap keeps the part with its head, and its other children
    are raised to its parent. Without a head, it keeps the part with most of its own words or children.

    Punctuation that hangs on the virtual root makes no gap: it is lowered into the phrase around it.
    """
    return raised_with_origins(tree)[0] if has_crossing(tree) else tree


def raised_with_origins(tree: Tree) -> tuple[Tree, list[int]]:
    """`without_crossing(tree)`, and for each of its nodes the place that it has in `tree.nodes()`."""
    nodes = list(tree.nodes())
    if not has_crossing(tree):
        return tree, list(range(len(nodes)))
    positions = leaf_positions(tree)
    end, count, loose_places = len(positions), 0, set()
    for child in tree.children if tree.wrapper is not None else ():
        if child.is_leaf:
            loose_places.add(positions[count])
        count += sum(node.is_leaf for node in child.nodes())
    leaves: dict[int, Tree] = {}
    origins: dict[int, int] = {}
    for origin, node in enumerate(nodes):
        if node.is_leaf:
            leaves[positions[len(leaves)]] = leaf = node.with_attributes(place=None)
            origins[id(leaf)] = origin
    unmade = list(range(len(nodes)))

    def joined(node: Tree, origin: int, blocks: list[_Block], start: int, end: int) -> _Block:
        children, at = [], start
        for block in blocks:
            children += [*(leaves[loose] for loose in range(at, block.start)), block.tree]
            at = block.end
        children += [leaves[loose] for loose in range(at, end)]
        phrase = Tree(node.label, tuple(children), None, node.attributes)
        origins[id(phrase)] = origin
        return _Block(start, end, phrase)

    def make(node: Tree, children: tuple[list[_Block], ...]) -> list[_Block]:
        """The node's own block, and then those that are raised out of it."""
        origin = unmade.pop()
        if node.is_leaf:
            at = positions.pop()
            return [] if at in loose_places else [_Block(at, at + 1, leaves[at])]
        blocks = sorted((block for child in children for block in child), key=lambda block: block.start)
        if not origin:
            return [joined(node, origin, blocks, 0, end)]
        runs: list[list[_Block]] = []
        for block in blocks:
            if not runs or not loose_places.issuperset(range(runs[-1][-1].end, block.start)):
                runs.append([])
            runs[-1].append(block)
        own, kept = {child[0].start for child in children}, runs[0]
        if len(runs) > 1:
            kept = max(runs, key=lambda run: _claim([one.tree for one in run if one.start in own], run))
        phrase = joined(node, origin, kept, kept[0].start, kept[-1].end)
        return [phrase, *(block for run in runs if run is not kept for block in run)]

    raised = tree.fold(make)[0].tree
    return raised, [origins[id(node)] for node in raised.nodes()]


def _claim(own_children: list[Tree], run: list[_Block]) -> tuple[int, ...]:
    """How well one part of a phrase with a gap stands for it."""
    has_head = any(child.attributes.edge.lower() == "hd" for child in own_children)
    words = sum(child.is_word for child in own_children)
    return has_head, words, len(own_children), run[-1].end - run[0].start
