"""The steps of the Transfer page, as tabs."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from hetconv.ui.plain import errors_in_place, notice
from hetconv.ui.transfer.plan import Plan, current_plan
from hetconv.ui.transfer.result import show_result
from hetconv.ui.transfer.rewrites import choose_rewrites
from hetconv.ui.transfer.tags import choose_tags
from hetconv.ui.transfer.treebanks import choose_treebanks


class _Step(NamedTuple):
    title: str
    show: Callable[[Plan], None]
    needs_neighbour: bool = False


_STEPS = (
    _Step("Treebanks", choose_treebanks),
    _Step("Tags", choose_tags, needs_neighbour=True),
    _Step("Rewrites", choose_rewrites, needs_neighbour=True),
    _Step("Result", show_result),
)


def show_steps() -> None:
    plan = current_plan()
    titles = [f"{number} · {step.title}" for number, step in enumerate(_STEPS, 1)]
    for tab, step in zip(st.tabs(titles, key="transfer_step", on_change="rerun"), _STEPS, strict=True):
        if tab.open:
            with tab, errors_in_place():
                if step.needs_neighbour and plan.neighbour is None:
                    notice("Choose the neighbour’s treebank under “Treebanks” first.")
                else:
                    step.show(plan)
