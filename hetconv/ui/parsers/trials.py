"""A search's trials, with the best marked."""

from functools import partial

import streamlit as st

from hetconv.adapt.trials import Trial
from hetconv.ui.jobs.progress import start_job
from hetconv.ui.parsers.cards import delete_button
from hetconv.ui.plain import heading, notice, remark, when
from hetconv.ui.table.component import Cell, table
from hetconv.workspace import jobs
from hetconv.workspace.jobs.studies import SEARCH_TITLES
from hetconv.workspace.project import Project
from hetconv.workspace.searches import StoredSearch, delete_search

_HEADER = ("Trial", "Weight", "Lambda", "Kept", "Converted trees", "Agreement", "F1", "Gain")


def search_card(project: Project, stored: StoredSearch, *, busy: bool) -> None:
    search = stored.search
    count = f"{len(stored.trials)} of {len(search.points())} trials"
    with st.container(border=True, key=f"search_{stored.id}", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            heading(SEARCH_TITLES[search.kind], f"{search.method} · {count} · {when(stored.updated_at)}")
            can_go_on = stored.is_current and not stored.is_complete and not busy
            if can_go_on and st.button("Resume", key=f"resume_{stored.id}", type="primary"):
                start_job(project, jobs.RunSearch(search=search, development=stored.development))
            warning = "Its trials would have to be run again. Its parser and its table stay."
            delete_button(f"search_{stored.id}", warning, partial(delete_search, project, stored.id))
        if not stored.is_current:
            notice("The source or the target has changed since this search.", "warning")
        rows = _rows(stored)
        with st.container(height=420 if len(rows) > 12 else "content", border=False):
            table(_HEADER, rows, key=f"trials_{stored.id}", wide="Trial", numbers=_HEADER[1:])
        scored_on = stored.development.name if stored.development else "the target's last tenth"
        remark(
            f"F1 is on {scored_on}. Small gains may be chance: a finished search has its tests under Tables."
        )


def _rows(stored: StoredSearch) -> list[tuple[Cell, ...]]:
    baseline, best = stored.baseline, stored.best
    mark = " ★ best" if stored.is_complete else " ★ best so far"

    def row(number: int, trial: Trial) -> tuple[Cell, ...]:
        return (
            f"{number}{mark * (trial is best)}",
            f"{trial.weight:g}",
            f"{trial.lambda_:g}",
            f"{trial.keep_percent:g}%",
            trial.converted,
            "" if trial.agreement is None else f"{trial.agreement:.1%}",
            f"{trial.f1:.2f}",
            f"{trial.f1 - baseline.f1:+.2f}" if baseline else "",
        )

    alone: list[tuple[Cell, ...]] = (
        [("Target alone", "", "", "", 0, "", f"{baseline.f1:.2f}", "")] if baseline else []
    )
    return alone + [row(*pair) for pair in enumerate(stored.trials, 1)]
