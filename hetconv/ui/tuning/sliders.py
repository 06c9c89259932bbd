"""The sliders, and what their setting would do."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.evaluate.finished import MEASURES
from hetconv.ui.jobs.progress import REFRESH_SECONDS, show_estimate, start_job
from hetconv.ui.shell.access.roles import is_lead, leads_only, require_lead
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.session import known_annotator, widget_key
from hetconv.ui.tuning.changes import show_changes
from hetconv.ui.tuning.charts import lambda_chart
from hetconv.ui.tuning.judges import Judge, choose_judge
from hetconv.ui.widgets.plain import errors_in_place, literal, notice, remark
from hetconv.workspace import jobs
from hetconv.workspace.runs import Run, current_run
from hetconv.workspace.runs.finishing import pruning_keeps
from hetconv.workspace.store.project import Project
from hetconv.workspace.tuning.applied import Setting, project_setting
from hetconv.workspace.tuning.candidates import Candidates, current_candidates
from hetconv.workspace.tuning.references import Reference, read_reviews
from hetconv.workspace.tuning.reselection import CURVE_LAMBDAS, Outcome, Preview, apply_setting, preview
from hetconv.workspace.wording import counted

_NEWS = "tuning_news"


def show_sliders(project: Project, active: jobs.Job | None) -> None:
    if summary := st.session_state.pop(_NEWS, ""):
        st.toast(literal(summary))
    is_storing = active is not None and isinstance(active.task, jobs.StoreCandidates)
    if current_candidates(project, or_first=is_storing):
        _workbench(project, project_setting(project), is_storing)
    elif is_storing:
        _await_first_candidates(project)
    else:
        _offer_candidates(project)


@st.fragment(run_every=REFRESH_SECONDS)
def _await_first_candidates(project: Project) -> None:
    if current_candidates(project, or_first=True):
        st.rerun()
    notice("The sliders appear here as soon as the first candidates are stored.")


def _offer_candidates(project: Project) -> None:
    task = jobs.StoreCandidates()
    try:
        task.check(project)
    except HetconvError as lack:
        notice(f"{lack} Then you can try other ways of choosing its trees here.")
        page_button("See the next step", "Overview")
        return
    if not is_lead():
        leads_only("store the candidate trees that the sliders choose among")
        return
    notice(
        f"Tuning tries other ways of choosing among the model's {task.length(project)} best trees for each "
        "sentence, its candidates. Store them once, and sliders then show what each setting would do. "
        "No tree changes until you apply one."
    )
    if st.button("Store the candidates", type="primary", icon=":material/play_arrow:"):
        start_job(project, task)
    show_estimate(project, task)


@st.fragment
def _workbench(project: Project, shown: Setting | None, is_storing: bool) -> None:
    """`shown` is the project's setting as the rest of the page has it."""
    candidates = current_candidates(project, or_first=is_storing)
    run, now = current_run(project), project_setting(project)
    if not (candidates and run and now):
        st.rerun()
    if now != shown:
        st.session_state.setdefault(_NEWS, f"The setting has become {now}, so the sliders start from that.")
        st.rerun()
    # It has its own container, so that the sliders stay in their place when it goes.
    with st.container():
        if not candidates.is_whole:
            notice(
                f"These figures are of the first {counted(len(candidates.keys), 'sentence')}. "
                "You can apply a setting when the candidates of all are stored."
            )
    with st.spinner("Scoring the candidates…"):
        reviews = read_reviews(candidates)
    controls, figures = st.columns([1, 2], gap="medium")
    with controls, st.container(border=True):
        # The sliders start afresh whenever the project's setting changes.
        key = widget_key(f"{candidates.id}_{now}")
        tried = _choose_setting(candidates, now, key)
        _apply_buttons(candidates, run, now, tried, key)
    with figures:
        top = st.container()
        judge = choose_judge(candidates, reviews)
        result = preview(candidates, reviews, judge.reference, now, tried)
        with top:
            _metrics(result, judge)
        lambda_chart(result, judge.measure, now, tried)
        for caveat in judge.caveats:
            notice(caveat, "warning")
        remark(judge.about)
    with controls:
        _offer_best(result, judge, tried, key)
        if candidates.is_whole and is_lead():
            _offer_longer_lists(candidates)
    show_changes(candidates, result, judge, is_tried=tried.selection != now.selection)


def _choose_setting(candidates: Candidates, now: Setting, key: str) -> Setting:
    for name, value in vars(now).items():
        st.session_state.setdefault(name + key, value if name == "n_best" else float(value))
    help = "1 takes the parser's likeliest tree, and 0 the one that agrees best with the source."
    lambda_ = st.slider("Lambda", 0.0, 1.0, step=0.01, key="lambda_" + key, help=help)
    help = "How many of the parser's best trees are weighed. It plays no part at lambda 1."
    n_best = st.slider("Candidates (N)", 1, candidates.n_best, key="n_best" + key, help=help)
    best = pruning_keeps(candidates.project)
    help = f"Of the trees that no person has looked at, exports keep the share that {best}."
    least = min(1.0, now.keep_percent)
    keep = st.slider(
        "Share to keep", least, 100.0, step=1.0, format="%g%%", key="keep_percent" + key, help=help
    )
    # The browser's steps of 0.01 are not always the numbers that it shows.
    return Setting(lambda_ if lambda_ == now.lambda_ else round(lambda_, 6), n_best, keep)


