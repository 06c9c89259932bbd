"""Draws a curve in its band. Plotly's script is 5 MB, and would double the time that the first page takes."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import streamlit as st

from hetconv.ui.drawing.svg import escape
from hetconv.ui.widgets.plots import BLUE, ORANGE

_STYLE = f"""
.curve {{ position: relative; height: 190px; margin: 10px 14px 44px 56px; font-size: 0.8rem; }}
svg {{ width: 100%; height: 100%; overflow: visible; }}
text {{ fill: currentColor; fill-opacity: 0.7; text-anchor: middle; }}
.left {{ text-anchor: end; }}
.side {{ position: absolute; left: -56px; height: 100%; opacity: 0.7; text-align: center;
  writing-mode: vertical-rl; rotate: 180deg; }}
line {{ stroke: currentColor; stroke-opacity: 0.12; }}
line.goal {{ stroke: {ORANGE}; stroke-opacity: 1; stroke-width: 2; stroke-dasharray: 3 3; }}
polygon {{ fill: {BLUE}; fill-opacity: 0.15; }}
polyline {{ fill: none; stroke: {BLUE}; stroke-width: 2; vector-effect: non-scaling-stroke; }}
.point {{ opacity: 0; }}
.point:hover {{ opacity: 1; }}
.point rect {{ fill: transparent; }}
.point circle {{ fill: {BLUE}; pointer-events: none; }}
.point text {{ fill-opacity: 1; text-anchor: end; pointer-events: none; }}"""
_SCRIPT = """export default ({ parentElement, data }) => {
  parentElement.querySelector(".curve").innerHTML = data.html;
}"""
_MOST_STEPS = 5

_mount = st.components.v2.component("hetconv_curve", html='<div class="curve"></div>', css=_STYLE, js=_SCRIPT)


def show_curve(
    xs: Sequence[float],
    ys: Sequence[Sequence[float]],
    notes: Sequence[str],
    *,
    titles: tuple[str, str],
    goal: float | None,
    key: str,
) -> None:
    """`xs` rise from 0, and `ys` has the values, the lows and the highs. A point's note shows on hover."""
    levels = [*np.ravel(ys), *([] if goal is None else [goal])]
    bottom, top, end = min(levels) - 0.1, max(levels) + 0.1, xs[-1] or 1.0

    def across(x: float) -> float:
        return round(100 * x / end, 2)

    def down(y: float) -> float:
        return round(100 * (top - y) / (top - bottom), 2)

    def level(y: float, css_class: str = "") -> str:
        return f'<line class="{css_class}" x2="100%" y1="{down(y)}%" y2="{down(y)}%"/>'

    value, low, high = ([f"{across(x)},{down(y)}" for x, y in zip(xs, row, strict=True)] for row in ys)
    parts = [
        *(
            f'{level(y)}<text class="left" x="-8" y="{down(y)}%" dy=".35em">{y:g}</text>'
            for y in _ticks(bottom, top)
        ),
        *(f'<text x="{across(x)}%" y="100%" dy="18">{x:g}</text>' for x in _ticks(0, end)),
        f'<text x="50%" y="100%" dy="38">{escape(titles[0])}</text>',
        '<svg viewBox="0 0 100 100" preserveAspectRatio="none">'
        f'<polygon points="{" ".join(low + high[::-1])}"/><polyline points="{" ".join(value)}"/></svg>',
        "" if goal is None else level(goal, "goal"),
    ]
    # Each point answers from halfway to the one before, until the next covers it.
    for before, x, y, note in zip([0, *xs], xs, ys[0], notes, strict=False):
        start = across((before + x) / 2)
        parts.append(
            f'<g class="point"><rect x="{start}%" width="{100 - start:.2f}%" height="100%"/>'
            f'<circle cx="{across(x)}%" cy="{down(y)}%" r="4"/>'
            f'<text x="100%" y="100%" dy="-8">{escape(note)}</text></g>'
        )
    _mount(key=key, data={"html": f'<div class="side">{escape(titles[1])}</div><svg>{"".join(parts)}</svg>'})


def _ticks(low: float, high: float) -> Iterator[float]:
    """At round numbers."""
    least = (high - low) / _MOST_STEPS
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(unit * times for times in (1, 2, 5, 10, 20) if unit * times >= least)
    return (count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1))
