"""What a model was trained on, as its file records it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from hetconv.formats.brackets.writer import format_tree
from hetconv.parsers.core.clitics import find_clitics
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.edges import has_edges
from hetconv.trees.phrase import Tree


@dataclass(frozen=True)
class TrainingData:
    """One treebank. The checksum is of its trees, so it does not change with a file's layout or encoding."""

    role: str
    name: str
    sentences: int
    words: int
    sha256: str
    #: Those that it writes as words of their own, so that raw text can be cut alike.
    clitics: tuple[str, ...] = ()


def describe_data(role: str, name: str, trees: Sequence[Tree] | Sequence[DependencyTree]) -> TrainingData:
    checksum, words = hashlib.sha256(), 0
    for tree in trees:
        if isinstance(tree, Tree):
            text, length = _listed(tree) if has_edges([tree]) else format_tree(tree), len(tree.words())
        else:
            text, length = repr((tree.words, tree.upos, tree.xpos, tree.heads, tree.relations)), len(tree)
        checksum.update(text.encode("utf-8", "surrogatepass"))
        words += length
    clitics = find_clitics(tree.words() if isinstance(tree, Tree) else tree.words for tree in trees)
    return TrainingData(role, name, len(trees), words, checksum.hexdigest(), clitics)


def _listed(tree: Tree) -> str:
    """Brackets would not show the edges."""
    nodes = ((node, node.attributes) for node in tree.nodes())
    return repr(
        [
            (node.label, node.word, len(node.children), has.place, has.edge, has.secondary, has.anchor)
            for node, has in nodes
        ]
    )
