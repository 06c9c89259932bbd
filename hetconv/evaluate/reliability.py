"""Krippendorff's alpha for any number of trees of each sentence.

A unit is a set of words that some annotator of the sentence made a phrase. An annotator's value for it is the
labels of their phrases over just those words, or `NO_PHRASE`. Values either match or do not.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from hetconv.evaluate.finished import plain_label
from hetconv.trees.alignment import letter_places
from hetconv.trees.labels import EMPTY_TAG, WRAPPER_LABELS
from hetconv.trees.phrase import Tree

#: The labels of a unary chain, from the top.
Value = tuple[str, ...]
#: Each annotator's value, in the order of their trees.
Unit = tuple[Value, ...]
NO_PHRASE: Value = ()


class Confusion(NamedTuple):
    """Two labels that annotators gave the same words. `other` is "" if one of them has no phrase there."""

    label: str
    other: str
    #: Whether they are a word's, and not a phrase's.
    is_tag: bool = False


class Coding(NamedTuple):
    """What the annotators made of one sentence."""

    units: tuple[Unit, ...]
    confusions: frozenset[Confusion]


def nominal_alpha(units: Iterable[tuple[Sequence[Hashable], int]]) -> float | None:
    """Of the values given to a unit, each with how many units have them. Missing values are left out.

    None if there is nothing to tell agreement from chance: no unit has two values, or all values are one.
    """
    totals: Counter[Hashable] = Counter()
    observed = 0.0
    for values, times in units:
        if len(values) > 1:
            differing = sum(one != other for one, other in combinations(values, 2))
            observed += 2 * times * differing / (len(values) - 1)
            for value in values:
                totals[value] += times
    pairable = totals.total()
    expected = pairable**2 - sum(total**2 for total in totals.values())
    return 1 - (pairable - 1) * observed / expected if expected else None


def coding(trees: Sequence[Tree]) -> Coding:
    """Trees of one sentence, which may split its words differently. Pass alike trees as the same object."""
    distinct = {id(tree): tree for tree in trees}
    by_letters = len(distinct) > 1 and len({tree.words() for tree in distinct.values()}) > 1
    read = {key: _values(tree, by_letters) for key, tree in distinct.items()}
    phrases, tags = zip(*(read[id(tree)] for tree in trees), strict=True)
    spans = {words for side in phrases for words in side}
    units = tuple([tuple([side.get(words, NO_PHRASE) for side in phrases]) for words in spans])
    if len(distinct) == 1:
        return Coding(units, frozenset())
    confusions = {_confusion(*pair) for unit in units for pair in combinations(set(unit), 2)}
    return Coding(units, frozenset(confusions | _tag_confusions(tags)))


def disputes(trees: Sequence[Tree]) -> list[tuple[list[int], Unit]]:
    """The phrases and tags that not all trees share, from the left, each with its words in the first."""
    starts = letter_places(trees[0].words())
    words = [(1 << end) - (1 << start) for start, end in pairwise(starts)]
    phrases, tags = zip(*(_values(tree, by_letters=True) for tree in trees), strict=True)
    found = []
    for sides in (phrases, [{word: (tag,) for word, tag in side.items()} for side in tags]):
        for letters in {letters for side in sides for letters in side}:
            if len(set(unit := tuple(side.get(letters, NO_PHRASE) for side in sides))) > 1:
                found.append(([at for at, word in enumerate(words) if word & letters], unit))
    return sorted(found)


def _values(tree: Tree, by_letters: bool) -> tuple[dict[int, Value], dict[int, str]]:
    """The phrases and the tags by their words: a bit for each word or, `by_letters`, for each letter."""
    nodes = list(tree.nodes())
    along = len([node for node in nodes if node.word is not None and node.label != EMPTY_TAG])
    starts = letter_places(tree.words()) if by_letters else range(along + 1)
    phrases: dict[int, Value] = {}
    tags: dict[int, str] = {}
    done: list[int] = []
    for node in reversed(nodes):
        words, has = 0, node.attributes
        if node.word is None:
            for _ in node.children:
                words |= done.pop()
            if words and not (node is tree and node.label in WRAPPER_LABELS):
                phrases[words] = _chain(node.label, has.edge, phrases.get(words, NO_PHRASE))
        elif node.label != EMPTY_TAG:
            along -= 1
            place = along if has.place is None else has.place
            words = (1 << starts[place + 1]) - (1 << starts[place])
            tags[words] = f"{node.label}/{has.edge}" if has.edge else node.label
        done.append(words)
    return phrases, tags


@lru_cache(maxsize=1 << 14)
def _chain(label: str, edge: str, below: Value) -> Value:
    return (f"{plain_label(label)}/{edge}" if edge else plain_label(label), *below)


@lru_cache(maxsize=1 << 14)
def _confusion(one: Value, other: Value) -> Confusion:
    """Of two chains, only the labels that they do not share, unless they differ just in their order."""
    own = [Counter(one) - Counter(other), Counter(other) - Counter(one)]
    sides = [tuple(side.elements()) for side in own] if any(own) else [one, other]
    first, second = sorted((" over ".join(side) for side in sides), key=lambda text: (not text, text))
    return Confusion(first, second)


def _tag_confusions(tags: Sequence[Mapping[int, str]]) -> set[Confusion]:
    if all(side == tags[0] for side in tags):
        return set()
    given: dict[int, set[str]] = defaultdict(set)
    for side in tags:
        for word, tag in side.items():
            given[word].add(tag)
    return {Confusion(*pair, True) for each in given.values() for pair in combinations(sorted(each), 2)}
