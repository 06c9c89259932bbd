"""Upload the treebanks, gold trees, trees that were corrected elsewhere, and the team's rules."""

import streamlit as st

from hetconv.ui.importing.corrections import corrections_panel
from hetconv.ui.importing.gold import gold_panel
from hetconv.ui.importing.treebanks import language_notice, source_changes, treebank_panel
from hetconv.ui.overview.next_step import next_step
from hetconv.ui.rules.panel import rules_panel
from hetconv.ui.shell.access.roles import stop_unless_lead
from hetconv.ui.shell.page import set_up_page, sheet
from hetconv.ui.shell.session import current_project
from hetconv.ui.transfer.text import text_panel
from hetconv.ui.widgets.plain import notice
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role
from hetconv.workspace.overview import Step, overview

#: By their names in the address.
_TABS = {
    "treebanks": "Source and target",
    "corrected": "Trees corrected elsewhere",
    "gold": "Gold trees",
    "rules": "Rules and guidelines",
}

set_up_page("Import")
with sheet():
    stop_unless_lead("import")
    project = current_project()
    active, state = jobs.active_job(project), overview(project)
    first = _TABS.get(st.query_params.get("tab", ""))
    treebanks, corrected, gold, rules = st.tabs(
        [*_TABS.values()], default=first, key="import_tab", on_change="rerun"
    )
    with treebanks:
        for role, column in zip((Role.SOURCE, Role.TARGET), st.columns(2), strict=True):
            with column, st.container(border=True, key=f"{role}_panel"):
                if role == Role.SOURCE and not state.kind.has_dependencies:
                    text_panel(project)
                else:
                    treebank_panel(project, role)
        language_notice(project)
        if state.next_step not in (Step.IMPORT_SOURCE, Step.IMPORT_TARGET):
            next_step(project, state, active)
        source_changes(project)
    with corrected, st.container(key="corrected_panel"):
        if state.sentences:
            corrections_panel(project)
        else:
            notice("Import the source first: corrected trees are matched to its sentences.")
    with gold, st.container(key="gold_panel"):
        gold_panel(project)
    if rules.open:
        with rules:
            rules_panel(project)
