"""A card for each search and each loop: its charts, its best result, and adopting that."""

from functools import partial

import streamlit as st

from hetconv.experiments.niu2009.search import describe
from hetconv.experiments.niu2009.trials import Trial
from hetconv.ui.export.screen import offer_download
from hetconv.ui.jobs.progress import start_job
from hetconv.ui.parsers.cards import delete_button
from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.shell.session import widget_key
from hetconv.ui.shell.streamlit_internals import DeltaGenerator
from hetconv.ui.tuning.charts import heat_map, loop_curves, loop_measures, search_axes, search_curves
from hetconv.ui.widgets.plain import heading, notice, remark, when
from hetconv.ui.widgets.table.component import Cell, table
from hetconv.workspace import jobs
from hetconv.workspace.jobs.tasks.studies import SEARCH_TITLES
from hetconv.workspace.runs.results import MODEL, result_file
from hetconv.workspace.runs.searches import StoredSearch, delete_search
from hetconv.workspace.store.project import Project
from hetconv.workspace.tuning.loops import JudgedOn, StoredLoop, delete_loop, loop_model

_HEADER = ("Trial", "Weight", "Lambda", "Kept", "Converted trees", "Agreement", "F1", "Gain")
_STALE = "The source or the target has changed since this ran."
_NEW_MODEL = "The new model has not learned your corrections: retrain afterwards."
_LOOP_REMARKS = {
    JudgedOn.GOLD: "No round is trained on the gold trees, but they choose among guided's rounds.",
    JudgedOn.REVIEWED: "No round is trained on the reviewed trees, but they are a queue-biased sample, "
    "and favour the model that the annotators started from.",
    JudgedOn.NOTHING: "Agreement is a weak guide. Import gold trees or review some sentences, to get an F1.",
}


def search_name(stored: StoredSearch) -> str:
    return f"{SEARCH_TITLES[stored.search.kind]} {stored.id}"


def loop_name(loop: StoredLoop) -> str:
    return f"{jobs.RunLoop.title} {loop.id}"


