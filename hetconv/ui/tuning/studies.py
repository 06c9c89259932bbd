"""Starting searches and loops, and following and comparing them."""

from dataclasses import replace

import streamlit as st

from hetconv.convert.settings import DEFAULTS
from hetconv.experiments.niu2009.settings import SEARCH_METHODS, Search
from hetconv.ui.jobs import fields
from hetconv.ui.jobs.fields import Form
from hetconv.ui.jobs.forms import launch
from hetconv.ui.jobs.study_forms import choose_effort, choose_grids
from hetconv.ui.shell.access.roles import is_lead, leads_only
from hetconv.ui.tuning.cards import loop_card, search_card
from hetconv.ui.tuning.comparison import compare_runs
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.workspace import jobs
from hetconv.workspace.runs import current_run
from hetconv.workspace.runs.searches import StoredSearch, list_searches, searched_fields
from hetconv.workspace.store.project import Project
from hetconv.workspace.tuning.applied import Tuning, latest_tuning
from hetconv.workspace.tuning.loops import StoredLoop, list_loops
from hetconv.workspace.wording import counted

_REFRESH_SECONDS = 3
_LOOP = "loop"
_KINDS = {
    "The target's weight": "weight",
    "Lambda, with the weight": "lambda",
    "The share to keep": "pruning",
    "The rounds of retraining": _LOOP,
}


def show_studies(project: Project, *, busy: bool) -> None:
    if is_lead():
        form, results = st.columns([1, 2], gap="medium")
        with form, st.container(border=True):
            heading("Start a search")
            launch(project, _study_form)
    else:
        leads_only("start a search")
        results = st.container()
    with results:
        st.fragment(_results, run_every=_REFRESH_SECONDS if busy else None)(project, busy)


def _study_form(form: Form) -> jobs.Task:
    run = form.like = current_run(form.project)
    usual = SEARCH_METHODS.index(run.settings.method) if run and run.settings.method in SEARCH_METHODS else 0
    with st.container(horizontal=True):
        kind = _KINDS[st.selectbox("Search for", _KINDS)]
        method = st.selectbox("Method", SEARCH_METHODS, usual, width=110)
    if kind == _LOOP:
        remark("Trains a converter for each number of rounds, and keeps the best. No tree changes.")
        settings, selection = fields.choose_conversion(form, method)
        return jobs.RunLoop(settings=settings, selection=selection)
    remark("Converts the source afresh, and trains a parser for each setting. Reviews play no part.")
    search = choose_grids(form, _usual_search(form, kind, method), ("weights", "lambdas", "keep_percents"))
    with st.expander("More settings", type="compact"):
        search, development = choose_effort(form, search), form.development()
    remark(f"{counted(len(search.points()), 'trial')}. A search that you stop can be resumed.")
    return jobs.RunSearch(search=search, development=development)


def _usual_search(form: Form, kind: str, method: str) -> Search:
    """The paper's grids. What they do not vary is held at the project's setting, if that was ever changed."""
    paper, tuning = Search(kind=kind, method=method), latest_tuning(form.project)
    searched, (lambda_, _) = searched_fields(paper), fields.usual_selection(form, method)

    def held(name: str, value: float, untuned: float) -> tuple[float, ...]:
        return () if name in searched or value == untuned else (value,)

    return replace(
        paper,
        weights=held("weight", tuning.weight, Tuning.weight),
        lambdas=held("lambda_", lambda_, DEFAULTS[method].lambda_),
        keep_percents=held("keep_percent", tuning.keep_percent, Tuning.keep_percent),
    )


def _results(project: Project, busy: bool) -> None:
    searches, loops = list_searches(project), list_loops(project)
    runs: list[StoredSearch | StoredLoop] = [*searches, *loops]
    if not runs and not busy and not is_lead():
        notice("No search has run yet.")
    elif not runs:
        notice(
            "Curves appear here as trials finish."
            if busy
            else "No search has run yet. Start one on the left, to find the weight, lambda or pruning that "
            "gives the best parser, or the number of rounds that gives the best converter."
        )
    with st.container():
        if len(runs) > 1:
            compare_runs(searches, loops)
    for run in sorted(runs, key=lambda run: -run.updated_at):
        if isinstance(run, StoredSearch):
            search_card(project, run, busy=busy)
        else:
            loop_card(project, run, busy=busy)
