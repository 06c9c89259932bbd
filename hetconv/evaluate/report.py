"""Scores as plain data for JSON, and the same data as tables for people."""

from collections.abc import Mapping, Sequence
from typing import Any

from hetconv.evaluate.brackets import GRAPH_MEASURES, BracketCounts, BracketScores
from hetconv.evaluate.dependencies import DependencyScores
from hetconv.evaluate.finished import MEASURES, FinishedScores

Report = dict[str, Any]

_BRACKET_ROWS = {
    "sentences": "Sentences",
    "recall": "Recall",
    "precision": "Precision",
    "f1": "F1",
    "exact_match": "Exact match",
    "average_crossing": "Crossing brackets per sentence",
    "no_crossing": "Sentences with no crossing",
    "two_or_fewer_crossing": "Sentences with 2 or fewer",
    "tagging_accuracy": "Tagging accuracy",
}
_LABEL_COLUMNS = {"gold": "Gold", "test": "Test", "recall": "Recall", "precision": "Precision", "f1": "F1"}
_DEPENDENCY_ROWS = {
    "sentences": "Sentences",
    "words": "Words",
    "uas": "UAS",
    "las": "LAS",
    "da": "DA",
    "complete_match": "Complete match",
}
_COMPARISON_ROWS = {
    "test": "Test",
    "other": "Other",
    "difference": "Difference",
    "better": "Sentences better in test",
    "worse": "Sentences worse in test",
    "tied": "Sentences tied",
    "p_randomisation": "p, randomisation test",
    "p_sign": "p, sign test",
}


def bracket_report(scores: BracketScores, cutoff_length: int) -> Report:
    return {
        "kind": "brackets",
        **_bracket_figures(scores),
        "short": {"max_words": cutoff_length, **_bracket_figures(scores.up_to(cutoff_length))},
        "labels": {label: count_figures(counts) for label, counts in scores.by_label().items()},
        **{name: count_figures(counts) for name, counts in scores.graph_counts().items()},
    }


def finished_report(scores: FinishedScores) -> Report:
    """A measure is None if neither side has anything for it to count."""
    return {
        **{
            name: None if scores.f1(name) is None else count_figures(scores.counts(name)) for name in MEASURES
        },
        "finished": scores.finished,
        "changes": scores.changes,
    }


def dependency_report(every_word: DependencyScores, without_punctuation: DependencyScores) -> Report:
    return {
        "kind": "dependencies",
        **_dependency_figures(every_word),
        "without_punctuation": _dependency_figures(without_punctuation),
    }


def format_report(report: Report) -> str:
    sections = {"against": _format_comparisons, "finished_trees": _format_finished}
    parts = [format_section(report[key]) for key, format_section in sections.items() if key in report]
    return "\n\n".join([_format_scores(report), *parts])


def _format_finished(finished: Report) -> str:
    rows = [
        [title, *map(finished[name].get, _LABEL_COLUMNS)]
        for name, title in MEASURES.items()
        if finished[name]
    ]
    totals = [["Finished trees", finished["finished"]], ["Changes per sentence", finished["changes"]]]
    return f"{format_table([['The whole tree', *_LABEL_COLUMNS.values()], *rows])}\n\n{format_table(totals)}"


def format_p(p: float) -> str:
    return "<0.0001" if p < 0.0001 else f"{p:.4f}"


def _format_comparisons(against: Report) -> str:
    columns = {
        (name.capitalize() if name == "finished" else name.upper()) + suffix: found
        | {key: format_p(found[key]) for key in ("p_randomisation", "p_sign")}
        for suffix, tests in (("", against), (", no punctuation", against.get("without_punctuation", {})))
        for name in ("f1", "finished", "uas", "las")
        if (found := tests.get(name))
    }
    return _side_by_side(columns, _COMPARISON_ROWS)


def _format_scores(report: Report) -> str:
    if report["kind"] == "dependencies":
        columns = {"All words": report, "Without punctuation": report["without_punctuation"]}
        return _side_by_side(columns, _DEPENDENCY_ROWS)
    columns = {"All": report, f"Up to {report['short']['max_words']} words": report["short"]}
    labels = [[label, *map(figures.get, _LABEL_COLUMNS)] for label, figures in report["labels"].items()]
    by_label = format_table([["Label", *_LABEL_COLUMNS.values()], *labels])
    apart = [
        [title, *map(report[name].get, _LABEL_COLUMNS)]
        for name, title in GRAPH_MEASURES.items()
        if name in report
    ]
    tables = [format_table([["", *_LABEL_COLUMNS.values()], *apart])] if apart else []
    return "\n\n".join([_side_by_side(columns, _BRACKET_ROWS), *tables, by_label])


def count_figures(counts: BracketCounts) -> Report:
    return {name: getattr(counts, name) for name in ("matched", *_LABEL_COLUMNS)}


def _bracket_figures(scores: BracketScores) -> Report:
    return {
        "sentences": len(scores.sentences),
        **count_figures(scores.counts),
        "exact_match": scores.exact_match,
        "average_crossing": scores.average_crossing,
        "no_crossing": scores.crossing_at_most(0),
        "two_or_fewer_crossing": scores.crossing_at_most(2),
        "tagging_accuracy": scores.tagging_accuracy,
    }


def _dependency_figures(scores: DependencyScores) -> Report:
    return {name: getattr(scores, name) for name in _DEPENDENCY_ROWS} | {"sentences": len(scores.sentences)}


def _side_by_side(columns: Mapping[str, Report], rows: Mapping[str, str]) -> str:
    body = [[title, *(column[key] for column in columns.values())] for key, title in rows.items()]
    return format_table([["", *columns], *body])


def format_table(rows: Sequence[Sequence[object]]) -> str:
    cells = [[_cell(value) for value in row] for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    return "\n".join("  ".join([title.ljust(first), *map(str.rjust, rest, widths)]) for title, *rest in cells)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}"
    return "-" if value is None else str(value)
