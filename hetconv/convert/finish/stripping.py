"""Takes a tree's empty elements and links out, and puts them back. The models learn what lies between."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from hetconv.parsers.core.flat_tree import FlatTree
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree

#: In the place of a phrase's number: the node over the whole sentence.
TOP = -1
COINDEX, GAPPING = "-", "="


class Gap(NamedTuple):
    """A place between the children of a phrase, or at its edge."""

    #: The phrase's place in `Tree.brackets()`, or TOP.
    phrase: int
    words_before: int


class Link(NamedTuple):
    """Two nodes of a flat tree with one index. Its leaves are numbered first, and then its brackets."""

    anaphor: int
    antecedent: int
    #: What joins the index to each: COINDEX or GAPPING.
    anaphor_sign: str = COINDEX
    antecedent_sign: str = COINDEX


def flatten(tree: Tree) -> FlatTree:
    """The tree with its empty elements among the words, so that wordless phrases have brackets too."""
    words: list[str] = []
    tags: list[str] = []
    brackets: list[tuple[int, int, str]] = []
    pending: list[Tree | int] = [tree] if tree.wrapper is None else [*tree.children[::-1]]
    while pending:
        node = pending.pop()
        if isinstance(node, int):
            brackets[node] = brackets[node][0], len(words), brackets[node][2]
        elif node.word is None:
            pending += len(brackets), *node.children[::-1]
            brackets.append((len(words), 0, node.label))
        else:
            words.append(node.word)
            tags.append(node.label)
    return FlatTree(words, tags, [bracket for bracket in brackets if bracket[0] < bracket[1]], tree.wrapper)


def empties_of(tree: Tree) -> dict[Gap, Tree]:
    """For each gap that has any, its wordless subtrees under one wrapper."""
    with_words: set[int] = set()
    for node in reversed(list(tree.nodes())):
        if node.is_word or any(id(child) in with_words for child in node.children):
            with_words.add(id(node))
    found: defaultdict[Gap, list[Tree]] = defaultdict(list)
    pending = [(node, TOP) for node in ((tree,) if tree.wrapper is None else tree.children[::-1])]
    phrases = words = 0
    while pending:
        node, parent = pending.pop()
        if id(node) not in with_words:
            found[Gap(parent, words)].append(node)
        elif node.is_leaf:
            words += 1
        else:
            pending += [(child, phrases) for child in node.children[::-1]]
            phrases += 1
    return {gap: Tree("", tuple(nodes)) for gap, nodes in found.items()}


def with_empties(skeleton: FlatTree, empties: Mapping[Gap, FlatTree]) -> FlatTree:
    """The inverse of `empties_of`, on flat trees."""
    if not empties:
        return skeleton
    words, tags = list(skeleton.words), list(skeleton.tags)
    brackets: list[tuple[int, int, str]] = []
    waiting: dict[int, list[tuple[int, FlatTree]]] = {}
    for (phrase, place), held in sorted(empties.items(), reverse=True):
        waiting.setdefault(phrase, []).append((place, held))
    added = 0

    def fill(phrase: int, until: int) -> None:
        """Put in what the phrase has before the word `until`."""
        nonlocal added
        while waiting[phrase] and waiting[phrase][-1][0] <= until:
            place, held = waiting[phrase].pop()
            place += added
            words[place:place], tags[place:place] = held.words, held.tags
            brackets.extend([(place + start, place + end, label) for start, end, label in held.brackets])
            added += len(held.words)

    length = len(words)
    # The open phrases: each one's number, its end among the words, and its place in `brackets`.
    ancestors = [(TOP, length + 1, 0)]
    for number, (start, end, label) in enumerate([*skeleton.brackets, (length, length, "")]):
        while ancestors[-1][1] <= start:
            closed, until, slot = ancestors.pop()
            if closed in waiting:
                fill(closed, until)
            brackets[slot] = brackets[slot][0], until + added, brackets[slot][2]
        if ancestors[-1][0] in waiting:
            fill(ancestors[-1][0], start)
        ancestors.append((number, end, len(brackets)))
        brackets.append((start + added, 0, label))
    return FlatTree(words, tags, brackets[:-1], skeleton.wrapper)


def without_indices(tree: FlatTree) -> FlatTree:
    leaves = zip(tree.words, tree.tags, strict=True)
    return tree._replace(
        words=[split_trace(word)[0] if tag == EMPTY_TAG else word for word, tag in leaves],
        brackets=[(start, end, parse_label(label).without_indices) for start, end, label in tree.brackets],
    )


def links_of(tree: FlatTree) -> list[Link]:
    """Of the nodes that share an index, each but the first is linked to the nearest that commands it.

    The first is the highest phrase with words, or else the highest phrase.
    """
    length = len(tree.words)
    holders: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
    for number, (_, _, text) in enumerate(tree.brackets, length):
        label = parse_label(text)
        holders[label.index].append((number, COINDEX))
        holders[label.gap_index].append((number, GAPPING))
    for number, (word, tag) in enumerate(zip(tree.words, tree.tags, strict=True)):
        holders[split_trace(word)[1] if tag == EMPTY_TAG else ""].append((number, COINDEX))
    del holders[""]
    spans = [(start, start + 1) for start in range(length)] + [bracket[:2] for bracket in tree.brackets]

    def ancestors(node: int) -> list[int]:
        start, end = spans[node]
        above = range(length, len(spans) if node < length else node)
        return [other for other in above if spans[other][0] <= start and end <= spans[other][1]]

    def rank(holder: tuple[int, str]) -> tuple[bool, bool, bool, int]:
        node, sign = holder
        is_wordless = set(tree.tags[slice(*spans[node])]) == {EMPTY_TAG}
        return node < length, sign == GAPPING, is_wordless, 0 if sign == GAPPING else len(ancestors(node))

    links = []
    for group in holders.values():
        group.sort(key=rank)
        for place, (node, sign) in enumerate(group):
            if earlier := [holder for holder in group[:place] if holder[0] >= length and holder[0] != node]:
                around = set(ancestors(node))
                commanding = [holder for holder in earlier if around.issuperset(ancestors(holder[0]))]
                nearest = max(commanding, key=lambda holder: len(ancestors(holder[0])), default=earlier[0])
                links.append(Link(node, nearest[0], sign, nearest[1]))
    return links


def with_links(tree: FlatTree, links: Iterable[Link]) -> FlatTree:
    """The inverse of `links_of`, for a tree without indices. They count from 1, from left to right."""
    length = len(tree.words)
    groups: dict[tuple[int, str], list[tuple[int, str]]] = {}
    for link in links:
        ends = (link.anaphor, link.anaphor_sign), (link.antecedent, link.antecedent_sign)
        joined = [holder for end in ends for holder in groups.get(end, [end])]
        groups.update(dict.fromkeys(joined, joined))
    if not groups:
        return tree
    words, brackets = list(tree.words), list(tree.brackets)
    indices: dict[tuple[int, str], str] = {}

    def reading_order(holder: tuple[int, str]) -> tuple[int, bool, int]:
        node = holder[0]
        return node if node < length else brackets[node - length][0], node < length, node

    for node, sign in sorted(groups, key=reading_order):
        index = indices.setdefault(groups[node, sign][0], str(len(indices) + 1))
        if node < length:
            words[node] += f"-{index}"
        else:
            start, end, text = brackets[node - length]
            label = parse_label(text)
            label = replace(label, index=index) if sign == COINDEX else replace(label, gap_index=index)
            brackets[node - length] = start, end, str(label)
    return tree._replace(words=words, brackets=brackets)
