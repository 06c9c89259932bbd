"""The settings of each kind of job. A new kind is a function that returns its task, and a line in FORMS."""

from collections.abc import Callable
from dataclasses import replace
from os import cpu_count

import streamlit as st

from hetconv.convert.settings import METHODS, Selection, Settings
from hetconv.errors import HetconvError
from hetconv.ui.jobs.progress import start_job
from hetconv.ui.navigation import page_button
from hetconv.ui.plain import heading, notice, remark
from hetconv.workspace import jobs
from hetconv.workspace.project import Project


def _convert() -> jobs.Task:
    remark("Trains a new model on the source and the target alone, and converts the source. Reviews stay.")
    left, right = st.columns(2)
    settings = Settings(
        method=left.selectbox(
            "Method",
            METHODS,
            help="guided is a parser that reads the source tree; flat is a simple baseline.",
        ),
        rounds=right.number_input(
            "Rounds", 0, 50, Settings().rounds, help="How often training learns from its own conversion."
        ),
        seed=left.number_input(
            "Seed", 0, 2**31, Settings().seed, help="The same seed gives the same result."
        ),
    )
    selection = Selection(
        n_best=right.number_input(
            "Candidates", 1, 1000, Selection().n_best, help="How many trees are weighed if lambda is below 1."
        ),
        lambda_=st.slider(
            "Lambda",
            0.0,
            1.0,
            Selection().lambda_,
            0.05,
            help="1 takes the parser's likeliest tree, and 0 the one that agrees best with the source.",
        ),
    )
    return jobs.Convert(settings=settings, selection=selection)


def _retrain() -> jobs.Task:
    remark("Teaches the current model the trees that people accepted or edited, and converts the rest again.")
    return jobs.Retrain()


def _reconvert() -> jobs.Task:
    remark("Converts the source without training, as after importing more sentences.")
    return jobs.Reconvert()


FORMS: dict[type[jobs.Task], Callable[[], jobs.Task]] = {
    jobs.Convert: _convert,
    jobs.Retrain: _retrain,
    jobs.Reconvert: _reconvert,
}


def new_job_form(project: Project) -> None:
    heading("Start a job")
    forms = {kind.title: form for kind, form in FORMS.items()}
    task = forms[st.selectbox("Kind of job", forms, label_visibility="collapsed")]()
    cores = st.number_input("Processor cores", 1, cpu_count(), None, placeholder="All")
    try:
        task.check(project)
    except HetconvError as lack:
        notice(str(lack))
        page_button("See the next step", "Overview", primary=False)
        return
    if st.button("Start", type="primary", icon=":material/play_arrow:"):
        start_job(project, replace(task, cores=cores))
