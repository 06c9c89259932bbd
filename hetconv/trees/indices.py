"""The indices that tie traces and gaps to their antecedents."""

import re
from collections import Counter

from hetconv.trees.labels import EMPTY_TAG, parse_label
from hetconv.trees.phrase import Tree

_INDEXED = re.compile(r"(.+)-(\d+)")


def split_trace(element: str) -> tuple[str, str]:
    """An empty element such as *T*-1 without its index, and the index or ""."""
    found = _INDEXED.fullmatch(element)
    return (found[1], found[2]) if found else (element, "")


def dangling(tree: Tree) -> dict[int, str]:
    """A warning for each trace or gap whose index no other label has, by its place in `Tree.nodes()`."""
    nodes = list(tree.nodes())
    labels = [parse_label(node.label) for node in nodes]
    holders = Counter(index for label in labels for index in (label.index, label.gap_index) if index)
    found = {}
    for number, (node, label) in enumerate(zip(nodes, labels, strict=True)):
        if node.word is not None and node.label == EMPTY_TAG:
            if (index := split_trace(node.word)[1]) and not holders[index]:
                found[number] = f"{node.word} has no antecedent. Coindex it, or remove its index."
        elif holders[label.gap_index] == 1:
            found[number] = f"{node.label} has no antecedent. Coindex it, or remove its index."
    return found
