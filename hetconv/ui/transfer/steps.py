"""The steps of the Transfer page, as tabs."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from hetconv.ui.transfer.job_steps import MEASURE, PARSE, TRAIN, JobStep, show_job_step
from hetconv.ui.transfer.kept_plan import current_plan, keep_plan
from hetconv.ui.transfer.plan import Plan
from hetconv.ui.transfer.result import show_result
from hetconv.ui.transfer.rewrites import choose_rewrites
from hetconv.ui.transfer.tags import choose_tags
from hetconv.ui.transfer.treebanks import choose_treebanks
from hetconv.ui.widgets.plain import errors_in_place, notice


class _Step(NamedTuple):
    title: str
    show: Callable[[Plan], None]
    needs_neighbour: bool = False


def _of_job(title: str, step: JobStep) -> _Step:
    return _Step(title, lambda _: show_job_step(step, _open_last))


_TAB = "transfer_step"
_STEPS = (
    _Step("Treebanks", choose_treebanks),
    _Step("Tags", choose_tags, needs_neighbour=True),
    _Step("Rewrites", choose_rewrites, needs_neighbour=True),
    _Step("Result", show_result),
    _of_job("Parser", TRAIN),
    _of_job("Measure", MEASURE),
    _of_job("Parse and review", PARSE),
)
_TITLES = [f"{number} · {step.title}" for number, step in enumerate(_STEPS, 1)]


def _open_last() -> None:
    st.session_state[_TAB] = _TITLES[-1]


def show_steps() -> None:
    plan = current_plan()
    numbered = {str(number): title for number, title in enumerate(_TITLES, 1)}
    st.session_state.setdefault(_TAB, numbered.get(st.query_params.get("step", ""), _TITLES[0]))
    tabs = st.tabs(_TITLES, key=_TAB, on_change="rerun")
    for number, tab, step in zip(numbered, tabs, _STEPS, strict=True):
        if tab.open:
            if st.query_params.get("step", "1") != number:
                st.query_params["step"] = number
            with tab, errors_in_place():
                if step.needs_neighbour and plan.neighbour is None:
                    notice("Choose the neighbour’s treebank under “Treebanks” first.")
                else:
                    step.show(plan)
    with errors_in_place():
        keep_plan(plan)
