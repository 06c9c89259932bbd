"""The one thing to do next."""

import streamlit as st

from hetconv.ui.jobs.progress import follow_job, show_unfinished, start_job
from hetconv.ui.shell.access.roles import is_lead, leads_only
from hetconv.ui.shell.navigation import go_to, page_button
from hetconv.ui.shell.session import current_filter, known_annotator, set_filter
from hetconv.ui.widgets.plain import errors_in_place, heading, notice, remark
from hetconv.workspace import jobs
from hetconv.workspace.overview import Overview, Step, overview
from hetconv.workspace.parses import parsing_task
from hetconv.workspace.project_kind import PARSING
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.runs import current_run
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.shares import count_left
from hetconv.workspace.wording import counted

_AWAITED = "review_when_converted"


def review_when_converted(project: Project) -> None:
    st.session_state[_AWAITED] = project.name


def next_step(project: Project, state: Overview, active: jobs.Job | None) -> None:
    if not active and st.session_state.pop(_AWAITED, None) == project.name and overview(project).converted:
        go_to("Review")
    with st.container(border=True):
        show_unfinished(project)
        if active:
            follow_job(project, active.id)
            return
        _offer(project, state)


def require_trees(project: Project) -> Overview:
    """Until there are converted trees, this shows the way to them and ends the page."""
    active, state = jobs.active_job(project), overview(project)
    if not state.converted:
        notice("There are no converted trees yet.")
        next_step(project, state, active)
        st.stop()
    return state


def _offer(project: Project, state: Overview) -> None:
    step = state.next_step
    if not is_lead() and step not in (Step.REVIEW, Step.EXPORT):
        if not state.converted:
            leads_only("import the treebanks and convert them")
            return
        step = Step.REVIEW if state.open or state.statuses[Status.FLAGGED] else Step.EXPORT
    match step:
        case Step.IMPORT_SOURCE:
            _explain("Import the source", "The source is the dependency treebank that you want to convert.")
            with st.container(horizontal=True):
                page_button("Import treebanks", "Import")
                page_button("Or borrow a related language’s treebank", "Transfer", primary=False)
        case Step.IMPORT_TARGET:
            _explain("Import the target", "The target is a treebank in your own phrase-structure scheme.")
            remark("With none yet, correct flat trees: the model learns your scheme from them as you go.")
            with st.container(horizontal=True):
                page_button("Import the target", "Import")
                if st.button("Start without a target"):
                    start_job(project, jobs.StartFlat())
        case Step.CONVERT if state.kind is PARSING:
            _explain(
                "Parse", f"{counted(state.sentences - state.converted, 'sentence')} still without a tree."
            )
            if st.button("Parse", type="primary"):
                with errors_in_place():
                    start_job(project, parsing_task(project))
        case Step.CONVERT if state.is_target_newer:
            _offer_new_model(project)
        case Step.CONVERT if state.converted:
            waiting = counted(state.sentences - state.converted, "sentence")
            _explain("Convert what is new", f"{waiting} came after the last conversion.")
            if st.button("Convert", type="primary"):
                start_job(project, jobs.Reconvert())
        case Step.CONVERT:
            _explain("Convert", "hetconv learns the target's scheme and converts the source to it.")
            if st.button("Convert", type="primary"):
                start_job(project, jobs.Convert.as_usual(project))
        case Step.REVIEW:
            statuses = OPEN if state.open else (Status.FLAGGED,)
            waiting = counted(state.open or state.statuses[Status.FLAGGED], "tree")
            kind = "open" if state.open else "flagged"
            advice = "Review marks what the model doubts in each."
            if state.kind.needs_target and not state.target_trees and not state.corrections_learned:
                advice = (
                    "They are flat, and the first ones cover the source's commonest constructions. "
                    "Correct them to your scheme, and the model takes over."
                )
            if (left := count_left(project, known_annotator())) is not None:
                advice = f"My work: {left:,} left." if left else "My work is done."
            _explain("Review", f"{waiting} still {kind}. {advice}")
            if st.button("Review trees", type="primary"):
                set_filter(QueueFilter(order=current_filter().order, statuses=statuses))
                go_to("Review")
        case Step.EXPORT:
            _explain("Export", "Every tree has been decided on.")
            page_button("Export the treebank", "Export")


def _offer_new_model(project: Project) -> None:
    reason = "The target has changed since the model learned from it. Converting again changes no review."
    _explain("Convert with the new target", reason)
    with st.container(horizontal=True):
        if st.button("Convert", type="primary") and (run := current_run(project)):
            start_job(project, jobs.Convert(settings=run.settings, selection=run.selection))
        page_button("Review the trees as they are", "Review", primary=False)


def _explain(step: str, reason: str) -> None:
    with st.container(gap="xxsmall"):
        heading(f"Next: {step[0].lower()}{step[1:]}")
        remark(reason)