def _move_sliders(key: str, **values: float) -> None:
    for name, value in values.items():
        st.session_state[name + key] = value if name == "n_best" else float(value)


def _apply_buttons(candidates: Candidates, run: Run, now: Setting, tried: Setting, key: str) -> None:
    with st.container(horizontal=True):
        help = "Reconversions and exports will follow it. Reviewed and edited trees stay. It can be undone."
        can_apply = tried != now and candidates.is_whole
        is_applied = is_lead() and st.button("Apply", type="primary", disabled=not can_apply, help=help)
        st.button("Reset", disabled=tried == now, on_click=_move_sliders, args=(key,), kwargs=vars(now))
    if is_applied:
        with errors_in_place(), st.spinner("Applying…"):
            require_lead()
            st.session_state[_NEWS] = apply_setting(candidates, run, tried, known_annotator())
            st.rerun()


def _offer_best(result: Preview, judge: Judge, tried: Setting, key: str) -> None:
    # Of equals, the highest: it trusts the parser most.
    f1, lambda_ = max(zip(result.curve, CURVE_LAMBDAS, strict=True))
    if result.tried.f1 is not None and f1 > result.tried.f1 and lambda_ != tried.lambda_:
        label = f"Try lambda {lambda_:g}, the best on {judge.name}"
        st.button(label, on_click=_move_sliders, args=(key,), kwargs={"lambda_": lambda_}, width="stretch")


def _offer_longer_lists(candidates: Candidates) -> None:
    with st.popover("Store longer lists", type="tertiary"):
        longer = st.number_input(
            "Candidates for each sentence", 2, 1000, min(2 * candidates.n_best, 1000), 50
        )
        task = jobs.StoreCandidates(n_best=longer)
        show_estimate(candidates.project, task)
        if st.button("Store them"):
            start_job(candidates.project, task)


def _metrics(result: Preview, judge: Judge) -> None:
    def compared(
        label: str, figure: Callable[[Outcome], float | None], unit: str, help: str, *, good: bool
    ) -> None:
        before, after = figure(result.now), figure(result.tried)
        change = 0 if before is None or after is None else round(after - before, 2)
        st.metric(
            label,
            "–" if after is None else f"{after:.2f}{unit}",
            f"{change:+.2f}" if change else "no change",
            delta_color="normal" if good and change else "off",
            delta_arrow="auto" if change else "off",
            help=help,
        )

    def count(label: str, number: int, help: str) -> None:
        share = f"{number / len(result.tried.chosen):.1%} of all"
        st.metric(label, f"{number:,}", share, delta_color="off", delta_arrow="off", help=help)

    with st.container(horizontal=True, key="tuning_figures"):
        if judge.reference:
            help = f"Against {judge.name}. Below it, the change from the project's setting."
            compared("F1", lambda one: one.f1, "", help, good=True)
            if result.tried.pruned and judge.is_gold:
                compared(
                    "F1 of the kept", lambda one: one.kept_f1, "", "Without the pruned trees.", good=True
                )
        help = "The mean share of words that keep their source head. Higher need not be more correct."
        compared("Source agreement", lambda one: 100 * one.agreement, "%", help, good=False)
        help = "The mean place of the chosen trees in the parser's lists."
        compared("Mean rank", lambda one: one.rank, "", help, good=False)
        help = f"Not counting {counted(result.spared, 'reviewed or fixed tree')}, which would stay."
        count("Changed", len(result.changed), help)
        count("Pruned", result.tried.pruned, "Trees that exports would leave out. The project keeps them.")
    if not (right := judge.reference):
        return
    with st.container(horizontal=True, key="tuning_whole_trees"):
        help = f"Trees that equal the {judge.name} in words, function tags, empty elements and links too."
        compared(
            "Finished", lambda one: 100 * float((right.changes(one.chosen) == 0).mean()), "%", help, good=True
        )
        help = "Per sentence, in words, phrases, empty elements and links, to make the tree right."
        compared("Changes", lambda one: float(right.changes(one.chosen).mean()), "", help, good=False)
        for name in ("words", "empties", "links"):
            f1 = partial(_f1, right, name)
            # Words that are split as in the source need no figure.
            if f1(result.tried) not in (None, 100 if name == "words" else None):
                compared(MEASURES[name], f1, "", f"F1 against {judge.name}.", good=True)


def _f1(reference: Reference, measure: str, outcome: Outcome) -> float | None:
    return reference.f1(outcome.chosen, measure=measure)
