"""What an unlabelled text is worth, by how its parses are chosen: Yu, Elkaref and Bohnet (2015)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

from hetconv.convert.scoring import score_dependency_parser
from hetconv.evaluate.dependencies import DependencyScores
from hetconv.evaluate.tables import Chart, Table
from hetconv.experiments import columns
from hetconv.experiments.driver import Planned
from hetconv.experiments.settings import DependencyData, DependencyStudy
from hetconv.formats.files.table import Cell
from hetconv.parsers.dependency.parser import DependencyParser
from hetconv.parsers.dependency.training import train_dependency_parser
from hetconv.progress import Progress
from hetconv.self_training.confidence import accuracy_by_confidence, fit_length_penalty
from hetconv.self_training.dependencies import Attempt, SelfTrained, self_train_dependencies
from hetconv.self_training.settings import ConfidentSelfTraining

_ADDED = ("Text added (%)", "Sentences added")


class SelfTrainingStudy:
    def __init__(
        self, study: DependencyStudy, data: DependencyData, jobs: int | None, progress: Progress
    ) -> None:
        self._study, self._data, self._jobs, self._progress = study, data, jobs, progress
        # Here several treebanks are parts of one.
        self._parser = replace(study.parser, adapt=study.parser.adapt or "concat")

    def plan(self) -> dict[str, Planned]:
        both = cache(self._self_training)
        return {
            "confidence": Planned(self._confidence),
            "self-training-amounts": Planned(lambda: both()[0]),
            "self-training": Planned(lambda: both()[1]),
        }

    @cached_property
    def _baseline(self) -> DependencyParser:
        data, jobs, progress = self._data, self._jobs, self._progress
        return train_dependency_parser(
            data.treebanks, self._parser, names=data.names, jobs=jobs, progress=progress
        )

    def _confidence(self) -> Table:
        """Figure 1, on the test trees if there are any. d is always fitted on the development trees."""
        gold = self._data.development
        parses = list(self._baseline.assess(gold, jobs=self._jobs, progress=self._progress))
        length_penalty, role = fit_length_penalty(parses, gold), "development"
        if self._data.tests:
            gold, role = self._data.tests[0], "test"
            parses = list(self._baseline.assess(gold, jobs=self._jobs, progress=self._progress))
        table = accuracy_by_confidence(parses, gold, length_penalty, self._study.parser.seed)
        return replace(
            table,
            title=f"{table.title}, on the {role} trees",
            note=f"{table.note} That was fitted on the development trees.",
        )

    def _self_training(self) -> tuple[Table, Table]:
        """Figure 3, which chooses how much to add, and Table 4 with that much."""
        seed, baseline = self._study.parser.seed, self._score(self._baseline)
        rows: list[tuple[Cell, ...]] = [
            ("baseline", None, None, *columns.score_cells(baseline, baseline, seed))
        ]
        attempts = {}
        for confidence in self._study.confidences:
            result = self._self_train(confidence)
            attempts[confidence] = result.attempts
            chosen = next(attempt for attempt in result.attempts if attempt.percent == result.percent)
            cells = columns.score_cells(self._score(result.parser), baseline, seed)
            rows.append((confidence, *_added(chosen), *cells))
        measure, gain = (
            ("LAS", columns.LAS_DIFFERENCE) if baseline.labelled else ("UAS", columns.UAS_DIFFERENCE)
        )
        chart = Chart(x="Confidence", y=(gain,), y_title=f"{measure} gained", kind="bars")
        note = (
            f"{len(baseline.sentences):,} test sentences, with punctuation. "
            f"How much to add was chosen on the development trees. {columns.TEST_NOTE}"
        )
        header = ("Confidence", *_ADDED, *columns.SCORE_COLUMNS)
        return amounts_table(attempts, seed), Table(
            "Self-training, on the test trees", header, tuple(rows), note, chart
        )

    def _self_train(self, confidence: str) -> SelfTrained:
        self._progress.note(f"Choosing parses by {confidence}.")
        return self_train_dependencies(
            self._data.treebanks,
            self._data.text,
            self._parser,
            ConfidentSelfTraining(confidence=confidence, percents=self._study.percents),
            development=self._data.development,
            names=self._data.names,
            start=self._baseline,
            jobs=self._jobs,
            progress=self._progress,
        )

    def _score(self, parser: DependencyParser) -> DependencyScores:
        return score_dependency_parser(parser, self._data.tests[0], self._jobs, self._progress)


def amounts_table(attempts: Mapping[str, Sequence[Attempt]], seed: int) -> Table:
    """For each measure of confidence, the attempts of a self-training that had development trees."""
    rows = []
    for confidence, tried in attempts.items():
        baseline = tried[0].scores
        for attempt in sorted(tried, key=lambda one: one.percent):
            assert baseline is not None and attempt.scores is not None
            rows.append((confidence, *_added(attempt), *columns.score_cells(attempt.scores, baseline, seed)))
    assert baseline is not None
    measure = "LAS" if baseline.labelled else "UAS"
    return Table(
        "How much of the text to add, on the development trees",
        ("Confidence", *_ADDED, *columns.SCORE_COLUMNS),
        tuple(rows),
        f"{len(baseline.sentences):,} development sentences, with punctuation. {columns.TEST_NOTE}",
        Chart(x=_ADDED[0], y=(measure,), y_title=measure, series="Confidence"),
    )


def _added(attempt: Attempt) -> tuple[Cell, Cell]:
    return int(attempt.percent) if attempt.percent % 1 == 0 else attempt.percent, attempt.sentences
