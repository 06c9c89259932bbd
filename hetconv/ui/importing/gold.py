"""Importing correct trees for some of the source's sentences, to measure against."""

from functools import lru_cache

import streamlit as st

from hetconv.evaluate.diff.matching import LeftOut, align
from hetconv.ui.importing.treebanks import treebank_panel
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.widgets.plain import notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.corpus.treebanks import Role
from hetconv.workspace.runs.version_sets import VersionSet, list_version_sets, standing_runs
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

_LISTED = 100


def gold_panel(project: Project) -> None:
    treebank_panel(project, Role.GOLD)
    sets = {version.key: version for version in list_version_sets(project)}
    if "gold" not in sets:
        return
    if "source" not in sets:
        notice("Import the source next: gold trees are matched to its sentences by their words.")
        return
    matched, unmatched = _match(sets["gold"], sets["source"])
    text = f"{matched:,} of {counted(matched + len(unmatched), 'gold tree')} match a sentence of the source."
    notice(text, "warning" if unmatched else "success")
    if unmatched:
        rows = [(str(one.number), one.text, one.reason) for one in unmatched[:_LISTED]]
        with st.container(height=260 if len(rows) > 5 else "content", border=False):
            table(("Tree", "Sentence", "Why not"), rows, key="unmatched_gold", wide="Why not", wrap=True)
        if len(unmatched) > _LISTED:
            remark(f"These are the first {_LISTED}. The Compare page lists them all.")
    run = next(iter(standing_runs(sets.values())), None)
    if run and st.button("Compare the latest run with gold"):
        go_to("Compare", a="gold", b=run, whole="yes")


@lru_cache(maxsize=2)
def _match(gold: VersionSet, source: VersionSet) -> tuple[int, list[LeftOut]]:
    rows, left_out = align([gold.load(), source.load()])
    return len(rows), [one for one in left_out if one.version == gold.title]
