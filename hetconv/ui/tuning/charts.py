"""The curves and the heat map of the Tuning page."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from hetconv.experiments.niu2009.settings import Point, Round
from hetconv.ui.widgets import plots
from hetconv.ui.widgets.plots import show_plot
from hetconv.workspace.runs.searches import StoredSearch
from hetconv.workspace.tuning.applied import Setting
from hetconv.workspace.tuning.loops import JudgedOn, StoredLoop
from hetconv.workspace.tuning.reselection import CURVE_LAMBDAS, Preview

_AXES: dict[str, str] = {"weight": "Target's weight", "lambda_": "Lambda", "keep_percent": "Percent kept"}
_USUAL_AXIS = {"weight": "weight", "lambda": "lambda_", "pruning": "keep_percent"}
_HOVER = "%{x:g}: %{y:.2f}"
_DEVELOPMENT = "Parser's F1"


def lambda_chart(result: Preview, measure: str, now: Setting, tried: Setting) -> None:
    traces = [_line(CURVE_LAMBDAS, result.curve, f"N = {tried.n_best}", plots.BLUE)]
    for name, setting, outcome, marker in (
        (
            "The project's setting",
            now,
            result.now,
            {"symbol": "circle-open", "size": 17, "color": plots.GREY},
        ),
        ("The sliders", tried, result.tried, {"size": 11, "color": plots.ORANGE}),
    ):
        score = 100 * outcome.agreement if outcome.f1 is None else outcome.f1
        traces.append(
            go.Scatter(
                x=[setting.lambda_], y=[score], name=name, mode="markers", marker=marker, hovertemplate=_HOVER
            )
        )
    layout = {"xaxis": {"title": "Lambda", "dtick": 0.1, "zeroline": False}, "yaxis": {"title": measure}}
    show_plot(traces, layout, key="lambda_curve", height=250)


def search_axes(stored: StoredSearch) -> tuple[str, ...]:
    """The fields of `Point` that the search varies, the one that it is named for first."""
    points, usual = stored.search.points(), _USUAL_AXIS[stored.search.kind]
    varied = [name for name in _AXES if len(_values(points, name)) > 1]
    return tuple(sorted(varied, key=lambda name: name != usual)) or (usual,)


def search_curves(searches: Mapping[str, StoredSearch], axis: str, key: str) -> None:
    """Each search's best F1 at each value of `axis`, and dotted, that of the target alone."""
    traces, ticks = [], set[float]()
    for number, (name, stored) in enumerate(searches.items()):
        colour, best = plots.SERIES[number % len(plots.SERIES)], _best_by(stored, (axis,))
        grid = _values(stored.search.points(), axis)
        ticks.update(grid)
        traces.append(_line(grid, [best.get((value,)) for value in grid], name, colour))
        if stored.baseline:
            alone = _line([grid[0], grid[-1]], [stored.baseline.f1] * 2, "Target alone", colour)
            traces.append(alone.update(mode="lines", line_dash="dot", showlegend=not number))
    xaxis = {"title": _AXES[axis], "tickvals": sorted(ticks), "type": "log" if axis == "weight" else "linear"}
    show_plot(traces, {"xaxis": xaxis, "yaxis": {"title": _DEVELOPMENT}}, key=key)


def heat_map(stored: StoredSearch, across: str, down: str) -> None:
    """Cells stay empty until their trials have run."""
    columns, rows = (_values(stored.search.points(), name) for name in (across, down))
    best = _best_by(stored, (across, down))
    cells = [[best.get((column, row)) for column in columns] for row in rows]
    top = max(best.values(), default=None)
    trace = go.Heatmap(
        x=[f"{value:g}" for value in columns],
        y=[f"{value:g}" for value in rows],
        z=cells,
        text=[
            ["" if f1 is None else f"<b>★{f1:.2f}</b>" if f1 == top else f"{f1:.2f}" for f1 in row]
            for row in cells
        ],
        texttemplate="%{text}",
        textfont={"size": 12},
        colorscale=plots.HEAT,
        showscale=False,
        xgap=2,
        ygap=2,
        hoverongaps=False,
        hovertemplate=f"{_AXES[across]} %{{x}}, {_AXES[down].lower()} %{{y}}: F1 %{{z:.2f}}<extra></extra>",
    )
    layout = {
        side: {"title": _AXES[name], "type": "category", "showgrid": False}
        for side, name in (("xaxis", across), ("yaxis", down))
    }
    show_plot([trace], layout, key=f"heat_{stored.id}", height=max(200, 70 + 34 * len(rows)))


def loop_measures(loop: StoredLoop) -> dict[str, Callable[[Round], float | None]]:
    """What the loop measured, the one that decides its best round first."""
    measures: dict[str, Callable[[Round], float | None]] = {}
    if loop.settings.method == "nbest":
        measures["Next parser's F1"] = lambda one: one.parser_f1
    if loop.judged_on != JudgedOn.NOTHING:
        measures[f"F1 on {loop.judged_on} trees"] = lambda one: one.f1
    return measures | {"Mean agreement, %": lambda one: 100 * one.agreement}


def loop_curves(loops: Mapping[str, StoredLoop], measure: str, key: str) -> None:
    traces = [
        _line(
            [one.number for one in loop.rounds],
            [loop_measures(loop)[measure](one) for one in loop.rounds],
            name,
            plots.SERIES[number % len(plots.SERIES)],
        )
        for number, (name, loop) in enumerate(loops.items())
    ]
    last = max(loop.settings.round_limit for loop in loops.values())
    xaxis = {"title": "Round", "dtick": 1, "range": [-0.2, last + 0.2], "zeroline": False}
    show_plot(traces, {"xaxis": xaxis, "yaxis": {"title": measure}}, key=key, height=230)


def _line(x: Sequence[float], y: Sequence[float | None], name: str, colour: str) -> Any:
    return go.Scatter(x=x, y=y, name=name, mode="lines+markers", line={"color": colour}, hovertemplate=_HOVER)


def _values(points: Sequence[Point], name: str) -> list[float]:
    return sorted({getattr(point, name) for point in points})


def _best_by(stored: StoredSearch, names: Sequence[str]) -> dict[tuple[float, ...], float]:
    trials = sorted(stored.trials, key=lambda trial: trial.f1)
    return {tuple(getattr(trial, name) for name in names): trial.f1 for trial in trials}
