"""The settings of each kind of job. A new kind is a function that returns its task, and a line in FORMS."""

from collections.abc import Callable
from dataclasses import replace
from os import cpu_count

import streamlit as st

from hetconv.convert.settings import METHODS
from hetconv.errors import HetconvError
from hetconv.ui.jobs import dependency_forms
from hetconv.ui.jobs.fields import Form, Incomplete, choose_conversion, choose_encoder, choose_tags
from hetconv.ui.jobs.parser_forms import parse_form, parse_source_form, self_train_form, train_form
from hetconv.ui.jobs.progress import show_estimate, start_job
from hetconv.ui.jobs.study_forms import curve_form, experiment_form
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.shell.navigation import go_to, page_button
from hetconv.ui.transfer.forms import tables_form, transfer_form
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.workspace import jobs
from hetconv.workspace.corpus.uploads import store_upload
from hetconv.workspace.overview import Step, overview
from hetconv.workspace.project_kind import PARSING, kind_of
from hetconv.workspace.runs import current_run
from hetconv.workspace.runs.finishing import usual_finish
from hetconv.workspace.store.project import Project

_KIND = "kind_of_job"
_WANTED_KIND = "wanted_kind_of_job"


def _convert(form: Form) -> jobs.Task:
    remark("Trains a new model on the source and the target alone, and converts the source. Reviews stay.")
    method = st.selectbox(
        "Method",
        METHODS,
        help="guided is a parser that reads the source tree. nbest chooses among a plain parser's trees, "
        "as Niu, Wang and Wu (2009) did, and is much slower. flat is a simple baseline.",
    )
    help = "Give them all that the target has: empty elements, links, lemmas, and split or joined words."
    finish = st.checkbox("Finish the trees", usual_finish(form.project), help=help)
    with st.expander("More settings", type="compact"):
        settings, selection = choose_conversion(form, method)
        if method != "flat":
            run = current_run(form.project)
            settings = replace(settings, encoder=choose_encoder(run.settings.encoder if run else ""))
        settings = choose_tags(form, replace(settings, finish=finish))
    return jobs.Convert(settings=settings, selection=selection)


def _retrain(_: Form) -> jobs.Task:
    remark("Teaches the current model the trees that people accepted or edited, and converts the rest again.")
    return jobs.Retrain()


def _reconvert(_: Form) -> jobs.Task:
    remark("Converts the source without training, as after importing more sentences.")
    return jobs.Reconvert()


FORMS: dict[type[jobs.Task], Callable[[Form], jobs.Task]] = {
    jobs.Convert: _convert,
    jobs.ParseSource: parse_source_form,
    jobs.Retrain: _retrain,
    jobs.Reconvert: _reconvert,
    jobs.TrainParser: train_form,
    jobs.SelfTrain: self_train_form,
    jobs.TrainDependencyParser: dependency_forms.train_dependencies_form,
    jobs.SelfTrainDependencyParser: dependency_forms.self_train_dependencies_form,
    jobs.ParseFile: parse_form,
    jobs.ConvertDependencies: dependency_forms.restyle_form,
    jobs.LearningCurve: curve_form,
    jobs.RunExperiment: experiment_form,
    jobs.RunDependencyStudy: dependency_forms.dependency_study_form,
    jobs.TransferParser: transfer_form,
    jobs.TransferTables: tables_form,
}


def go_to_form(kind: type[jobs.Task]) -> None:
    """Leave for the Jobs page, with this kind chosen. This does not return."""
    st.session_state[_WANTED_KIND] = kind.title
    go_to("Jobs")


def new_job_form(project: Project) -> None:
    heading("Start a job")
    unfit = jobs.Convert if kind_of(project) is PARSING else jobs.ParseSource
    forms = {kind.title: fill for kind, fill in FORMS.items() if kind is not unfit}
    if _WANTED_KIND in st.session_state:
        st.session_state[_KIND] = st.session_state.pop(_WANTED_KIND)
    launch(project, forms[st.selectbox("Kind of job", forms, key=_KIND, label_visibility="collapsed")])


def launch(project: Project, fill: Callable[[Form], jobs.Task], kept_as: str = "") -> None:
    """A job's fields, and its Start button once they are complete. `kept_as` is as in `Form`."""
    form = Form(project, kept_as=kept_as)
    try:
        task = fill(form)
    except HetconvError as error:
        if not form.has_problems:
            notice(str(error), "info" if isinstance(error, Incomplete) else "error")
        return
    if form.has_problems or not _is_possible(project, task):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cores = st.number_input("Processor cores", 1, cpu_count(), None, placeholder="All")
        is_started = st.button("Start", type="primary", icon=":material/play_arrow:")
    task = replace(task, cores=cores)
    show_estimate(project, task)
    if is_started:
        require_lead()
        for file in form.files:
            store_upload(project, file)
        start_job(project, task)


def _is_possible(project: Project, task: jobs.Task) -> bool:
    try:
        task.check(project)
    except HetconvError as lack:
        notice(str(lack))
        if not task.has_result or overview(project).next_step not in (Step.REVIEW, Step.EXPORT):
            page_button("See the next step", "Overview", primary=False)
        return False
    return True
