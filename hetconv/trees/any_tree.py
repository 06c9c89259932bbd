"""For code that takes phrase trees and dependency trees alike."""

from typing import Literal

from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree

AnyTree = Tree | DependencyTree
TreeKind = Literal["dependency", "phrase"]


def kind_of(tree: Tree | Sentence) -> TreeKind:
    return "phrase" if isinstance(tree, Tree) else "dependency"


def sentence_of(tree: Tree | Sentence) -> Sentence:
    return Sentence(words=tree.words(), xpos=tree.tags()) if isinstance(tree, Tree) else tree
