"""The frame of the Tuning page: the running job, the project's setting, and the two tabs."""

import streamlit as st

from hetconv.ui.jobs.board import WANTED_RESULT
from hetconv.ui.jobs.progress import job_box
from hetconv.ui.shell.access.roles import is_lead, require_lead
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.tuning.sliders import show_sliders
from hetconv.ui.tuning.studies import show_studies
from hetconv.ui.widgets.plain import errors_in_place, notice, remark, when
from hetconv.workspace import jobs
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.store.project import Project
from hetconv.workspace.tuning.applied import latest_tuning, project_setting, undo_tuning

_TAB = "tuning_tab"
_TABS = ("Try a setting", "Search for the best")


def show_tuning(project: Project) -> None:
    if not kind_of(project).has_dependencies:
        notice(
            "Tuning weighs trees against a dependency source, and this project's trees come from a parser. "
            "To improve them, correct some and retrain."
        )
        page_button("Go to the overview", "Overview")
        return
    active = job_box(project)
    # It has its own container, so that the tabs stay in their place as it comes and goes.
    with st.container():
        _project_setting(project)
    if wanted := st.session_state.pop(WANTED_RESULT, None):
        st.session_state[_TAB] = _TABS[wanted in (jobs.RunSearch, jobs.RunLoop)]
    trying, searching = st.tabs(_TABS, key=_TAB, on_change="rerun")
    if trying.open:
        with trying:
            show_sliders(project, active)
    else:
        with searching:
            show_studies(project, busy=active is not None)


def _project_setting(project: Project) -> None:
    setting, tuning = project_setting(project), latest_tuning(project)
    if setting is None:
        return
    weight = f", target's weight {tuning.weight:g}" * (tuning.weight != 1)
    with st.container(horizontal=True, vertical_alignment="center", key="project_setting"):
        st.text(f"The project's setting: {setting}{weight}.")
        if tuning.id:
            remark(f"Last tuned {when(tuning.made_at)}{f' by {tuning.author}' * bool(tuning.author)}.")
        can_undo = tuning.can_undo and is_lead()
        is_undone = can_undo and st.button("Undo", icon=":material/undo:", key=f"undo_{tuning.id}")
    if is_undone:
        with errors_in_place():
            require_lead()
            undo_tuning(project, tuning.id)
            st.rerun()
