"""The job that learns from corrections while people review, and the one that starts without a target."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.progress import Progress
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, require_treebanks
from hetconv.workspace.jobs.board import Job, latest_jobs, submit
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.converting import Retrain, needed_run
from hetconv.workspace.jobs.tasks.new_run import write_run
from hetconv.workspace.overview import overview
from hetconv.workspace.project_kind import require_dependencies
from hetconv.workspace.review.alike import find_like_changes, store_like_changes
from hetconv.workspace.review.standing import corrections
from hetconv.workspace.rules.stored import rules_for_job
from hetconv.workspace.runs import Run, current_run, learning, load_model
from hetconv.workspace.store.project import Database, Project, insert, single
from hetconv.workspace.wording import counted

if TYPE_CHECKING:
    from hetconv.convert.converter import Converter
    from hetconv.evaluate.rules.checking import RuleSet
    from hetconv.workspace.runs.models import Corrections

_MOST_HELD_OUT = 100
_NOT_ADOPTED = "The new model was not adopted"


@dataclass(frozen=True, kw_only=True)
class Learn(Task, kind="learn"):
    """Adapt the model to the corrections, and convert the source again unless that makes the model worse.

    Without a target, the corrections are the target.
    """

    title: ClassVar[str] = "Learn while you review"
    gives_way: ClassVar[bool] = True

    def check(self, project: Project) -> None:
        require_dependencies(project)
        Retrain().check(project)

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.convert.retraining import adapt_converter, converter_of_corrections
        from hetconv.workspace.runs.models import ConverterModel

        run, source, pairs = needed_run(project), StoredSource(project), corrections(project, in_turn=True)
        # Every other one of those that the current model has not seen.
        held = set(range(len(pairs) - 1, run.corrections, -2)[:_MOST_HELD_OUT])
        if not held:
            return lambda _: "There are too few new corrections to learn from, so nothing changed."
        with project.reading() as db:
            base = learning.base_run(db, run.id) if overview(project).target_trees else None
            query = "SELECT edition FROM runs JOIN model_targets USING (model) WHERE id = ?"
            edition = single(db, query, run.id)

        def learn(taught: Corrections) -> Converter:
            if base is None:
                return converter_of_corrections(source, taught, run.settings, jobs=self.cores)
            return adapt_converter(_converter(project, base), taught)

        progress.start("Learning", 2)
        trial = learn([pair for at, pair in enumerate(pairs) if at not in held])
        tests = [pairs[at] for at in sorted(held)]
        rules = rules_for_job(project)
        old, new = (self._f1(one, run, tests, rules) for one in (_converter(project, run.id), trial))
        scores = f"F1 on {counted(len(tests), 'held-out review')} went from {old:.2f} to {new:.2f}"
        if new < old:
            return lambda _: f"{_NOT_ADOPTED}: {scores}. No tree changed."
        progress.advance()
        model = ConverterModel(learn(pairs))
        learning.retire_learned_runs(project)
        make_current = write_run(
            project, self, source, model, run.selection, len(pairs), progress, learned=edition
        )
        with project.reading() as db:
            made = single(db, "SELECT max(id) FROM runs WHERE finished_at IS NULL")
        alike = find_like_changes(project, base or run.id, made)

        def finish(db: Database) -> str:
            if single(db, "SELECT run FROM project") != run.id:
                return f"{_NOT_ADOPTED}, since someone chose another model or setting meanwhile."
            summary = make_current(db)
            insert(db, "learned_runs", run=made, base=base)
            store_like_changes(db, made, alike)
            return f"{scores}. {summary}"

        return finish

    def _f1(self, converter: Converter, run: Run, tests: Corrections, rules: RuleSet | None) -> float:
        """With function tags, since people mend those too."""
        from hetconv.evaluate.finished import FinishedScores, compare_finished

        found = converter.convert(
            [sentence for sentence, _ in tests], run.selection, rules=rules, jobs=self.cores
        )
        scores = map(compare_finished, (tree for _, tree in tests), (one.tree for one in found))
        return FinishedScores(tuple(scores)).f1("brackets") or 0.0


@dataclass(frozen=True, kw_only=True)
class StartFlat(Task, kind="start_flat"):
    """Give each source sentence a flat tree to correct, for a team that has no target."""

    title: ClassVar[str] = "Start from flat trees"

    def check(self, project: Project) -> None:
        require_dependencies(project)
        require_treebanks(project, Role.SOURCE)
        if overview(project).target_trees:
            raise HetconvError("This project has a target, which gives better trees. Convert with that.")

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.workspace.runs.flat_start import FlatModel

        source = StoredSource(project)
        model = FlatModel.of(source, Settings(finish=True), self.cores, progress)
        return write_run(project, self, source, model, Selection(), 0, progress)


def learn_if_due(project: Project) -> Job | None:
    """Start learning if the project wants it, enough corrections are new, and no other job is there.

    Call it after a review is saved. It raises no error, since that save has succeeded.
    """
    with suppress(HetconvError):
        if not learning.is_learning(project) or not can_learn(current_run(project)):
            return None
        state = overview(project)
        with project.reading() as db:
            if learning.corrections_awaited(db, state):
                return None
        if any(job.is_active for job in latest_jobs(project)):
            return None
        with project.writing() as db:
            # Someone else's review may have started it just now.
            if learning.corrections_awaited(db, state):
                return None
            db.execute("UPDATE project SET learning_tried = ?", (state.corrections,))
        return submit(project, Learn(cores=1))
    return None


def can_learn(run: Run | None) -> bool:
    return run is not None and run.method == "guided"


def _converter(project: Project, run: int) -> Converter:
    from hetconv.workspace.runs.models import ConverterModel

    model = load_model(project, run)
    assert isinstance(model, ConverterModel)
    return model.converter
