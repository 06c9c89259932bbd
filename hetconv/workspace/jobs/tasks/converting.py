"""The jobs that make a run: convert, retrain, and convert again with the current model."""

from dataclasses import dataclass, field
from typing import ClassVar

from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.progress import Progress
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import (
    Role,
    require_treebanks,
    target_edition,
    target_trees,
    treebank_name,
)
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.new_run import write_run
from hetconv.workspace.overview import overview
from hetconv.workspace.review.standing import corrections
from hetconv.workspace.runs import Run, current_run, load_model
from hetconv.workspace.runs.finishing import finishing_as_usual, unfinished_reviews
from hetconv.workspace.store.project import Project
from hetconv.workspace.tuning.applied import tuned_selection


@dataclass(frozen=True, kw_only=True)
class Convert(Task, kind="convert"):
    """Train a model on the source and the target, and convert the source."""

    title: ClassVar[str] = "Convert"
    settings: Settings = field(default_factory=Settings)
    selection: Selection = field(default_factory=Selection)

    @staticmethod
    def as_usual(project: Project) -> "Convert":
        """At the defaults, and finishing its trees unless the current run does not."""
        return Convert(settings=finishing_as_usual(project, Settings()))

    def check(self, project: Project) -> None:
        require_treebanks(project, Role.SOURCE, Role.TARGET)

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.convert.training import train_converter
        from hetconv.workspace.runs.models import ConverterModel

        source, edition = StoredSource(project), target_edition(project)
        selection = tuned_selection(project, self.settings.method, self.selection)
        converter = train_converter(
            source,
            target_trees(project),
            self.settings,
            selection=selection,
            source_name=treebank_name(project, Role.SOURCE),
            target_name=treebank_name(project, Role.TARGET),
            jobs=self.cores,
            progress=progress,
        )
        return write_run(
            project, self, source, ConverterModel(converter), selection, 0, progress, learned=edition
        )


@dataclass(frozen=True, kw_only=True)
class Reconvert(Task, kind="reconvert"):
    """Convert the source with the current model and no training, as after importing more sentences."""

    title: ClassVar[str] = "Convert with the current model"

    def check(self, project: Project) -> None:
        needed_run(project)

    def run(self, project: Project, progress: Progress) -> Finish:
        run, source = needed_run(project), StoredSource(project)
        model = load_model(project, run.id)
        return write_run(project, self, source, model, run.selection, run.corrections, progress)


@dataclass(frozen=True, kw_only=True)
class Retrain(Task, kind="retrain"):
    """Teach the current model the trees that people accepted or edited, and convert the source again."""

    title: ClassVar[str] = "Retrain on corrections"

    def check(self, project: Project) -> None:
        if obstacle := needed_run(project).why_not_retrained:
            raise HetconvError(obstacle)
        if not (state := overview(project)).corrections:
            which = " that no audit or second annotator needs" if state.withheld else ""
            raise HetconvError(f"There is nothing to learn from until you accept or edit some trees{which}.")

    def run(self, project: Project, progress: Progress) -> Finish:
        run, source, pairs = needed_run(project), StoredSource(project), corrections(project)
        earlier, edition = load_model(project, run.id), target_edition(project)
        unfinished = unfinished_reviews(project)
        model = earlier.retrained(pairs, source, target_trees(project), self.cores, progress, unfinished)
        return write_run(project, self, source, model, run.selection, len(pairs), progress, learned=edition)


def needed_run(project: Project) -> Run:
    run = current_run(project)
    if run is None:
        raise HetconvError("There is no model yet, so convert the source first.")
    return run
