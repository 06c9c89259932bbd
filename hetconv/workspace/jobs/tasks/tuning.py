"""The jobs behind the Tuning page: storing candidates, and the retraining loop."""

from dataclasses import dataclass, field
from typing import ClassVar

from hetconv.convert.settings import DEFAULTS, Selection, Settings
from hetconv.errors import HetconvError
from hetconv.experiments.niu2009.settings import Round
from hetconv.progress import Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.outside import gold_trees
from hetconv.workspace.corpus.sentences import StoredSource, count_sentences, sample_sentences
from hetconv.workspace.corpus.treebanks import Role, require_treebanks, target_trees
from hetconv.workspace.jobs import workload
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.converting import needed_run
from hetconv.workspace.jobs.tasks.storing import model_file
from hetconv.workspace.project_kind import require_dependencies
from hetconv.workspace.review.standing import corrections
from hetconv.workspace.runs.finishing import finishing_as_usual
from hetconv.workspace.runs.results import MODEL
from hetconv.workspace.store.project import Database, Project
from hetconv.workspace.tuning import loops
from hetconv.workspace.tuning.loops import JudgedOn
from hetconv.workspace.wording import counted


@dataclass(frozen=True, kw_only=True)
class StoreCandidates(Task, kind="candidates"):
    """Store the current model's N-best lists, for the sliders to reselect from."""

    title: ClassVar[str] = "Store candidates"
    is_tuning: ClassVar[bool] = True
    #: None for the method's default. It is never less than the project's N.
    n_best: int | None = None

    def check(self, project: Project) -> None:
        Selection(n_best=self.n_best)
        require_dependencies(project)
        if needed_run(project).sentences < count_sentences(project):
            raise HetconvError("Some sentences are not converted yet. Convert them first.")

    def length(self, project: Project) -> int:
        run = needed_run(project)
        method = run.settings.method
        return max(self.n_best or DEFAULTS[method].n_best, run.selection.for_method(method)[1], 2)

    def work(self, project: Project) -> float:
        method = needed_run(project).settings.method
        return workload.of_candidates(workload.Size.of(project, self.cores), method, self.length(project))

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.workspace.tuning.candidates import write_candidates
        from hetconv.workspace.tuning.references import score_gold

        run = needed_run(project).id
        candidates, finish = write_candidates(project, run, self.length(project), self.cores, progress)
        score_gold(candidates, progress)
        return finish


@dataclass(frozen=True, kw_only=True)
class RunLoop(Task, kind="loop"):
    """Train the converter of each round up to `settings.rounds`, and keep the best. No tree changes."""

    title: ClassVar[str] = "Retraining loop"
    is_tuning: ClassVar[bool] = True
    stays: ClassVar[str] = "Its finished rounds are kept."
    settings: Settings = field(default_factory=Settings)
    selection: Selection = field(default_factory=Selection)

    def check(self, project: Project) -> None:
        require_treebanks(project, Role.SOURCE, Role.TARGET)
        if self.settings.method == "flat":
            raise HetconvError("The flat method has no rounds. Choose guided or nbest.")

    def work(self, project: Project) -> float:
        return workload.of_loop(workload.Size.of(project, self.cores), self.settings, self.selection)

    def run(self, project: Project, progress: Progress) -> Finish:
        from hetconv.experiments.niu2009.rounds import run_rounds

        source, target = StoredSource(project), target_trees(project)
        judged_on, judged, right = _judges(project, source)
        # The best round's model may become the project's.
        settings = finishing_as_usual(project, self.settings)
        loop, rounds = loops.start_loop(project, settings, self.selection, judged_on), list[Round]()
        for result, converter in run_rounds(
            source, target, settings, self.selection, judged, right, jobs=self.cores, progress=progress
        ):
            rounds.append(result)
            is_best = loops.best_round(rounds) is result
            loops.save_rounds(project, loop, rounds, model_file(converter)[MODEL] if is_best else None)

        def finish(db: Database) -> str:
            db.execute("UPDATE loops SET is_complete = 1 WHERE id = ?", (loop,))
            return f"The best of {counted(len(rounds), 'round')} is round {loops.best_round(rounds).number}."

        return finish


def _judges(project: Project, source: StoredSource) -> tuple[JudgedOn, list[DependencyTree], list[Tree]]:
    """The sentences that rounds are compared on, with their right trees if any that the target lacks."""
    in_target = {tree.words() for tree in target_trees(project)}
    gold = [(source[number - 1], tree) for number, tree in gold_trees(project).items()]
    for judged_on, pairs in ((JudgedOn.GOLD, gold), (JudgedOn.REVIEWED, corrections(project))):
        if unseen := [pair for pair in pairs if pair[0].words not in in_target]:
            some = unseen[:: -(-len(unseen) // workload.JUDGED_SENTENCES)]
            return judged_on, [sentence for sentence, _ in some], [tree for _, tree in some]
    return JudgedOn.NOTHING, sample_sentences(project, workload.JUDGED_SENTENCES), []
