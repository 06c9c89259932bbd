"""The columns in which a parser's attachment scores stand against its baseline's."""

from hetconv.evaluate.dependencies import DependencyScores
from hetconv.evaluate.significance import compare_dependencies
from hetconv.formats.table import Cell

UAS_DIFFERENCE, LAS_DIFFERENCE = "Difference (UAS)", "Difference (LAS)"
ERROR_REDUCTION = "UAS error reduction (%)"
SCORE_COLUMNS = ("UAS", "LAS", UAS_DIFFERENCE, "p (UAS)", LAS_DIFFERENCE, "p (LAS)")
TEST_NOTE = "Differences are from the baseline, and p is by a paired randomisation test."


def score_cells(scores: DependencyScores, baseline: DependencyScores, seed: int) -> tuple[Cell, ...]:
    """For SCORE_COLUMNS."""

    def tested(labelled: bool) -> tuple[Cell, Cell]:
        if scores is baseline or (labelled and not scores.labelled):
            return None, None
        found = compare_dependencies(scores, baseline, labelled=labelled, seed=seed)
        return found.difference, found.p_randomisation

    return scores.uas, scores.las, *tested(False), *tested(True)


def error_reduction(scores: DependencyScores, baseline: DependencyScores) -> float | None:
    """The share of the baseline's wrong heads that are gone, in percent."""
    if scores is baseline or baseline.uas == 100:
        return None
    return 100 * (scores.uas - baseline.uas) / (100 - baseline.uas)
