"""The dependency treebanks that jobs read."""

from collections.abc import Sequence

from hetconv.trees.dependency import DependencyTree
from hetconv.workspace.corpus.treebanks import Role, require_treebanks, treebank_name
from hetconv.workspace.corpus.uploads import Upload, uploaded_dependencies
from hetconv.workspace.exchange.exports import corrected_source
from hetconv.workspace.store.project import Project

#: None for the project's source, with its corrected heads and relations.
Treebank = Upload | None


def require_source(project: Project, treebanks: Sequence[Treebank]) -> None:
    if None in treebanks:
        require_treebanks(project, Role.SOURCE)


def trees_of(project: Project, treebank: Treebank) -> Sequence[DependencyTree]:
    return uploaded_dependencies(project, treebank) if treebank else corrected_source(project)


def name_of(project: Project, treebank: Treebank) -> str:
    return treebank.name if treebank else treebank_name(project, Role.SOURCE)
