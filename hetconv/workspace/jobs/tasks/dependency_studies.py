"""The job that reruns a paper's study of dependency parsers."""

from dataclasses import dataclass, field
from typing import ClassVar

import hetconv
from hetconv.experiments.settings import DependencyData, DependencyStudy
from hetconv.progress import Progress
from hetconv.workspace.corpus.uploads import Upload, uploaded_dependencies, uploaded_sentences
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.inputs import Treebank, name_of, require_source, trees_of
from hetconv.workspace.jobs.tasks.storing import storing_tables
from hetconv.workspace.runs.results import Kind
from hetconv.workspace.store.project import Project


@dataclass(frozen=True, kw_only=True)
class RunDependencyStudy(Task, kind="dependency-study"):
    """The files are the fields of `DependencyData`."""

    title: ClassVar[str] = "Study dependency parsers"
    has_result: ClassVar[bool] = True
    study: DependencyStudy = field(default_factory=DependencyStudy)
    treebanks: tuple[Treebank, ...] = (None,)
    tests: tuple[Upload, ...] = ()
    development: Upload | None = None
    text: Upload | None = None

    def check(self, project: Project) -> None:
        require_source(project, self.treebanks)
        self.study.check_files(len(self.treebanks), len(self.tests), bool(self.development), bool(self.text))

    def run(self, project: Project, progress: Progress) -> Finish:
        data = DependencyData(
            treebanks=[trees_of(project, treebank) for treebank in self.treebanks],
            names=[name_of(project, treebank) for treebank in self.treebanks],
            tests=[uploaded_dependencies(project, test) for test in self.tests],
            development=uploaded_dependencies(project, self.development) if self.development else (),
            text=uploaded_sentences(project, self.text) if self.text else (),
        )
        tables = hetconv.run_dependency_study(self.study, data, jobs=self.cores, progress=progress)
        return storing_tables(Kind.TABLE, [table for _, table in tables])
