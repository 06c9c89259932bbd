"""The job that makes the best of a search or a loop the project's setting."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

from hetconv.convert.settings import Selection, Settings
from hetconv.experiments.niu2009.settings import Point, Search
from hetconv.progress import Progress
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, require_treebanks
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.converting import Convert, needed_run
from hetconv.workspace.jobs.tasks.new_run import write_run
from hetconv.workspace.runs import current_run, load_model
from hetconv.workspace.runs.finishing import finishing_as_usual
from hetconv.workspace.runs.searches import searched_fields
from hetconv.workspace.store.project import Database, Project, single
from hetconv.workspace.tuning import loops
from hetconv.workspace.tuning.applied import latest_tuning, record_tuning


@dataclass(frozen=True, kw_only=True)
class Adopt(Task, kind="adopt"):
    """One step that can be undone. Whatever is None stays as the project has it when the job runs.

    The source is converted with the `loop`'s model. Without a loop the current model serves, corrections
    and all, unless a lambda is given for another method or head table: then one is trained. So is
    one for a loop that ran before finishing was turned on or off, since tuning never changes that.
    """

    title: ClassVar[str] = "Adopt the best setting"
    is_tuning: ClassVar[bool] = True
    settings: Settings = field(default_factory=Settings)
    selection: Selection = field(default_factory=Selection)
    loop: int | None = None
    keep_percent: float | None = None
    weight: float | None = None

    @staticmethod
    def of_search(project: Project, search: Search, best: Point) -> "Adopt":
        """It takes only what was searched. Another method's model also needs the trials' N."""
        run, searched = current_run(project), searched_fields(search)
        selection = Selection(lambda_=best.lambda_ if "lambda_" in searched else None)
        if run is None or (run.settings.method != search.method and "lambda_" in searched):
            selection = Selection(lambda_=best.lambda_, n_best=search.n_best)
        return Adopt(
            settings=search.converter_settings(),
            selection=selection,
            keep_percent=best.keep_percent if "keep_percent" in searched else None,
            weight=best.weight if "weight" in searched else None,
        )

    @staticmethod
    def of_loop(project: Project, loop: loops.StoredLoop) -> "Adopt":
        """A loop varies only the model. Its lambda and N come along only with another method."""
        run = current_run(project)
        has_own = run is not None and run.settings.method == loop.settings.method
        settings = replace(loop.settings, rounds=loop.best.number)
        return Adopt(settings=settings, selection=Selection() if has_own else loop.selection, loop=loop.id)

    def check(self, project: Project) -> None:
        require_treebanks(project, Role.SOURCE, Role.TARGET)

    def replaces_model(self, project: Project) -> bool:
        run, wanted = current_run(project), (self.settings.method, self.settings.head_table)
        if run is None:
            return True
        if self.loop and self.settings == self._settings(project):
            return not loops.is_in_use(project, self.loop)
        if self.loop:
            return run.settings != self._settings(project)
        return self.selection.lambda_ is not None and (run.settings.method, run.settings.head_table) != wanted

    def changes(self, project: Project) -> list[str]:
        """What it would change, each as in "lambda from 1 to 0.3". Empty if nothing."""
        run, tuning, selection = current_run(project), latest_tuning(project), self._selection(project)
        lambda_, n_best = run.selection.for_method(run.settings.method) if run else (None, None)
        changes = []
        if self.replaces_model(project):
            changes.append(f"the model to a new {self.settings.method} one")
            if run and run.settings.head_table != self.settings.head_table:
                changes.append("the head table")
        for name, now, wanted, unit in (
            ("lambda", lambda_, selection.lambda_, ""),
            ("N", n_best, selection.n_best, ""),
            ("the share to keep", tuning.keep_percent, self.keep_percent, "%"),
            ("the target's weight", tuning.weight, self.weight, ""),
        ):
            if wanted not in (None, now):
                changes.append(f"{name}{'' if now is None else f' from {now:g}{unit}'} to {wanted:g}{unit}")
        return changes

    def run(self, project: Project, progress: Progress) -> Finish:
        changes = self.changes(project)
        if not changes:
            return lambda _: "The project already has this setting, so nothing changed."
        make_current = self._convert(project, progress)

        def finish(db: Database) -> str:
            earlier = single(db, "SELECT run FROM project")
            summary = make_current(db)
            author = single(db, "SELECT author FROM jobs WHERE state = 'running'") or ""
            record_tuning(db, earlier, self.keep_percent, self.weight, author)
            return f"Changed {', '.join(changes)}. {summary}"

        return finish

    def _settings(self, project: Project) -> Settings:
        return finishing_as_usual(project, self.settings)

    def _selection(self, project: Project) -> Selection:
        """Lambda and N afterwards. They do not carry over to another method, whose scores differ."""
        run, method = current_run(project), self.settings.method
        if run and (run.settings.method == method or not self.replaces_model(project)):
            lambda_, n_best = run.selection.for_method(run.settings.method)
        else:
            lambda_, n_best = Selection().for_method(method)
        asked = self.selection
        return Selection(
            lambda_=lambda_ if asked.lambda_ is None else asked.lambda_, n_best=asked.n_best or n_best
        )

    def _convert(self, project: Project, progress: Progress) -> Finish:
        from hetconv.workspace.runs.models import ConverterModel

        selection = self._selection(project)
        if not self.replaces_model(project):
            run = needed_run(project)
            if run.selection.for_method(run.settings.method) == (selection.lambda_, selection.n_best):
                return lambda _: "No tree changed."
            model, learned = load_model(project, run.id), run.corrections
        elif self.loop and self.settings == self._settings(project):
            model, learned = ConverterModel.load(loops.loop_model(project, self.loop)), 0
        else:
            training = Convert(settings=self._settings(project), selection=selection, cores=self.cores)
            return training.run(project, progress)
        return write_run(project, self, StoredSource(project), model, selection, learned, progress)
