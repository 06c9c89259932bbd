"""The design of Tables 2 to 7 of Niu, Wang and Wu (2009), on any pair of treebanks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from hetconv.convert.converter import Converter
from hetconv.convert.nbest import convert_and_retrain
from hetconv.convert.scoring import check_source_gold, check_unseen, score_converter, score_parser
from hetconv.convert.settings import Selection, Settings
from hetconv.convert.training import sample_source, train_converter
from hetconv.errors import HetconvError
from hetconv.evaluate.parameters import COLLINS, Parameters
from hetconv.evaluate.tables import Row, Table, score_table, sentence_counts
from hetconv.experiments.driver import Planned, Tables, run_plan
from hetconv.experiments.niu2009.search import SearchResult, describe, run_trials
from hetconv.experiments.niu2009.settings import EXPERIMENT_NEEDS, EXPERIMENTS, Point, Search
from hetconv.experiments.niu2009.study import TARGET_ALONE, Study
from hetconv.experiments.niu2009.trials import TrialsInMemory, TrialStore
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.progress import SILENT, Progress
from hetconv.self_training.phrases import self_train, usable_sentences
from hetconv.self_training.settings import SelfTraining
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree


@dataclass(frozen=True, kw_only=True, repr=False)
class ExperimentData:
    source: Sequence[DependencyTree]
    target: Sequence[Tree]
    #: None for the target's last tenth.
    development: Sequence[Tree] | None = None
    #: Unlabelled sentences for self-training.
    self_train: Sequence[Sentence] = ()
    large_source: Sequence[DependencyTree] = ()
    #: These are only ever scored: trees to parse, and the right phrase trees of the two sources.
    test: Sequence[Tree] = ()
    source_gold: Sequence[Tree] = ()
    large_gold: Sequence[Tree] = ()

    def lacks(self, name: str) -> str:
        """The options whose data the table needs and does not have, if any."""
        missing = (field for field in EXPERIMENT_NEEDS[name] if not getattr(self, field))
        return " and ".join(f"--{field.replace('_', '-')}" for field in missing)


class Experiments:
    """The tables of one set of data, which share their models and trials.

    `search` gives the method of Tables 4 to 7, the grids and the effort. Its kind plays no part.
    """

    def __init__(
        self,
        data: ExperimentData,
        search: Search | None = None,
        store: TrialStore | None = None,
        *,
        self_training: SelfTraining | None = None,
        parameters: Parameters = COLLINS,
        jobs: int | None = None,
        progress: Progress = SILENT,
    ) -> None:
        self._data, self._search = data, search or Search(method="nbest")
        self._store = TrialsInMemory() if store is None else store
        self._self_training = self_training or SelfTraining()
        self._parameters, self._jobs, self._progress = parameters, jobs, progress
        self._parsers: dict[Point, PhraseParser] = {}
        self._rows: dict[Point, tuple[Row, Row]] = {}

    def tables(self, name: str) -> Tables:
        """The named table, or for "all" each that the data allow."""
        data = self._data
        plan = {
            "table2": self._conversion("Table 2: conversion of the source", data.source, data.source_gold),
            "table3": self._conversion(
                "Table 3: conversion of the large source", data.large_source, data.large_gold
            ),
            "table4": Planned(self._weight_table, lambda: self._study),
            "table5": self._parsing(
                "Table 5: parsing with the converted source", lambda: self._weight_search
            ),
            "table6": self._parsing("Table 6: parsing with score interpolation", lambda: self._lambda_search),
            "table7": Planned(self._self_training_table, partial(self._check_test, with_text=True)),
        }
        plan = {one: table._replace(lacks=data.lacks(one)) for one, table in plan.items()}
        return run_plan(plan, () if name == "all" else [name], self._progress)

    def _conversion(self, title: str, source: Sequence[DependencyTree], gold: Sequence[Tree]) -> Planned:
        check = partial(check_source_gold, source, gold, self._data.target, self._progress)
        return Planned(partial(self._conversion_table, title, source, gold), check)

    def _parsing(self, title: str, search: Callable[[], SearchResult]) -> Planned:
        def make() -> Table:
            best = search().best.point
            return self._test_table(title, [*self._scored(TARGET_ALONE), *self._scored(best)])

        return Planned(make, self._check_test)

    def _check_test(self, with_text: bool = False) -> None:
        seen: list[Tree | Sentence] = [*self._study.training, *self._study.development, *self._data.source]
        if with_text:
            seen += usable_sentences(self._data.self_train, self._self_training)
        check_unseen("test", self._data.test, seen, self._progress)

    def _weight_table(self) -> Table:
        return self._weight_search.table("Table 4: corpus weights, on the development trees")

    def _conversion_table(self, title: str, source: Sequence[DependencyTree], gold: Sequence[Tree]) -> Table:
        search, target, jobs, progress = self._search, self._data.target, self._jobs, self._progress
        selection = Selection(n_best=search.n_best)
        train = partial(train_converter, source, target, jobs=jobs, progress=progress)

        def row(name: str, converter: Converter, baseline: Row | None, score: float | None = None) -> Row:
            scores = score_converter(converter, source, gold, selection, self._parameters, jobs, progress)
            return Row(name, sentence_counts(scores), baseline, (score,))

        settings = replace(search, method="nbest").converter_settings()
        first = train(replace(settings, rounds=0))
        # Going on from Q = 0 gives what train_converter would, without training its parser again.
        sample = sample_source(source, np.random.default_rng(search.seed))
        last = convert_and_retrain(
            replace(first, settings=settings), sample, target, selection, jobs, progress
        )
        flat = row("flat", train(Settings(method="flat", seed=search.seed)), None)
        rows = [flat, row("nbest, Q = 0", first, flat, next(iter(last.round_scores), None))]
        if limit := settings.round_limit:
            rows.append(row(f"nbest, Q = {limit}", last, rows[-1], max(last.round_scores, default=None)))
        rows.append(row("guided", train(Settings(seed=search.seed)), rows[-1]))
        return score_table(title, rows, search.seed, ("DevScore",), f"{len(gold):,} converted sentences.")

    @cached_property
    def _study(self) -> Study:
        trees = self._data.source, self._data.target, self._data.development
        return Study(self._search, *trees, self._parameters, self._jobs, self._progress)

    @cached_property
    def _weight_search(self) -> SearchResult:
        return run_trials(self._study, replace(self._search, kind="weight", lambdas=()).points(), self._store)

    @cached_property
    def _lambda_search(self) -> SearchResult:
        return run_trials(self._study, replace(self._search, kind="lambda").points(), self._store)

    def _parser(self, point: Point) -> PhraseParser:
        """Not a trial's parser: each one that is tested is trained from nothing, as its baseline is."""
        if point not in self._parsers:
            self._parsers[point] = self._study.new_parser(point, rerank=True)
        return self._parsers[point]

    def _scored(self, point: Point) -> tuple[Row, Row]:
        if point not in self._rows:
            baselines = None if point == TARGET_ALONE else self._scored(TARGET_ALONE)
            self._rows[point] = self._score(self._parser(point), describe(point), baselines)
        return self._rows[point]

    def _score(self, parser: PhraseParser, name: str, baselines: tuple[Row, Row] | None) -> tuple[Row, Row]:
        """The test results without and with the reranker, each against its like."""
        plain, reranked = (
            sentence_counts(score_parser(one, self._data.test, self._parameters, self._jobs, self._progress))
            for one in (replace(parser, reranker=None), parser)
        )
        first = Row(name, plain, baselines[0] if baselines else None)
        return first, Row(f"{name}, reranked", reranked, baselines[1] if baselines else first)

    def _self_training_table(self) -> Table:
        point = self._lambda_search.best.point
        treebanks, settings = self._study.training_data(point)
        parser = self_train(
            treebanks,
            self._data.self_train,
            replace(settings, rerank=True),
            self._self_training,
            start=self._parser(point),
            jobs=self._jobs,
            progress=self._progress,
        )
        before = self._scored(point)
        rows = [
            *(replace(row, baseline=None) for row in before),
            *self._score(parser, "self-trained", before),
        ]
        return self._test_table("Table 7: self-training", rows)

    def _test_table(self, title: str, rows: Sequence[Row]) -> Table:
        note = (
            f"{len(rows[0].sentences):,} test sentences. The source was converted by {self._search.method}, "
            f"and the settings were chosen on {len(self._study.development):,} development sentences."
        )
        return score_table(title, rows, self._search.seed, note=note)


def run_experiment(
    name: str,
    data: ExperimentData,
    search: Search | None = None,
    store: TrialStore | None = None,
    *,
    parameters: Parameters = COLLINS,
    jobs: int | None = None,
    progress: Progress = SILENT,
) -> Table:
    """One table. For several that share their models, use `Experiments`."""
    if name not in EXPERIMENTS:
        raise HetconvError(f"The experiment must be one of {', '.join(EXPERIMENTS)}, not {name!r}.")
    experiments = Experiments(data, search, store, parameters=parameters, jobs=jobs, progress=progress)
    return dict(experiments.tables(name))[name]
