"""Retraining, and going back to an earlier model."""

from dataclasses import replace

import streamlit as st

from hetconv.ui.jobs.progress import REFRESH_SECONDS, start_job
from hetconv.ui.queue.alike import TAB as ALIKE_TAB
from hetconv.ui.shell.access.roles import for_lead, is_lead, leads_only, require_lead
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import known_annotator, set_filter, widget_key
from hetconv.ui.widgets.plain import errors_in_place, heading, notice, remark, when
from hetconv.workspace import jobs
from hetconv.workspace.overview import Overview
from hetconv.workspace.review import alike, queue
from hetconv.workspace.review.status import Status
from hetconv.workspace.runs import Run, learning, list_runs, restore_run
from hetconv.workspace.runs.finishing import left_unfinished
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted


def show_models(project: Project, state: Overview, *, busy: bool) -> None:
    runs = list_runs(project)
    if not runs:
        return
    if not is_lead():
        _offer_alike(project)
        leads_only("import, retrain, restore a model or download a backup")
        return
    current = next(run for run in runs if run.is_current)
    if not busy and (lacking := left_unfinished(project)):
        _offer_finishing(project, state, current, lacking)
    if len(runs) == 1:  # There is no other model to go back to.
        with st.container(border=True):
            _retraining(project, state, current, busy)
        return
    retraining, history = st.columns(2, border=True)
    with retraining:
        _retraining(project, state, current, busy)
        _last_changes(project, runs)
    with history:
        heading("Models", "Restoring one brings back its trees, and changes no review.")
        with st.container(height=280 if len(runs) > 4 else "content", border=False):
            for number, run in zip(range(len(runs), 0, -1), runs, strict=True):
                _model_row(project, number, run, busy)


def _offer_finishing(project: Project, state: Overview, run: Run, lacking: tuple[str, ...]) -> None:
    in_bulk = state.statuses[Status.UNSEEN] + state.statuses[Status.FIXED]
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container(gap="xxsmall"):
            heading("Finish the trees")
            remark(
                f"The target has {' and '.join(lacking)}, which these trees lack. "
                "A new model can add them to every unreviewed tree. Reviewed trees stay as they are."
                + f" So do the {in_bulk:,} accepted or fixed in bulk, unless you undo that."
                * bool(in_bulk)
            )
        if st.button("Finish the trees", icon=":material/auto_fix_high:"):
            task = jobs.Convert(settings=replace(run.settings, finish=True), selection=run.selection)
            with errors_in_place():
                require_lead()
                jobs.submit(project, task, known_annotator())
                if run.corrections and state.corrections:
                    # The new model should know what the old one had learned.
                    jobs.submit(project, jobs.Retrain(), known_annotator())
                st.rerun()


def _retraining(project: Project, state: Overview, run: Run, busy: bool) -> None:
    heading("Learn from corrections")
    if run.why_not_retrained:
        remark(run.why_not_retrained)
    elif state.corrections:
        remark(
            f"{counted(state.corrections, 'tree')} accepted or edited; the current model has learned from "
            f"{state.corrections_learned:,}. "
            "Retraining redoes the unreviewed trees and leaves yours alone."
        )
    elif not state.withheld:
        remark("Accept or edit some trees first. The model can then learn from them and redo the rest.")
    if state.withheld:
        remark(f"Held back for an audit or a second annotator: {counted(state.withheld, 'tree')}.")
    is_barred = busy or bool(run.why_not_retrained)
    label = "Retrain on my corrections"
    if state.corrections and st.button(label, icon=":material/model_training:", disabled=is_barred):
        start_job(project, jobs.Retrain())
    if jobs.can_learn(run):
        _learning(project, state)


def _learning(project: Project, state: Overview) -> None:
    is_on, last = learning.is_learning(project), jobs.last_job(project, jobs.Learn)
    # The key follows the setting, since a colleague may change that.
    key = widget_key(f"learning_{is_on}")
    st.toggle("Learn while we review", is_on, key, on_change=_set_learning, args=(project, not is_on))
    if last and last.is_active:
        _await_learning(project, last.id)
    elif is_on:
        with project.reading() as db:
            awaited = counted(learning.corrections_awaited(db, state) or 1, "more accepted tree")
        remark(f"It learns after {awaited}." + (f" Last time: {last.message}" if last else ""))
    _offer_alike(project)


def _offer_alike(project: Project) -> None:
    if (offered := alike.count_offered(project)) and st.button(f"Confirm {offered:,} changed like yours"):
        st.session_state["queue_tab"] = ALIKE_TAB
        go_to("Queue")


def _set_learning(project: Project, wanted: bool) -> None:
    require_lead()
    learning.set_learning(project, wanted)
    last = jobs.last_job(project, jobs.Learn)
    if wanted:
        jobs.learn_if_due(project)
    elif last and last.is_active:
        jobs.cancel(project, last.id)


@st.fragment(run_every=REFRESH_SECONDS)
def _await_learning(project: Project, job: int) -> None:
    if not jobs.get_job(project, job).is_active:
        st.rerun()
    remark("It is learning now. You can go on reviewing.")


def _last_changes(project: Project, runs: list[Run]) -> None:
    if not runs[0].is_current:
        return
    if not learning.learned_run(project):
        notice(runs[0].summary, "success")
    changed = queue.QueueFilter(changed=True)
    if queue.next_sentence(project, changed) and st.button("See the trees that changed"):
        set_filter(changed)
        go_to("Queue")


def _model_row(project: Project, number: int, run: Run, busy: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(gap=None):
            st.text(f"{number}. {run.title}{' (undone)' * run.is_undone}")
            method = run.method + ", finishing" * run.settings.finish
            remark(f"{when(run.finished_at)} · {method} · {counted(run.corrections, 'correction')}")
        if run.is_current:
            st.badge("In use", color="green", icon=":material/check:")
        else:
            st.button(
                "Restore",
                key=f"restore_{run.id}",
                on_click=for_lead(restore_run),
                args=(project, run.id),
                disabled=busy,
            )
