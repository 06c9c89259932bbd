"""What a treebank in another style is worth: Johansson (2013), and Zhou and Zhao (2013)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

from hetconv.convert.scoring import score_dependency_parser
from hetconv.evaluate.dependencies import DependencyScores
from hetconv.evaluate.significance import compare_dependencies
from hetconv.evaluate.tables import Chart, Table
from hetconv.experiments import columns
from hetconv.experiments.curves import halvings
from hetconv.experiments.driver import Planned
from hetconv.experiments.settings import DependencyData, DependencyStudy
from hetconv.formats.files.table import Cell
from hetconv.parsers.dependency.settings import CONSENSUS_KINDS, DependencySettings
from hetconv.parsers.dependency.training import Trainer
from hetconv.progress import Progress

#: The kinds of consensus that a parser of each order has parts for.
_CONSENSUS = {1: ("edge", "root"), 2: CONSENSUS_KINDS}
_reduction_chart = partial(Chart, y=(columns.ERROR_REDUCTION,), y_title=columns.ERROR_REDUCTION)


class SupportStudy:
    """Each treebank with test trees takes a turn as the primary one, and all the others support it."""

    def __init__(
        self, study: DependencyStudy, data: DependencyData, jobs: int | None, progress: Progress
    ) -> None:
        self._study, self._data, self._jobs, self._progress = study, data, jobs, progress
        self._names, self._seed = data.distinct_names(), study.parser.seed
        self._turns = range(len(data.tests))

    def plan(self) -> dict[str, Planned]:
        joint = cache(self._joint)
        return {
            "adapt": Planned(self._methods),
            "adapt-curve": Planned(self._curve),
            "joint-ablation": Planned(lambda: joint()[0]),
            "joint-changes": Planned(lambda: joint()[1]),
        }

    @cached_property
    def _trainer(self) -> Trainer:
        treebanks = self._data.treebanks
        return Trainer(treebanks, self._seed, names=self._names, jobs=self._jobs, progress=self._progress)

    def _methods(self) -> Table:
        """Johansson's Tables 2 to 5."""
        chart = _reduction_chart(x="Method", kind="bars", series="Treebank")
        sizes = [[self._size(primary, self._study.size)] for primary in self._turns]
        return self._method_table("Parsing with a supporting treebank", sizes, chart)

    def _curve(self) -> Table:
        """Johansson's Figures 2 to 5."""
        chart = _reduction_chart(x="Trees", kind="log", series="Method", panels="Treebank")
        sizes = [
            sorted({self._size(primary, size) for size in self._study.sizes})
            or halvings(len(self._data.treebanks[primary]))
            for primary in self._turns
        ]
        return self._method_table("Error reduction by the size of the primary treebank", sizes, chart)

    def _joint(self) -> tuple[Table, Table]:
        """Zhou and Zhao's Table 1, and their Table 4 for the full model of the highest order."""
        ablation: list[tuple[Cell, ...]] = []
        changes: list[tuple[Cell, ...]] = []
        for primary in self._turns:
            name, size = self._names[primary], self._size(primary, self._study.size)
            for order in sorted(self._study.orders):
                results = {one: self._score(primary, size, one, how) for one, how in self._ablations(order)}
                baseline = results["baseline"]
                for system, scores in results.items():
                    cells = columns.score_cells(scores, baseline, self._seed)
                    ablation.append((name, order, system, scores.complete_match, *cells))
            found = compare_dependencies(results["+ all"], baseline, seed=self._seed)
            changes.append(
                (name, len(baseline.sentences), found.better, found.tied, found.worse, found.p_sign)
            )
        return self._ablation_table(ablation), self._changes_table(changes)

    def _ablations(self, order: int) -> Iterator[tuple[str, DependencySettings]]:
        plain, kinds = replace(self._study.parser, order=order), _CONSENSUS[order]
        yield "baseline", plain
        for kind in kinds:
            yield f"+ {kind}", replace(plain, adapt="joint", consensus=(kind,))
        yield "+ all", replace(plain, adapt="joint", consensus=kinds)
        yield "concat", replace(plain, adapt="concat")

    def _ablation_table(self, rows: Sequence[tuple[Cell, ...]]) -> Table:
        header = ("Treebank", "Order", "System", "Complete match", *columns.SCORE_COLUMNS)
        chart = Chart(
            x="System",
            y=(columns.UAS_DIFFERENCE,),
            y_title="UAS gained",
            kind="bars",
            series="Order",
            panels="Treebank",
        )
        return Table("Joint inference, by the kind of consensus", header, tuple(rows), self._note(), chart)

    def _changes_table(self, rows: Sequence[tuple[Cell, ...]]) -> Table:
        chart = Chart(x="Treebank", y=("Better", "Same", "Worse"), y_title="Sentences", kind="bars")
        note = (
            "Sentences with more, as many and fewer right heads than the baseline's, "
            f"at order {max(self._study.orders)} with every kind of consensus."
        )
        header = ("Treebank", "Sentences", *chart.y, "p (sign)")
        return Table("Sentences that joint inference changes", header, tuple(rows), note, chart)

    def _method_table(self, title: str, sizes: Sequence[Sequence[int]], chart: Chart) -> Table:
        rows = tuple(
            row
            for primary in self._turns
            for size in sizes[primary]
            for row in self._method_rows(primary, size)
        )
        header = ("Treebank", "Trees", *columns.METHOD_COLUMNS)
        return Table(title, header, rows, self._note(), chart)

    def _method_rows(self, primary: int, size: int) -> list[tuple[Cell, ...]]:
        plain = self._study.parser
        baseline = self._score(primary, size, "baseline", plain)
        results = {"baseline": baseline}
        for method in self._study.compared_methods():
            results[method] = self._score(primary, size, method, replace(plain, adapt=method))
        return [(self._names[primary], size, *row) for row in columns.method_rows(results, self._seed)]

    def _score(self, primary: int, size: int, system: str, settings: DependencySettings) -> DependencyScores:
        parser = self._trainer.train(settings, primary=primary, size=size, alone=system == "baseline")
        scores = score_dependency_parser(
            parser, self._data.tests[primary], self._jobs, self._progress, self._study.punctuation
        )
        trained = f"{self._names[primary]}, {size:,} trees, order {settings.order}, {system}"
        self._progress.note(f"{trained}: UAS is {scores.uas:.2f}.")
        return scores

    def _size(self, primary: int, wanted: int | None) -> int:
        whole = len(self._data.treebanks[primary])
        return min(wanted or whole, whole)

    def _note(self) -> str:
        counts = ", ".join(f"{len(self._data.tests[turn]):,} for {self._names[turn]}" for turn in self._turns)
        size = self._study.size if self._study.name == "joint" else None
        limit = f"At most {size:,} of its own trees are used. " if size else ""
        return (
            f"Test sentences: {counts}. Punctuation is {'not ' * (not self._study.punctuation)}scored. "
            f"The other treebanks support each one, with all their trees. {limit}{columns.TEST_NOTE}"
        )
