"""The one look of every Plotly chart. Streamlit's theme gives the fonts, the grid and the background."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st

#: These read on the light theme and on the dark one.
BLUE, ORANGE, GREEN, VIOLET, RED, GREY = "#3b78dd", "#e08a1e", "#3f9f8c", "#9a63e6", "#d9485a", "#8791a3"
SERIES = (BLUE, ORANGE, GREEN, VIOLET, RED, GREY)
#: For heat maps. It starts translucent, so that low cells fade into either background.
HEAT = ((0.0, "rgba(59,120,221,0.08)"), (1.0, "rgba(59,120,221,0.85)"))

_LAYOUT = {
    "colorway": SERIES,
    "margin": {"l": 0, "r": 10, "t": 10, "b": 0},
    "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "title": None},
    "dragmode": False,
    "xaxis": {"automargin": True, "fixedrange": True},
    "yaxis": {"automargin": True, "fixedrange": True},
}


def plot_text(text: str) -> str:
    """Users' text for a name, tick or hover: Plotly reads HTML tags, `%{fields}` and `$LaTeX$` in those.

    An axis of such names also needs `"type": "category"`, or Plotly reads numbers and dates in them.
    """
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def show_plot(traces: Sequence[Any], layout: Mapping[str, Any], *, key: str, height: int = 260) -> None:
    """Draw the traces, with `layout` over the shared one."""
    figure = go.Figure(list(traces), _LAYOUT).update_layout(layout)
    st.plotly_chart(figure, height=height, key=key, config={"displayModeBar": False})
