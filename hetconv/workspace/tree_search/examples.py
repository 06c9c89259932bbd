"""Patterns to start from, made of the labels and words that the trees really have."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from hetconv.evaluate.tgrep.names import quoted
from hetconv.trees.crossing import constituents, has_crossing, has_gap, loose_words
from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree

_BARE = re.compile(r"\w[\w-]*")
_LONG_PHRASE = 5
#: The meaning and the pattern of each kind of example.
_KINDS = {
    "child": ("{0} directly over {1}", "{0} < {1}"),
    "sisters": ("{0} just before its sister {1}", "{0} $. {1}"),
    "unary": ("{0} with only {1} in it", "{0} <: {1}"),
    "flat": (f"{{0}} with {_LONG_PHRASE} or more children", f"{{0}} <{_LONG_PHRASE} *"),
    "word": ("{0} that starts with “{1}”", "{0} <<, {1}"),
    "function": ("Function tag {0}", r"/-{names[0]}\b/"),
    "empty": ("Empty phrases", f"* <: {EMPTY_TAG}"),
    "edge": ("{0} with the edge label {1}", "{0}{{{names[1]}}}"),
    "secondary": ("Secondary edges labelled {0}", "*{{~{names[0]}}}"),
    "gap": ("{0} with a gap", "{0}{{gap}}"),
}


class Example(NamedTuple):
    meaning: str
    pattern: str


def examples(trees: Iterable[Tree]) -> list[Example]:
    """Each has a match among these trees."""
    found = {kind: Counter[tuple[str, ...]]() for kind in _KINDS}
    suffixed = set()
    for tree in trees:
        if has_crossing(tree):
            loose = loose_words(tree)
            gapped = (label for words, label in constituents(tree) if has_gap(words, loose))
            found["gap"].update((parse_label(label).category,) for label in gapped)
        for node in tree.nodes():
            found["secondary"].update(
                (label,) for label, _ in node.attributes.secondary if _BARE.fullmatch(label)
            )
            if node.is_leaf or node.wrapper is not None:
                continue
            label = parse_label(node.label)
            name = label.category
            if name != node.label:
                suffixed.add(name)
            inside = [parse_label(child.label).category if child.children else "" for child in node.children]
            found["child"].update((name, each) for each in inside if each and each != name)
            found["sisters"].update(pair for pair in pairwise(inside) if all(pair))
            found["function"].update((each,) for each in label.functions if each.isalnum())
            if _BARE.fullmatch(node.attributes.edge):
                found["edge"][name, node.attributes.edge] += 1
            if len(inside) == 1 and inside[0]:
                found["unary"][name, inside[0]] += 1
            if len(inside) >= _LONG_PHRASE:
                found["flat"][name,] += 1
            first = node.children[0]
            if first.label == EMPTY_TAG:
                found["empty"][()] += 1
            elif first.word and first.word.isalpha():
                found["word"][name, first.word] += 1

    def node_pattern(name: str) -> str:
        # A bare NP would miss NP-SBJ.
        if name not in suffixed:
            return quoted(name)
        return "/^" + re.escape(name).replace("/", r"\/") + (r"\b/" if name.isalnum() else "([-=]|$)/")

    offered = []
    for kind, (meaning, pattern) in _KINDS.items():
        for names, _ in found[kind].most_common(1):
            nodes = map(node_pattern, names)
            offered.append(Example(meaning.format(*names), pattern.format(*nodes, names=names)))
    return offered
