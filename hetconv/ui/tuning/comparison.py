"""Several searches and loops at once: their best results in a table, and their curves in one chart."""

from collections.abc import Sequence

import streamlit as st

from hetconv.experiments.niu2009.search import describe
from hetconv.ui.tuning.cards import loop_name, search_name
from hetconv.ui.tuning.charts import loop_curves, loop_measures, search_axes, search_curves
from hetconv.ui.widgets.plain import notice
from hetconv.ui.widgets.table.component import Cell, table
from hetconv.workspace.runs.searches import StoredSearch
from hetconv.workspace.tuning.loops import StoredLoop

_HEADER = ("Run", "Method", "Best", "Score", "Gain")


def compare_runs(searches: Sequence[StoredSearch], loops: Sequence[StoredLoop]) -> None:
    with st.expander("Compare runs", key="compare_runs", on_change="rerun"):
        if not st.session_state["compare_runs"]:
            return
        names = [*map(search_name, searches), *map(loop_name, loops)]
        chosen = st.multiselect("Runs", names, placeholder="All runs", label_visibility="collapsed") or names
        of_searches = {search_name(one): one for one in searches if search_name(one) in chosen}
        of_loops = {loop_name(one): one for one in loops if loop_name(one) in chosen}
        rows = [_search_row(*pair) for pair in of_searches.items()]
        rows += [_loop_row(*pair) for pair in of_loops.items()]
        table(_HEADER, rows, key="compared_runs", wide="Best", numbers=("Score", "Gain"), wrap=True)
        if len({(one.development, one.is_current) for one in of_searches.values()}) > 1:
            notice(
                "These searches ran on different trees, so compare their gains, not their scores.", "warning"
            )
        for axis in dict.fromkeys(axis for one in of_searches.values() for axis in search_axes(one)):
            alike = {name: one for name, one in of_searches.items() if axis in search_axes(one)}
            if len(alike) > 1:
                search_curves(alike, axis, f"compared_{axis}")
        for measure in dict.fromkeys(measure for one in of_loops.values() for measure in loop_measures(one)):
            measured = {name: one for name, one in of_loops.items() if measure in loop_measures(one)}
            if len(measured) > 1:
                loop_curves(measured, measure, f"compared_{measure}")


def _search_row(name: str, stored: StoredSearch) -> tuple[Cell, ...]:
    best, alone = stored.best, stored.baseline
    if best is None or alone is None:
        return name, stored.search.method, "No trial has finished", "", ""
    gain = f"{best.f1 - alone.f1:+.2f} on the target alone"
    return name, stored.search.method, describe(best.point), f"{best.f1:.2f}", gain


def _loop_row(name: str, loop: StoredLoop) -> tuple[Cell, ...]:
    best = f"round {loop.best.number}, by “{next(iter(loop_measures(loop)))}”"
    gain = f"{loop.best.merit - loop.rounds[0].merit:+.2f} on round 0"
    return name, loop.settings.method, best, f"{loop.best.merit:.2f}", gain
