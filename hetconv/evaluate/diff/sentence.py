"""One entry for both kinds of tree."""

from hetconv.errors import HetconvError
from hetconv.evaluate.diff.arcs import diff_arcs
from hetconv.evaluate.diff.model import DiffSettings, SentenceDiff
from hetconv.evaluate.diff.phrases import PhraseDiffer
from hetconv.trees.any_tree import AnyTree
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree


class Differ:
    def __init__(self, settings: DiffSettings) -> None:
        self._phrases = PhraseDiffer(settings)
        self._punctuation = settings.punctuation

    def diff(self, left: AnyTree, right: AnyTree) -> SentenceDiff:
        """The words must be as many or, in phrase trees, have the same letters."""
        if isinstance(left, Tree) and isinstance(right, Tree):
            return self._phrases.diff(left, right)
        if isinstance(left, DependencyTree) and isinstance(right, DependencyTree):
            return diff_arcs(left, right, punctuation=self._punctuation)
        raise HetconvError("A phrase tree cannot be compared with a dependency tree.")
