"""The jobs that compare many models: searches, learning curves and the papers' experiments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import hetconv
from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.experiments.niu2009.settings import EXPERIMENT_NEEDS, Search
from hetconv.experiments.settings import DependencyData, DependencyStudy
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import Progress
from hetconv.self_training.settings import SelfTraining
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, list_files, phrase_trees, require_treebanks, target_trees
from hetconv.workspace.corpus.uploads import Upload, uploaded_dependencies, uploaded_sentences, uploaded_trees
from hetconv.workspace.jobs import workload
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.inputs import Treebank, name_of, require_source, trees_of
from hetconv.workspace.jobs.tasks.parsing import storing_parser
from hetconv.workspace.jobs.tasks.storing import storing_tables
from hetconv.workspace.runs.results import Kind
from hetconv.workspace.runs.searches import ProjectTrials, missing_points
from hetconv.workspace.store.project import Database, Project, single
from hetconv.workspace.wording import counted

SEARCH_TITLES = {"weight": "Weight search", "lambda": "Lambda search", "pruning": "Pruning search"}
_TRIALS_STAY = "Its finished trials are kept, and running it again goes on from them."

#: By the fields of RunExperiment. Stored jobs have the text for self-training under "text".
EXPERIMENT_FILES = {
    table: tuple("text" if name == "self_train" else name for name in needs)
    for table, needs in EXPERIMENT_NEEDS.items()
}
FILE_TITLES = {
    "source_gold": "Gold trees of the source",
    "large_source": "Large source",
    "large_gold": "Gold trees of the large source",
    "test": "Test trees",
    "text": "Text for self-training",
}


@dataclass(frozen=True, kw_only=True)
class RunSearch(Task, kind="search"):
    """Run the trials that the project lacks, and store the best one's parser and the table of them all."""

    title: ClassVar[str] = "Search for the best settings"
    has_result: ClassVar[bool] = True
    is_tuning: ClassVar[bool] = True
    stays: ClassVar[str] = _TRIALS_STAY
    search: Search = field(default_factory=Search)
    #: None for the target's last tenth.
    development: Upload | None = None

    def check(self, project: Project) -> None:
        require_treebanks(project, Role.SOURCE, Role.TARGET)

    def work(self, project: Project) -> float:
        points = missing_points(project, self.search, self.development)
        return workload.of_search(workload.Size.of(project, self.cores), self.search, points)

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.experiments.niu2009.search import describe, run_search

        store = ProjectTrials(project, self.search, self.development)
        result = run_search(
            self.search,
            StoredSource(project)[:],
            target_trees(project),
            store,
            development=uploaded_trees(project, self.development) or None,
            jobs=self.cores,
            progress=progress,
        )
        best, title = result.best, SEARCH_TITLES[self.search.kind]
        summary = (
            f"{title}: the best of {counted(len(result.trials), 'trial')} is {describe(best.point)}. "
            f"Its F1 is {best.f1:.2f} on the development trees that chose it, "
            f"against {result.baseline.f1:.2f} for the target alone."
        )
        store_parser = storing_parser(result.parser(), describe(best.point), summary, best.f1)
        store_table = storing_tables(Kind.TABLE, [result.table(title)])

        def finish(db: Database) -> str:
            store_table(db)
            store_parser(db)
            store.link_parser(db, single(db, "SELECT max(id) FROM results"))
            return summary

        return finish


@dataclass(frozen=True, kw_only=True)
class LearningCurve(Task, kind="curve"):
    """Score a parser, or else the `converter`, as it is trained on more and more of the target."""

    title: ClassVar[str] = "Learning curve"
    has_result: ClassVar[bool] = True
    parser: ParserSettings | None = None
    converter: Settings | None = None
    selection: Selection | None = None
    sizes: tuple[int, ...] = ()
    #: None for the target's last tenth, or with a converter for the project's gold trees.
    gold: Upload | None = None

    def check(self, project: Project) -> None:
        require_treebanks(project, Role.TARGET)
        if self.converter:
            require_treebanks(project, Role.SOURCE)
            if not self.gold and not list_files(project, Role.GOLD):
                raise HetconvError("Upload the gold trees of the source, to score the converter on.")

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.convert.scoring import hold_out, with_words

        target: Sequence[Tree] = target_trees(project)
        gold: Sequence[Tree] = uploaded_trees(project, self.gold)
        if not gold and self.converter:
            gold = phrase_trees(project, Role.GOLD)
        elif not gold:
            target, gold = hold_out(with_words(target))
        table = hetconv.learning_curve(
            target,
            gold,
            self.converter or self.parser or ParserSettings(),
            source=StoredSource(project)[:] if self.converter else (),
            selection=self.selection,
            sizes=self.sizes,
            jobs=self.cores,
            progress=progress,
        )
        return storing_tables(Kind.CURVE, [table])


@dataclass(frozen=True, kw_only=True)
class RunExperiment(Task, kind="experiment"):
    """One of the paper's tables, or for "all" each that the files allow."""

    title: ClassVar[str] = "Experiment"
    has_result: ClassVar[bool] = True
    stays: ClassVar[str] = _TRIALS_STAY
    table: str = "table4"
    search: Search = field(default_factory=lambda: Search(method="nbest"))
    self_training: SelfTraining = field(default_factory=SelfTraining)
    development: Upload | None = None
    #: None for the project's gold trees.
    source_gold: Upload | None = None
    large_source: Upload | None = None
    large_gold: Upload | None = None
    test: Upload | None = None
    text: Upload | None = None

    def check(self, project: Project) -> None:
        require_treebanks(project, Role.SOURCE, Role.TARGET)
        for name in EXPERIMENT_FILES.get(self.table, ()):
            if not getattr(self, name) and not (name == "source_gold" and list_files(project, Role.GOLD)):
                raise HetconvError(f"This table needs a file under “{FILE_TITLES[name]}”.")

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.experiments.niu2009.tables import ExperimentData, Experiments

        data = ExperimentData(
            source=StoredSource(project)[:],
            target=target_trees(project),
            development=uploaded_trees(project, self.development) or None,
            self_train=uploaded_sentences(project, self.text),
            large_source=uploaded_dependencies(project, self.large_source),
            test=uploaded_trees(project, self.test),
            source_gold=uploaded_trees(project, self.source_gold) or phrase_trees(project, Role.GOLD),
            large_gold=uploaded_trees(project, self.large_gold),
        )
        experiments = Experiments(
            data,
            self.search,
            ProjectTrials(project, None),
            self_training=self.self_training,
            jobs=self.cores,
            progress=progress,
        )
        return storing_tables(Kind.TABLE, [table for _, table in experiments.tables(self.table)])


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
            development=uploaded_dependencies(project, self.development),
            text=uploaded_sentences(project, self.text),
        )
        tables = hetconv.run_dependency_study(self.study, data, jobs=self.cores, progress=progress)
        return storing_tables(Kind.TABLE, [table for _, table in tables])
