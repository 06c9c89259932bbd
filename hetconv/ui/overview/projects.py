"""Creating, switching, backing up and deleting projects."""

import time

import streamlit as st

from hetconv.ui.navigation import go_to
from hetconv.ui.overview.next_step import review_when_converted
from hetconv.ui.plain import errors_in_place, heading, notice, remark
from hetconv.ui.session import choose_project
from hetconv.ui.site import SITE
from hetconv.workspace.project import SUFFIX


def welcome() -> None:
    """For when there is no project to show."""
    st.space("medium")
    with st.columns([1, 4, 1])[1]:
        st.title("hetconv", anchor=False)
        st.write(
            "Convert a dependency treebank into your own phrase-structure scheme, "
            "correct the trees that the converter doubts, and let it learn from your corrections."
        )
        sample, own = st.columns(2, border=True)
        with sample:
            heading("Try it")
            remark("A small English treebank is included. hetconv converts it and shows you its trees.")
            _sample_button(primary=True)
        with own:
            heading("Use your own treebanks")
            _new_project_form()


def project_bar(name: str | None) -> None:
    """It does not open the project, so that a damaged one can be left or deleted."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.session_state.switch = name
        st.selectbox(
            "Project",
            SITE.names(),
            index=None if name is None else 0,
            key="switch",
            on_change=lambda: choose_project(st.session_state.switch),
            width=320,
        )
        if not SITE.only:
            with st.popover("New project", icon=":material/add:"):
                _new_project_form()
                remark("Or try hetconv on a small English treebank.")
                _sample_button(primary=False)
        st.space("stretch")
        if name is None:
            return
        st.download_button(
            "Download a backup",
            lambda: SITE.open(name).backup_bytes(),
            f"{name} {time.strftime('%Y-%m-%d')}{SUFFIX}",
            on_click="ignore",
            icon=":material/download:",
            help="One file with the treebanks, the models and everyone's work. "
            "To use it, put it in the projects folder.",
        )
        if not SITE.only and st.button("Delete", icon=":material/delete:"):
            _confirm_deletion(name)


def _sample_button(*, primary: bool) -> None:
    if st.button("Open the sample", type="primary" if primary else "secondary"):
        with errors_in_place():
            project = SITE.projects.open_sample()
            choose_project(project.name)
            review_when_converted(project)
            st.rerun()


def _new_project_form() -> None:
    with st.form("new_project", border=False):
        name = st.text_input("Name of the new project")
        if st.form_submit_button("Create"):
            with errors_in_place():
                choose_project(SITE.projects.create(name).name)
                go_to("Import")


@st.dialog("Delete this project?")
def _confirm_deletion(name: str) -> None:
    notice(f"“{name}” will be gone for everyone, with its treebanks, models and reviews.", "warning")
    remark("Whoever runs the server can bring it back from the folder “deleted” in the projects folder.")
    with st.form("deletion", border=False):
        typed = st.text_input("Type the project's name to confirm")
        if not st.form_submit_button("Delete the project", type="primary"):
            return
    if typed.strip() != name:
        notice("That is not the project's name, so nothing was deleted.", "error")
        return
    with errors_in_place():
        SITE.projects.delete(name)
        st.query_params.clear()
        st.rerun()
