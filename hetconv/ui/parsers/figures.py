"""Draws a stored table, and its chart."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from hetconv.evaluate.tables import Chart, format_figure
from hetconv.ui.widgets.plots import GREEN, GREY, RED, plot_text, show_plot
from hetconv.ui.widgets.table.component import Cell, table
from hetconv.workspace.runs.results import Kind, Result

_Row = dict[str, Any]
_CHART_HEIGHT = 260
_PLOTS_ACROSS = 2
_SHORT_NAME = 24
#: Columns whose names would belie the next colour in turn.
_COLOURS = {"Better": GREEN, "Same": GREY, "Worse": RED}
_LEARNING_CURVE = Chart(x="Trees", y=("F1",), y_title="F1", kind="log")


def result_table(result: Result) -> None:
    header, rows = result.details["header"], result.details["rows"]
    texts = {name for row in rows for name, cell in zip(header, row, strict=True) if isinstance(cell, str)}
    table(
        header,
        [[_cell(*pair) for pair in zip(header, row, strict=True)] for row in rows],
        key=f"table_{result.id}",
        # Short names leave the spare room to all columns, which keeps a row's figures near its name.
        wide=header[0] if any(len(str(row[0])) > _SHORT_NAME for row in rows) else "",
        numbers=[name for name in header if name not in texts],
        wrap=True,
    )


def result_chart(result: Result) -> None:
    """Nothing, if the table has no chart."""
    stored = result.details.get("chart")
    if not stored and result.kind != Kind.CURVE:
        return
    chart = Chart(**stored) if stored else _LEARNING_CURVE
    rows = [dict(zip(result.details["header"], row, strict=True)) for row in result.details["rows"]]
    # A baseline has no gain over itself.
    panels = _grouped([row for row in rows if any(row[y] is not None for y in chart.y)], chart.panels)
    for place, (name, own) in enumerate(panels.items()):
        if place % _PLOTS_ACROSS == 0:
            columns = st.columns(min(len(panels), _PLOTS_ACROSS))
        with columns[place % _PLOTS_ACROSS]:
            show_plot(
                _traces(chart, own),
                _layout(chart, own, name),
                key=f"chart_{result.id}_{place}",
                height=_CHART_HEIGHT,
            )


def _traces(chart: Chart, rows: Sequence[_Row]) -> list[Any]:
    traces = []
    for name, own in _grouped(rows, chart.series).items():
        for y in chart.y:
            is_count = all(isinstance(row[y], int) for row in own)
            figure = "%{y:,}" if is_count else "%{y:.2f}"
            trace = {
                "name": plot_text(name or y),
                "x": [_bar_name(row[chart.x]) if chart.kind == "bars" else row[chart.x] for row in own],
                "y": [row[y] for row in own],
                "hovertemplate": f"%{{x}}: {figure}",
                "marker": {"color": _COLOURS.get(y)},
            }
            if chart.kind == "bars":
                traces.append(go.Bar(trace, texttemplate=figure, textposition="outside", cliponaxis=False))
            else:
                traces.append(go.Scatter(trace, mode="lines+markers"))
    return traces


def _layout(chart: Chart, rows: Sequence[_Row], panel: str) -> dict[str, Any]:
    axis: dict[str, Any] = {"title": plot_text(f"{chart.x}, for {panel}" if panel else chart.x)}
    if chart.kind == "bars":
        fullest = max(_grouped(rows, chart.series).values(), key=len)
        axis |= {"type": "category", "categoryarray": [_bar_name(row[chart.x]) for row in fullest]}
    else:
        ticks = sorted({row[chart.x] for row in rows})
        axis |= {"type": "log" if chart.kind == "log" else "linear", "tickvals": ticks, "tickformat": ",~f"}
    has_legend = bool(chart.series) or len(chart.y) > 1
    return {
        "xaxis": axis,
        "yaxis": {"title": plot_text(chart.y_title)},
        "showlegend": has_legend,
        "bargap": 0.35,
    }


def _bar_name(name: str) -> str:
    """A line for each part, or names like "gloss, reranked, self-trained" run into each other."""
    return plot_text(name).replace(", ", ",<br>")


def _grouped(rows: Sequence[_Row], column: str) -> dict[str, list[_Row]]:
    """By the column's values. With no column, there is one group without a name."""
    groups: dict[str, list[_Row]] = {}
    for row in rows:
        value = row.get(column, "")
        groups.setdefault(value if isinstance(value, str) else f"{column} {value}", []).append(row)
    return groups


def _cell(column: str, cell: Cell | float | None) -> Cell:
    if isinstance(cell, float):
        return format_figure(column, cell)
    return "" if cell is None else cell
