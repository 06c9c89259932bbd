"""Tables of results, in Markdown and CSV."""

import io
import re
from collections.abc import Sequence
from dataclasses import astuple, dataclass

from hetconv.evaluate.brackets import BracketCounts, BracketScores
from hetconv.evaluate.report import format_p
from hetconv.evaluate.significance import compare, f1_shares
from hetconv.formats.files.table import Cell, TableWriter

_P_COLUMNS = ("p (randomisation)", "p (sign)")
_MARKDOWN_MARKS = re.compile(r"[\\`*_\[\]<>|&~$]")


@dataclass(frozen=True, kw_only=True)
class Chart:
    """How to plot a table, by the names of its columns."""

    x: str
    #: Each is a line, or a set of bars.
    y: tuple[str, ...]
    y_title: str
    #: "lines", "log" for lines over a logarithmic x, or "bars".
    kind: str = "lines"
    #: The column whose values each get their own line or bars, and the one whose values get their own plot.
    series: str = ""
    panels: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""
    chart: Chart | None = None

    def markdown(self) -> str:
        lines = [
            list(map(_escape, self.header)),
            *([_format(*pair) for pair in zip(self.header, row, strict=True)] for row in self.rows),
        ]
        rule = []
        for column in range(len(self.header)):
            is_text = any(isinstance(row[column], str) for row in self.rows)
            width = max(3, *(len(line[column]) for line in lines))
            rule.append("-" * (width - 1) + ("-" if is_text else ":"))
            for line in lines:
                line[column] = line[column].ljust(width) if is_text else line[column].rjust(width)
        body = "\n".join(f"| {' | '.join(line)} |" for line in (lines[0], rule, *lines[1:]))
        return "\n\n".join(filter(None, (f"## {_escape(self.title)}", body, _escape(self.note)))) + "\n"

    def csv(self) -> str:
        """The header and the rows, unrounded."""
        output = io.StringIO()
        TableWriter(output, self.header, delimiter=",").write_rows(self.rows)
        return output.getvalue()


@dataclass(frozen=True)
class Row:
    """One system's result on each sentence."""

    name: str
    sentences: Sequence[BracketCounts]
    #: The row that this one is tested against.
    baseline: "Row | None" = None
    details: tuple[Cell, ...] = ()


def sentence_counts(scores: BracketScores) -> list[BracketCounts]:
    return [sentence.counts for sentence in scores.sentences]


def score_table(
    title: str, rows: Sequence[Row], seed: int, details: Sequence[str] = (), note: str = ""
) -> Table:
    """`details` names the columns for the rows' own."""

    def cells(row: Row) -> tuple[Cell, ...]:
        total = BracketCounts(*map(sum, zip(*map(astuple, row.sentences), strict=True)))
        tested: tuple[Cell, ...] = (None,) * 4
        if row.baseline is not None:
            found = compare(f1_shares(row.sentences), f1_shares(row.baseline.sentences), seed=seed)
            tested = (row.baseline.name, found.difference, found.p_randomisation, found.p_sign)
        return (row.name, *row.details, total.recall, total.precision, total.f1, *tested)

    header = ("System", *details, "Recall", "Precision", "F1", "Against", "Difference", *_P_COLUMNS)
    return Table(title, header, tuple(map(cells, rows)), note)


def format_figure(column: str, figure: float) -> str:
    if column.startswith("p ("):
        return format_p(figure)
    return f"{figure:{'+' * column.startswith('Difference')}.2f}"


def _format(column: str, cell: Cell) -> str:
    if isinstance(cell, float):
        return format_figure(column, cell)
    return "" if cell is None else _escape(str(cell))


def _escape(text: str) -> str:
    return _MARKDOWN_MARKS.sub(r"\\\g<0>", " ".join(text.split()))
