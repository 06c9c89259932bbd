"""The searches of Niu, Wang and Wu (2009) for the corpus weight, lambda and the share of trees to keep."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from statistics import fmean

from hetconv.convert.scoring import score_parser
from hetconv.evaluate.brackets import BracketCounts
from hetconv.evaluate.parameters import COLLINS, Parameters
from hetconv.evaluate.tables import Row, Table, score_table
from hetconv.experiments.niu2009.settings import Point, Search
from hetconv.experiments.niu2009.study import TARGET_ALONE, Study
from hetconv.experiments.niu2009.trials import Trial, TrialStore
from hetconv.learn.parallel import run_tasks
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.progress import SILENT, Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree

_F1 = attrgetter("f1")


@dataclass(frozen=True, eq=False)
class SearchResult:
    #: In the order of `Search.points`.
    trials: tuple[Trial, ...]
    #: The target alone, trained for as long as any trial.
    baseline: Trial
    _study: Study = field(repr=False)
    _best_parser: PhraseParser | None = field(repr=False)

    @property
    def best(self) -> Trial:
        """The highest development F1, even if the baseline's is higher. Of equals, the first."""
        return max(self.trials, key=_F1)

    def parser(self, *, rerank: bool = False) -> PhraseParser:
        """The best trial's parser. If that trial was a stored one, it is trained again."""
        if self._best_parser is None or rerank:
            return self._study.trial_parser(self.best.point, rerank)
        return self._best_parser

    def table(self, title: str = "Trials on the development trees") -> Table:
        def row(trial: Trial, baseline: Row | None) -> Row:
            counts = [BracketCounts(*sentence) for sentence in trial.sentences]
            agreement = None if trial.agreement is None else 100 * trial.agreement
            return Row(describe(trial.point), counts, baseline, (trial.converted, agreement, trial.rank))

        baseline = row(self.baseline, None)
        note = f"{len(baseline.sentences):,} development sentences. Best: {describe(self.best.point)}."
        if self.best.f1 <= self.baseline.f1:
            note += " It is no better than the target alone."
        rows = [baseline, *(row(trial, baseline) for trial in self.trials)]
        details = ("Converted trees", "Agreement", "Mean rank")
        return score_table(title, rows, self._study.search.seed, details, note)


def run_search(
    search: Search,
    source: Sequence[DependencyTree],
    target: Sequence[Tree],
    store: TrialStore,
    *,
    development: Sequence[Tree] | None = None,
    parameters: Parameters = COLLINS,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> SearchResult:
    """Run the trials that `store` lacks, and save each as it finishes.

    Without `development`, the target's last tenth serves, and nothing is trained on it.
    """
    study = Study(search, source, target, development, parameters, jobs, progress)
    return run_trials(study, search.points(), store)


def run_trials(study: Study, points: Sequence[Point], store: TrialStore) -> SearchResult:
    wanted = list(dict.fromkeys((TARGET_ALONE, *points)))
    trials = {point: trial for point in wanted if (trial := store.load(study.key(point))) is not None}
    if trials:
        study.progress.note(f"{len(trials)} of {len(wanted)} trials are already done.")
    best_parser = None
    if missing := [point for point in wanted if point not in trials]:
        task = partial(_run_trial, study.prepared(missing))
        for point, (trial, parser) in run_tasks(task, missing, "Running trials", study.jobs, study.progress):
            store.save(study.key(point), trial)
            trials[point] = trial
            study.progress.note(
                f"Trial {len(trials)} of {len(wanted)}, {describe(point)}: development F1 {trial.f1:.2f}."
            )
            # On a cluster, trials finish in any order.
            if max((trials[one] for one in wanted[1:] if one in trials), key=_F1, default=None) is trial:
                best_parser = parser
    return SearchResult(
        tuple(trials[point] for point in wanted[1:]), trials[TARGET_ALONE], study, best_parser
    )


def describe(point: Point) -> str:
    if not point.keep_percent:
        return "target alone"
    pruned = f", top {point.keep_percent:g}%" if point.keep_percent < 100 else ""
    return f"{point.weight:g} × target + converted (lambda {point.lambda_:g}{pruned})"


def _run_trial(
    study: Study, point: Point, jobs: int | None, progress: Progress
) -> tuple[Trial, PhraseParser]:
    study = study.using(jobs, progress)
    parser = study.trial_parser(point)
    return _judge(study, point, parser), parser


def _judge(study: Study, point: Point, parser: PhraseParser) -> Trial:
    scores = score_parser(parser, study.development, study.parameters, study.jobs, study.progress)
    kept, counts = study.kept(point), [sentence.counts for sentence in scores.sentences]
    return Trial(
        **point._asdict(),
        converted=len(kept),
        agreement=fmean(one.agreement or 0 for one in kept) if kept else None,
        rank=fmean(one.rank for one in kept) if kept else None,
        sentences=tuple((one.matched, one.gold, one.test) for one in counts),
    )
