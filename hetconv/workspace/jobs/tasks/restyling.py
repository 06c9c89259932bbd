"""The job that converts dependency trees to another dependency style."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

from hetconv.errors import HetconvError
from hetconv.evaluate.dependencies import score_dependencies
from hetconv.formats.conll.writer import format_valid
from hetconv.formats.format import UniqueIds
from hetconv.progress import Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.inputs import Treebank, name_of, require_source, trees_of
from hetconv.workspace.jobs.tasks.storing import model_file, storing
from hetconv.workspace.runs.results import BEFORE, CONLLU, Kind
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted


@dataclass(frozen=True, kw_only=True)
class ConvertDependencies(Task, kind="convert-dependencies"):
    """The result keeps the trees as they were too, so that later corrections do not show as its changes."""

    title: ClassVar[str] = "Convert to another dependency style"
    has_result: ClassVar[bool] = True
    source: Treebank = None
    #: Trees in the style that is wanted.
    style: Treebank
    #: None for the converter's usual number.
    rounds: int | None = None
    seed: int = 0

    def check(self, project: Project) -> None:
        require_source(project, (self.source, self.style))
        if self.source == self.style:
            raise HetconvError("The trees to convert and those in the wanted style are the same.")

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.convert.restyling import ROUNDS, train_dependency_converter
        from hetconv.experiments.restyling import changes_table

        source = trees_of(project, self.source)
        source_name, style_name = name_of(project, self.source), name_of(project, self.style)
        converter = train_dependency_converter(
            source,
            trees_of(project, self.style),
            rounds=ROUNDS if self.rounds is None else self.rounds,
            seed=self.seed,
            source_name=source_name,
            target_name=style_name,
            jobs=self.cores,
            progress=progress,
        )
        converted = converter.convert(source, jobs=self.cores, progress=progress)
        summary = (
            f"Converted {counted(len(source), 'sentence')}. "
            f"{100 - score_dependencies(source, converted).uas:.1f}% of the words have a new head."
        )
        files = {CONLLU: _conllu(converted), BEFORE: _conllu(source), **model_file(converter)}
        title = f"{source_name} in the style of {style_name}"
        return storing(Kind.RESTYLED, title, summary, files, {}, changes_table(source, converted))


def _conllu(trees: Iterable[DependencyTree]) -> bytes:
    ids = UniqueIds()
    return "".join(format_valid(tree, ids) for tree in trees).encode()
