"""Trees to and from nltk and pyconll. Both are imported only when they are needed."""

import warnings
from typing import Any

from hetconv.errors import HetconvError
from hetconv.formats.brackets.dialect import unescape_word
from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.read import read_dependencies
from hetconv.trees.crossing import has_crossing, without_crossing
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree


def to_nltk(tree: Tree) -> Any:
    """An nltk.Tree with the same labels, and the words as people read them: "(" and not "-LRB-".

    nltk cannot hold crossing branches, so they are raised with a warning.
    """
    import nltk

    if has_crossing(tree):
        warnings.warn("nltk cannot hold crossing branches, so they are raised.", stacklevel=2)
        tree = without_crossing(tree)
    return tree.fold(lambda node, children: nltk.Tree(node.label, [node.word] if node.is_leaf else children))


def from_nltk(tree: Any) -> Tree:
    """The tree of an nltk.Tree in which each word is alone under its tag, or is a (word, tag) pair."""
    order, pending = [], [tree]
    while pending:
        order.append(node := pending.pop())
        if _is_phrase(node):
            pending.extend(reversed(node))
    done: list[Tree] = []
    for node in reversed(order):
        if isinstance(node, str):
            raise HetconvError(f"the word {node!r} has no tag of its own")
        if isinstance(node, tuple):
            done.append(Tree(node[1], (), unescape_word(node[0])))
        elif not node:
            raise HetconvError(f"the phrase {node.label()!r} is empty")
        elif _is_phrase(node):
            done.append(Tree(str(node.label()), tuple(done.pop() for _ in node)))
        else:
            done.append(Tree(str(node.label()), (), unescape_word(node[0])))
    return done[0]


def _is_phrase(node: Any) -> bool:
    return isinstance(node, list) and not (len(node) == 1 and isinstance(node[0], str))


def to_pyconll(sentence: Sentence) -> Any:
    """A pyconll Sentence. pyconll sorts FEATS and MISC, and keeps one comment of each key."""
    from pyconll.unit.sentence import Sentence as PyconllSentence

    return PyconllSentence(format_sentence(sentence).rstrip("\n"))


def from_pyconll(sentence: Any) -> DependencyTree:
    """The tree of a pyconll Sentence. Raises FormatError if its heads are not a tree."""
    (tree,) = read_dependencies(MemoryFile("pyconll sentence", sentence.conll().encode("utf-8-sig")))
    return tree
