"""The Compare page below its choice of versions."""

import threading
from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.evaluate.diff.corpus import CorpusDiff, diff_treebanks
from hetconv.evaluate.diff.report import left_out_summary, what_counts
from hetconv.ui.compare.choosing import Choice
from hetconv.ui.compare.dashboard import Dashboard
from hetconv.ui.compare.html_report import html_report
from hetconv.ui.compare.pair_content import BROWSER
from hetconv.ui.compare.sentences import show_sentences
from hetconv.ui.compare.view import (
    FIGURES,
    LEFT_OUT,
    SENTENCES,
    bound,
    change,
    last_view,
    open_selection,
    picked,
)
from hetconv.ui.shell.access.roles import download_type
from hetconv.ui.tree_view.content import read_assets
from hetconv.ui.widgets.plain import notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.runs.first_look import first_look
from hetconv.workspace.wording import counted

_TABS = {"Figures": FIGURES, "Sentences": SENTENCES, "Not compared": LEFT_OUT}
_LEFT_OUT_ROWS = 200

_mount_dashboard = st.components.v2.component(
    "hetconv_diff_dashboard",
    html='<div class="figures-root"></div>',
    css=read_assets(BROWSER, "dashboard.css"),
    js=read_assets(BROWSER, "mount_dashboard.js"),
)
# A click while a large corpus is being compared starts a second run, which should wait for the first.
_comparing = threading.Lock()


@lru_cache(maxsize=2)
def _compare(choice: Choice) -> tuple[CorpusDiff, Dashboard | None]:
    diff = diff_treebanks(*(version.load() for version in choice.versions), settings=choice.settings)
    return diff, Dashboard(diff) if diff.sentences else None


@lru_cache(maxsize=4)
def _compare_sample(choice: Choice) -> tuple[Dashboard, int] | None:
    """With the number of sentences that it was drawn from."""
    if not (look := first_look(choice.versions)):
        return None
    diff = replace(diff_treebanks(*look.treebanks, settings=choice.settings), left_out=())
    return (Dashboard(diff), look.common) if diff.sentences else None


def _chosen_diff(choice: Choice) -> tuple[CorpusDiff, Dashboard | None]:
    slot = st.empty()
    with slot, st.spinner("Comparing…"):
        if not (sample := None if last_view().whole else _compare_sample(choice)):
            with _comparing:
                return _compare(choice)
    dashboard, common = sample
    with slot.container(horizontal=True, vertical_alignment="center"):
        st.button("Compare all", on_click=partial(change, whole="yes"))
        remark(
            f"This is a first look, at {len(dashboard.diff.sentences):,} of the {common:,} sentences in "
            "common. Comparing all takes longer, and also lists those that a version lacks."
        )
    return dashboard.diff, dashboard


def show_comparison(choice: Choice) -> None:
    try:
        diff, dashboard = _chosen_diff(choice)
    except HetconvError as error:
        notice(str(error), "error")
        return
    if not dashboard:
        notice(
            "These versions have no sentence in common. Choose versions of the same sentences, "
            "or see how their conventions differ on the Styles page.",
            "warning",
        )
        _show_left_out(diff)
        return
    view = last_view()
    labels = [label for label, name in _TABS.items() if name != LEFT_OUT or diff.left_out]
    label = next((label for label in labels if _TABS[label] == view.tab), labels[0])
    tabs = st.tabs(labels, key=bound("tab", label), on_change=lambda: change(tab=_TABS[picked("tab")]))
    with tabs[labels.index(label)], st.container(gap="xsmall"):
        if _TABS[label] == FIGURES:
            _show_figures(choice, dashboard)
        elif _TABS[label] == SENTENCES:
            show_sentences(dashboard, view)
        else:
            _show_left_out(diff)


def _show_figures(choice: Choice, dashboard: Dashboard) -> None:
    diff = dashboard.diff

    def open_sentences() -> None:
        if (key := st.session_state["compare_dashboard"].get("opened")) in dashboard.selections:
            open_selection(key)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        left_out = f" {left_out_summary(diff)}" if diff.left_out else ""
        remark(
            f"{counted(len(diff.sentences), 'sentence')} compared.{left_out} {what_counts(diff)} "
            "Click any bar, cell or row to see its sentences."
        )
        st.download_button(
            "Download as an HTML report",
            partial(html_report, diff),
            "comparison.html",
            download_type("text/html"),
            on_click="ignore",
            icon=":material/download:",
            type="tertiary",
        )
    versions = choice.versions
    if any(one.is_reviewed for one in versions) and any(one.key.startswith("run:") for one in versions):
        notice(
            "Reviewed trees are no neutral test of a run: they start from a run's trees, the queue picks the "
            "hard sentences, and a retrained model has learned from them."
        )
    # For a bare text, Streamlit would import pandas to see if it is a table.
    _mount_dashboard(key="compare_dashboard", data={"html": dashboard.html}, on_opened_change=open_sentences)


def _show_left_out(diff: CorpusDiff) -> None:
    remark(f"{left_out_summary(diff)} Sentences are paired by their words, and no figure counts these.")
    start = 0
    if len(diff.left_out) > _LEFT_OUT_ROWS:
        start = st.selectbox(
            "Rows",
            range(0, len(diff.left_out), _LEFT_OUT_ROWS),
            format_func=lambda at: f"{at + 1:,} to {min(at + _LEFT_OUT_ROWS, len(diff.left_out)):,}",
            width=200,
        )
    rows = [
        (one.version, str(one.number), one.id, one.text, one.reason)
        for one in diff.left_out[start : start + _LEFT_OUT_ROWS]
    ]
    header = "Version", "No.", "Id", "Sentence", "Why"
    wide = "Why" if diff.left_out[start].words_differ else "Sentence"
    table(header, rows, key="compare_left_out", wide=wide, numbers=("No.",), wrap=True)
