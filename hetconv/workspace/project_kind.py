"""The two kinds of project, and all that differs between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hetconv.errors import HetconvError
from hetconv.trees.dependency import DependencyTree
from hetconv.workspace.store.project import Project, single

if TYPE_CHECKING:
    from hetconv.workspace.runs.models import Model


@dataclass(frozen=True, kw_only=True)
class ProjectKind:
    #: As `project.kind` stores it.
    name: str
    #: Whether the source has arcs to draw, correct and export, and for trees to agree with.
    has_dependencies: bool
    #: Whether the scheme is the target's. If not, the project's own trees show it.
    needs_target: bool
    #: The method of every run, or None if each has its own.
    method: str | None
    #: What a run did to the sentences.
    past_tense: str
    #: Ends "Pruning keeps the share that...".
    pruning_keeps: str

    def load_model(self, content: bytes, sample: Sequence[DependencyTree]) -> Model:
        """`sample` has some sentences of the source, which show the model how to read it."""
        from hetconv.workspace.runs.models import MODELS

        return MODELS[self].load(content, sample)


#: The source is a dependency treebank, and a converter makes the trees. A new project is of this kind.
CONVERSION = ProjectKind(
    name="conversion",
    has_dependencies=True,
    needs_target=True,
    method=None,
    past_tense="Converted",
    pruning_keeps="agrees best with the source",
)
#: The source is a text, and a phrase parser makes the trees.
PARSING = ProjectKind(
    name="parsing",
    has_dependencies=False,
    needs_target=False,
    method="parser",
    past_tense="Parsed",
    pruning_keeps="the parser doubts least",
)
_BY_NAME = {kind.name: kind for kind in (CONVERSION, PARSING)}


def kind_of(project: Project) -> ProjectKind:
    with project.reading() as db:
        return _BY_NAME[single(db, "SELECT kind FROM project")]


def require_dependencies(project: Project) -> None:
    if not kind_of(project).has_dependencies:
        raise HetconvError(
            "This project's trees come from a parser, and it has no dependency treebank. "
            "To convert one, create another project."
        )
