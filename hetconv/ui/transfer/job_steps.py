"""The last three steps, which are jobs: a form, beside the running job and what such jobs have made."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from hetconv.ui.jobs.fields import Form
from hetconv.ui.jobs.forms import launch
from hetconv.ui.jobs.parser_forms import parse_form
from hetconv.ui.jobs.progress import job_box
from hetconv.ui.parsers.cards import result_card
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.session import open_project
from hetconv.ui.transfer.forms import tables_form, transfer_form
from hetconv.ui.widgets.plain import notice
from hetconv.workspace import jobs
from hetconv.workspace.runs.results import Kind, list_results


class JobStep(NamedTuple):
    fill: Callable[[Form], jobs.Task]
    makes: Kind
    when_empty: str


TRAIN = JobStep(
    transfer_form,
    Kind.PARSER,
    "There is no parser yet. Start the job, and it appears here, to download or to parse with.",
)
MEASURE = JobStep(
    tables_form,
    Kind.TABLE,
    "This step is optional, and needs some trees of your language. Its tables and plots appear here.",
)
PARSE = JobStep(
    parse_form,
    Kind.PARSED,
    "Nothing is parsed yet. Upload a text of your language; its trees appear here, to download or to review.",
)


def show_job_step(step: JobStep, show_parse_form: Callable[[], None]) -> None:
    project = open_project()
    if project is None:
        notice("This step runs a job, and jobs need a project. Create an empty one, and come back.")
        page_button("Go to the overview", "Overview")
        return
    form, made = st.columns([1, 1.9], gap="medium")
    with made:
        job_box(project)
        results = list_results(project, step.makes)
        if step is MEASURE:
            results = [result for result in results if result.details.get("is_transfer")]
        if not results:
            notice(step.when_empty)
        for result in results:
            result_card(project, result, show_parse_form)
    with form, st.container(border=True, key="transfer_form", gap="xsmall"):
        launch(project, step.fill, kept_as=f"transfer {step.makes}")
