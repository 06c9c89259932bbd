"""Chooses the two treebanks, and compares them once."""

import json
from collections.abc import Callable, Hashable

import streamlit as st

from hetconv.evaluate.styles.compare import compare_styles
from hetconv.evaluate.styles.findings import StyleReport
from hetconv.evaluate.styles.report import report_data
from hetconv.evaluate.styles.treebank import Treebank, read_sample
from hetconv.ui.shell.access.roles import download_type, is_lead
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.session import open_project
from hetconv.ui.widgets.plain import notice
from hetconv.ui.widgets.uploading import choose_encoding, in_memory, read_upload
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, has_treebank, list_files, phrase_trees, treebank_name
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.store.project import Project

_UPLOAD = "Uploaded files"
_ROLES = {"The project’s source": Role.SOURCE, "The project’s target": Role.TARGET}
_REPORT = "styles_report"

#: What identifies a treebank's content, and the way to read it, which is None while it has problems.
_Choice = tuple[Hashable, Callable[[], Treebank] | None]


def chosen_report() -> StyleReport:
    """Until two sound treebanks are chosen, this says what to do and ends the page."""
    project = open_project()
    offered = [label for label, role in _ROLES.items() if project and has_treebank(project, role)]
    choices = []
    for side, column, usual in zip("AB", st.columns(2), _ROLES, strict=True):
        with column:
            choices.append(_choose(side, project, offered, usual))
    first, second = choices
    if first is None or second is None:
        _explain_missing(project, len(offered))
        st.stop()
    if first[1] is None or second[1] is None:
        st.stop()
    key = first[0], second[0]
    if st.session_state.get(_REPORT, (None,))[0] != key:
        with st.spinner("Comparing the treebanks…"):
            st.session_state[_REPORT] = key, compare_styles(first[1](), second[1]())
    report: StyleReport = st.session_state[_REPORT][1]
    return report


def offer_download(report: StyleReport) -> None:
    st.download_button(
        "Download as JSON",
        lambda: json.dumps(report_data(report), ensure_ascii=False, indent=1),
        file_name="styles.json",
        mime=download_type("application/json"),
        on_click="ignore",
    )


def _choose(side: str, project: Project | None, offered: list[str], usual: str) -> _Choice | None:
    options = [*offered, _UPLOAD]
    with st.container(key=f"styles_{side}_panel", gap="xsmall"):
        row = st.container(horizontal=True)
        index = options.index(usual if usual in offered else _UPLOAD)
        picked = row.selectbox(f"Treebank {side}", options, index, key=f"styles_{side}_{len(offered)}")
        if project and picked in _ROLES:
            return _stored(project, _ROLES[picked])
        files = st.file_uploader(
            f"Files of {side}",
            accept_multiple_files=True,
            key=f"styles_{side}_files",
            label_visibility="collapsed",
        )
        with row:
            encoding = choose_encoding(f"styles_{side}_encoding", f"Encoding of {side}")
        if not files:
            return None
        key = encoding, *(file.file_id for file in files)
        reading = read_upload(
            f"styles_{side}", key, lambda: read_sample(*map(in_memory, files), encoding=encoding)
        )
    return key, (lambda: reading.content) if reading else None


def _stored(project: Project, role: Role) -> _Choice:
    def read() -> Treebank:
        trees = StoredSource(project) if role is Role.SOURCE else phrase_trees(project, role)
        return Treebank.of(trees, treebank_name(project, role))

    return (project.name, *list_files(project, role)), read


def _explain_missing(project: Project | None, stored: int) -> None:
    advice = "Upload a treebank on each side that has none: dependency or phrase trees, in any tag set."
    if stored == len(_ROLES) or (project and not kind_of(project).has_dependencies):
        notice(advice)
    elif project:
        notice(f"{advice} Or import the project’s source and target, to compare those.")
        if is_lead():
            page_button("Import treebanks", "Import", primary=False)
    else:
        notice(f"{advice} Or create a project, to compare its source and target.")
        page_button("Go to the overview", "Overview", primary=False)
