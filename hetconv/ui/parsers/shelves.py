"""The tabs of the Parsers page."""

from typing import NamedTuple

import streamlit as st

from hetconv.ui.jobs.board import WANTED_RESULT
from hetconv.ui.jobs.forms import go_to_form
from hetconv.ui.jobs.progress import job_box
from hetconv.ui.parsers.cards import result_card
from hetconv.ui.shell.access.roles import is_lead, leads_only
from hetconv.ui.widgets.plain import notice
from hetconv.workspace import jobs
from hetconv.workspace.runs.results import Kind, list_results
from hetconv.workspace.store.project import Project

_TAB = "parsers_tab"


class _Shelf(NamedTuple):
    kind: Kind
    #: The buttons that lead to a job's form.
    starts: dict[str, type[jobs.Task]]
    when_empty: str


_SHELVES = {
    "Parsers": _Shelf(
        Kind.PARSER,
        {
            "Train a parser": jobs.TrainParser,
            "Self-train on a text": jobs.SelfTrain,
            "Train a dependency parser": jobs.TrainDependencyParser,
            "Self-train a dependency parser": jobs.SelfTrainDependencyParser,
            "Transfer a parser": jobs.TransferParser,
        },
        "There is no parser yet. To parse new text, train a phrase parser on the target and your converted "
        "trees, or a dependency parser on the source.",
    ),
    "Parsed files": _Shelf(
        Kind.PARSED,
        {"Upload a file to parse": jobs.ParseFile},
        "Nothing is parsed yet. Once you have a parser, upload a text and download its trees here.",
    ),
    "Dependency styles": _Shelf(
        Kind.RESTYLED,
        {"Convert to another style": jobs.ConvertDependencies},
        "Nothing is converted to another dependency style yet. Upload some trees in the style that you want.",
    ),
    "Learning curves": _Shelf(
        Kind.CURVE,
        {"Draw a learning curve": jobs.LearningCurve},
        "There is no curve yet. Draw one to see how much more target trees would help.",
    ),
    "Tables": _Shelf(
        Kind.TABLE,
        {
            "Run an experiment": jobs.RunExperiment,
            "Study dependency parsers": jobs.RunDependencyStudy,
            "Measure a transfer": jobs.TransferTables,
        },
        "There is no table yet. Run an experiment, or a search on the Tuning page, to get scores with tests.",
    ),
}


def show_shelves(project: Project) -> None:
    job_box(project)
    if wanted := st.session_state.pop(WANTED_RESULT, None):
        st.session_state[_TAB] = next(
            name for name, shelf in _SHELVES.items() if wanted in shelf.starts.values()
        )
    for tab, shelf in zip(
        st.tabs(list(_SHELVES), key=_TAB, on_change="rerun"), _SHELVES.values(), strict=True
    ):
        if tab.open:
            with tab:
                _shelf(project, shelf)


def _shelf(project: Project, shelf: _Shelf) -> None:
    results = list_results(project, shelf.kind)
    if is_lead():
        _offer_jobs(shelf, is_empty=not results)
    elif not results:
        notice("There is nothing here yet.")
        leads_only("start jobs")
    for result in results:
        result_card(project, result)


def _offer_jobs(shelf: _Shelf, *, is_empty: bool) -> None:
    if is_empty:
        notice(shelf.when_empty)
    with st.container(horizontal=True):
        for place, (label, kind) in enumerate(shelf.starts.items()):
            if st.button(label, type="primary" if is_empty and not place else "secondary"):
                go_to_form(kind)
