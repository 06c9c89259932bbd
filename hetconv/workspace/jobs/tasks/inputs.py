"""The treebanks that jobs train on, and the trees that they hold out."""

from collections.abc import Sequence
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

from hetconv.errors import HetconvError
from hetconv.progress import Progress
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.treebanks import Role, require_treebanks, treebank_name
from hetconv.workspace.corpus.uploads import Upload, uploaded_dependencies
from hetconv.workspace.exchange.exports import corrected_source
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

#: None for the project's source, with its corrected heads and relations.
Treebank = Upload | None
_Tree = TypeVar("_Tree", Tree, DependencyTree)


class TrainingData(NamedTuple, Generic[_Tree]):
    treebanks: list[Sequence[_Tree]]
    names: list[str]
    #: The trees to score on, and what they are or why there are none.
    scored: Sequence[_Tree] = ()
    about_scored: str = ""

    def holding_out(
        self, wanted: bool, role: str, text: Sequence[Sentence], progress: Progress
    ) -> "TrainingData[_Tree]":
        """With the first treebank's last tenth to score on, if that is a fair test."""
        from hetconv.convert.scoring import check_unseen, hold_out

        training, scored = hold_out(self.treebanks[0])
        treebanks = self.treebanks.copy()
        treebanks[0] = training
        if not wanted:
            return self._replace(about_scored=f"it was trained on the whole {role}")
        if not scored:
            return self._replace(about_scored=f"the {role} has fewer than 10 trees, so none was held out")
        try:
            check_unseen("held-out", scored, chain(*treebanks, text), progress)
        except HetconvError:
            return self._replace(about_scored=f"most of the {role}'s last tenth is also among the other data")
        about = f"the last {counted(len(scored), 'tree')} of {self.names[0]}"
        return TrainingData(treebanks, self.names, scored, about)


def require_source(project: Project, treebanks: Sequence[Treebank]) -> None:
    if None in treebanks:
        require_treebanks(project, Role.SOURCE)


def trees_of(project: Project, treebank: Treebank) -> Sequence[DependencyTree]:
    return uploaded_dependencies(project, treebank) if treebank else corrected_source(project)


def name_of(project: Project, treebank: Treebank) -> str:
    return treebank.name if treebank else treebank_name(project, Role.SOURCE)
