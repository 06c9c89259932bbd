"""Creating, switching, backing up, restoring and deleting projects."""

import time

import streamlit as st

from hetconv.ui.overview.next_step import review_when_converted
from hetconv.ui.shell.access.roles import download_type, for_lead, is_lead, require_lead, stop_unless_lead
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import choose_project
from hetconv.ui.shell.site import SITE
from hetconv.ui.widgets.plain import errors_in_place, heading, notice, remark
from hetconv.ui.widgets.uploading import in_memory
from hetconv.workspace.store.folder import CROSSING_SAMPLE_NAME, SAMPLE_NAME
from hetconv.workspace.store.project import SUFFIX
from hetconv.workspace.store.restoring import restore


def welcome() -> None:
    """For when there is no project to show."""
    st.space("medium")
    with st.columns([1, 4, 1])[1]:
        st.title("hetconv", anchor=False)
        st.write(
            "Convert a dependency treebank into your own phrase-structure scheme, "
            "correct the trees that the converter doubts, and let it learn from your corrections."
        )
        stop_unless_lead("create the first project")
        sample, own = st.columns(2, border=True)
        with sample:
            heading("Try it")
            remark("A small English treebank is included. hetconv converts it and shows you its trees.")
            _sample_buttons(primary=True)
        with own:
            heading("Use your own treebanks")
            _new_project_form()
            _restore_button()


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
        if not is_lead():
            return
        if not SITE.only:
            with st.popover("New project", icon=":material/add:"):
                _new_project_form()
                remark("Or try hetconv on a small English treebank.")
                _sample_buttons(primary=False)
        st.space("stretch")
        if not SITE.only:
            _restore_button()
        if name is None:
            return
        st.download_button(
            "Download a backup",
            for_lead(lambda: SITE.open(name).backup_bytes()),
            f"{name} {time.strftime('%Y-%m-%d')}{SUFFIX}",
            download_type(),
            on_click="ignore",
            icon=":material/download:",
            help="One file with the treebanks, the models and everyone's work.",
            type="tertiary",
        )
        if not SITE.only and st.button("Delete", icon=":material/delete:", type="tertiary"):
            _confirm_deletion(name)


def _sample_buttons(*, primary: bool) -> None:
    _sample_button("Open the sample", SAMPLE_NAME, primary=primary)
    remark("A German one has crossing branches and edge labels.")
    _sample_button("Open the German sample", CROSSING_SAMPLE_NAME, primary=False)


def _sample_button(title: str, name: str, *, primary: bool) -> None:
    if st.button(title, type="primary" if primary else "secondary"):
        with errors_in_place():
            require_lead()
            project = SITE.projects.open_sample(name)
            choose_project(project.name)
            review_when_converted(project)
            st.rerun()


def _new_project_form() -> None:
    with st.form("new_project", border=False):
        name = st.text_input("Name of the new project")
        if st.form_submit_button("Create"):
            with errors_in_place():
                require_lead()
                choose_project(SITE.projects.create(name).name)
                go_to("Import")


def _restore_button() -> None:
    if st.button("Restore a backup", icon=":material/settings_backup_restore:", type="tertiary"):
        _ask_for_backup()


@st.dialog("Restore a backup")
def _ask_for_backup() -> None:
    remark("The backup becomes a new project. The projects that are here stay as they are.")
    file = st.file_uploader("Backup", key="backup_file", label_visibility="collapsed")
    if file is None:
        return
    # A second click stops this run at its next use of Streamlit, so the result is noted without any.
    restored: dict[str, str] = st.session_state.setdefault("restored", {})
    if file.file_id not in restored:
        backup, projects = in_memory(file), SITE.projects
        with st.form("restoring", border=False):
            key = f"restored_name_{file.file_id}"
            name = st.text_input("Name of the restored project", projects.name_for(backup.name), key=key)
            is_asked = st.form_submit_button("Restore as a new project", type="primary")
        if is_asked:
            with errors_in_place(), st.spinner("Checking the backup…"):
                require_lead()
                restored[file.file_id] = restore(backup, projects.new_path(name)).name
    if file.file_id in restored:
        choose_project(restored[file.file_id])
        st.rerun()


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
        require_lead()
        SITE.projects.delete(name)
        st.query_params.clear()
        st.rerun()
