"""The columns in which a parser's attachment scores stand against its baseline's."""

from collections.abc import Mapping

from hetconv.evaluate.dependencies import DependencyScores
from hetconv.evaluate.significance import compare_dependencies
from hetconv.evaluate.tables import Chart, Table
from hetconv.formats.files.table import Cell

UAS_DIFFERENCE, LAS_DIFFERENCE = "Difference (UAS)", "Difference (LAS)"
ERROR_REDUCTION = "UAS error reduction (%)"
SCORE_COLUMNS = ("UAS", "LAS", UAS_DIFFERENCE, "p (UAS)", LAS_DIFFERENCE, "p (LAS)")
METHOD_COLUMNS = ("Method", *SCORE_COLUMNS, ERROR_REDUCTION)
TEST_NOTE = "Differences are from the baseline, and p is by a paired randomisation test."


def method_rows(results: Mapping[str, DependencyScores], seed: int) -> tuple[tuple[Cell, ...], ...]:
    """For METHOD_COLUMNS. One of the methods is "baseline"."""
    baseline = results["baseline"]
    return tuple(
        (name, *score_cells(scores, baseline, seed), _error_reduction(scores, baseline))
        for name, scores in results.items()
    )


def systems_table(results: Mapping[str, DependencyScores], seed: int) -> Table:
    note = f"{len(results['baseline'].sentences):,} sentences, with punctuation. {TEST_NOTE}"
    chart = Chart(x="Method", y=("UAS", "LAS"), y_title="Attachment score", kind="bars")
    return Table("With and without support", METHOD_COLUMNS, method_rows(results, seed), note, chart)


def score_cells(scores: DependencyScores, baseline: DependencyScores, seed: int) -> tuple[Cell, ...]:
    """For SCORE_COLUMNS."""

    def tested(labelled: bool) -> tuple[Cell, Cell]:
        if scores is baseline or (labelled and not scores.labelled):
            return None, None
        found = compare_dependencies(scores, baseline, labelled=labelled, seed=seed)
        return found.difference, found.p_randomisation

    return scores.uas, scores.las, *tested(False), *tested(True)


def _error_reduction(scores: DependencyScores, baseline: DependencyScores) -> float | None:
    """The share of the baseline's wrong heads that are gone, in percent."""
    if scores is baseline or baseline.uas == 100:
        return None
    return 100 * (scores.uas - baseline.uas) / (100 - baseline.uas)