def search_card(project: Project, stored: StoredSearch, *, busy: bool) -> None:
    search, key = stored.search, f"search_{stored.id}"
    count = f"{len(stored.trials)} of {len(search.points())} trials"
    with st.container(border=True, key=key, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            heading(search_name(stored), f"{search.method} · {count} · {when(stored.updated_at)}")
            warning = "Its trials would have to be run again. Its parser and its table stay."
            delete_button(key, warning, partial(delete_search, project, stored.id))
        if not stored.is_current:
            notice(_STALE, "warning")
        axes = search_axes(stored)
        if len(axes) > 1:
            heat_map(stored, *axes[:2])
        search_curves({"Best trial" if len(axes) > 1 else "Trials": stored}, axes[0], f"curve_{key}")
        if stored.best:
            _best_trial(stored, stored.best)
        effect = st.container(gap="xsmall")
        with st.container(horizontal=True):
            _search_actions(project, stored, effect, busy)
        with st.expander("Every trial", type="compact", key=f"every_{key}"):
            table(_HEADER, _rows(stored), key=f"trials_{stored.id}", wide="Trial", numbers=_HEADER[1:])


def _best_trial(stored: StoredSearch, best: Trial) -> None:
    st.text(f"Best{' so far' * (not stored.is_complete)}: {describe(best.point)}, F1 {best.f1:.2f}.")
    if stored.baseline and best.f1 <= stored.baseline.f1:
        notice(f"That is no better than the target alone, at {stored.baseline.f1:.2f}.", "warning")
    scored_on = stored.development.name if stored.development else "the target's last tenth"
    remark(
        f"F1 is on {scored_on}, which no trial is trained on. The best of many is a little high, and small "
        "gains may be chance: a finished search has its tests under Tables on the Parsers page."
    )


def _search_actions(project: Project, stored: StoredSearch, effect: DeltaGenerator, busy: bool) -> None:
    search, best = stored.search, stored.best
    if best:
        task = jobs.Adopt.of_search(project, search, best.point)
        _adopt_button(project, task, f"search_{stored.id}", effect, busy)
    if stored.parser:
        name = f"{project.name}-parser-{stored.parser}{MODEL}"
        make = partial(result_file, project, stored.parser, MODEL)
        offer_download("Download its parser", name, make, key=f"parser_{stored.id}")
    elif stored.is_current and not busy and is_lead():
        label = "Train its parser" if stored.is_complete else "Resume"
        if st.button(label, key=f"resume_{stored.id}"):
            start_job(project, jobs.RunSearch(search=search, development=stored.development))


def loop_card(project: Project, loop: StoredLoop, *, busy: bool) -> None:
    key, method, measures = f"loop_{loop.id}", loop.settings.method, list(loop_measures(loop))
    count = f"round {loop.rounds[-1].number} of {loop.settings.round_limit}"
    with st.container(border=True, key=key, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            heading(loop_name(loop), f"{method} · {count} · {when(loop.updated_at)}")
            if loop.is_complete or not busy:
                warning = "Its model is lost, unless you have adopted it."
                delete_button(key, warning, partial(delete_loop, project, loop.id))
        if not loop.is_current:
            notice(_STALE, "warning")
        for column, measure in zip(st.columns(len(measures[:2])), measures, strict=False):
            with column:
                loop_curves({method: loop}, measure, f"{key}_{measure}")
        so_far = " so far" * (not loop.is_complete)
        st.text(f"Best{so_far}: round {loop.best.number}. {measures[0]}: {loop.best.merit:.2f}.")
        if method == "nbest":
            remark(
                "The next parser is scored on the target's last tenth. The loop ends when that stops rising."
            )
        remark(_LOOP_REMARKS[loop.judged_on])
        effect = st.container(gap="xsmall")
        with st.container(horizontal=True):
            _adopt_button(project, jobs.Adopt.of_loop(project, loop), key, effect, busy)
            name, make = f"{project.name}-loop-{loop.id}{MODEL}", partial(loop_model, project, loop.id)
            offer_download("Download its model", name, make, key=f"model_{key}")


def _adopt_button(project: Project, task: jobs.Adopt, key: str, effect: DeltaGenerator, busy: bool) -> None:
    """What a click will change is written in `effect`. Nothing else is ever adopted."""
    if not is_lead():
        return
    changes, told = task.changes(project), widget_key(f"told_{key}")
    was_told, st.session_state[told] = st.session_state.get(told) == changes, changes
    help = "Reviewed trees stay, and you can undo it."
    is_clicked = st.button(
        "Adopt the best", key=f"adopt_{key}", type="primary", disabled=busy or not changes, help=help
    )
    with effect:
        if not changes:
            notice("The project has this setting.", "success")
            return
        caveat = f" {_NEW_MODEL}" * task.replaces_model(project)
        notice(f"Adopting changes {', '.join(changes)}. The rest of the project's setting stays.{caveat}")
        if is_clicked and was_told:
            start_job(project, task)
        elif is_clicked:
            notice("The project changed meanwhile, so nothing was adopted. Read this once more.", "warning")


def _rows(stored: StoredSearch) -> list[tuple[Cell, ...]]:
    baseline, best = stored.baseline, stored.best
    mark = " ★ best" if stored.is_complete else " ★ best so far"

    def row(number: int, trial: Trial) -> tuple[Cell, ...]:
        return (
            f"{number}{mark * (trial is best)}",
            f"{trial.weight:g}",
            f"{trial.lambda_:g}",
            f"{trial.keep_percent:g}%",
            trial.converted,
            "" if trial.agreement is None else f"{trial.agreement:.1%}",
            f"{trial.f1:.2f}",
            f"{trial.f1 - baseline.f1:+.2f}" if baseline else "",
        )

    alone: list[tuple[Cell, ...]] = (
        [("Target alone", "", "", "", 0, "", f"{baseline.f1:.2f}", "")] if baseline else []
    )
    return alone + [row(*pair) for pair in enumerate(stored.trials, 1)]
