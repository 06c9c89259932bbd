"""Draws a stored table, and the chart of a learning curve."""

import plotly.graph_objects as go

from hetconv.evaluate.report import format_p
from hetconv.ui.plots import show_plot
from hetconv.ui.table.component import Cell, table
from hetconv.workspace.results import Result

_CHART_HEIGHT = 240


def result_table(result: Result) -> None:
    header, rows = result.details["header"], result.details["rows"]
    texts = {name for row in rows for name, cell in zip(header, row, strict=True) if isinstance(cell, str)}
    table(
        header,
        [[_cell(*pair) for pair in zip(header, row, strict=True)] for row in rows],
        key=f"table_{result.id}",
        wide=header[0],
        numbers=[name for name in header if name not in texts],
        wrap=True,
    )


def curve_chart(result: Result) -> None:
    columns = dict(zip(result.details["header"], zip(*result.details["rows"], strict=True), strict=True))
    line = go.Scatter(
        x=columns["Trees"],
        y=columns["F1"],
        mode="lines+markers",
        hovertemplate="%{x:,} trees: F1 %{y:.2f}<extra></extra>",
    )
    layout = {
        "xaxis": {"title": "Target trees", "type": "log", "tickvals": columns["Trees"], "tickformat": ",d"},
        "yaxis": {"title": "F1"},
    }
    show_plot([line], layout, key=f"curve_{result.id}", height=_CHART_HEIGHT)


def _cell(column: str, cell: Cell | float | None) -> Cell:
    if isinstance(cell, float):
        return format_p(cell) if column.startswith("p (") else f"{cell:{'+' * (column == 'Difference')}.2f}"
    return "" if cell is None else cell
