"""Retraining, and going back to an earlier model."""

from dataclasses import replace

import streamlit as st

from hetconv.ui.jobs.progress import start_job
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import known_annotator, set_filter
from hetconv.ui.widgets.plain import errors_in_place, heading, notice, remark, when
from hetconv.workspace import jobs
from hetconv.workspace.overview import Overview
from hetconv.workspace.review import queue
from hetconv.workspace.review.status import Status
from hetconv.workspace.runs import Run, list_runs, restore_run
from hetconv.workspace.runs.finishing import left_unfinished
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted


def show_models(project: Project, state: Overview, *, busy: bool) -> None:
    runs = list_runs(project)
    if not runs:
        return
    current = next(run for run in runs if run.is_current)
    if not busy and (lacking := left_unfinished(project)):
        _offer_finishing(project, state, current, lacking)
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
    else:
        remark("Accept or edit some trees first. The model can then learn from them and redo the rest.")
    is_ready = state.corrections and not busy and not run.why_not_retrained
    if st.button("Retrain on my corrections", icon=":material/model_training:", disabled=not is_ready):
        start_job(project, jobs.Retrain())


def _last_changes(project: Project, runs: list[Run]) -> None:
    if len(runs) < 2 or not runs[0].is_current:
        return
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
                on_click=restore_run,
                args=(project, run.id),
                disabled=busy,
            )
