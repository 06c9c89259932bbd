"""Adds text to a project whose trees a parser makes. It stands in for the Import page's source panel."""

import streamlit as st

from hetconv.formats.skipping import skipping_invalid
from hetconv.ui.jobs.fields import Form
from hetconv.ui.jobs.progress import start_job
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.widgets.plain import errors_in_place, heading, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.corpus.treebanks import Role, list_files
from hetconv.workspace.corpus.uploads import RAW, read_text
from hetconv.workspace.parses import add_text
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

_HEADER = ("Imported file", "Sentences", "Words")


def text_panel(project: Project) -> None:
    stored = list_files(project, Role.SOURCE)
    with st.container(gap="xxsmall"):
        heading("Text", counted(sum(file.sentences for file in stored), "sentence"))
        remark("The project's parser makes the trees. A target is optional: retraining learns from it too.")
    rows = [(file.name, file.sentences, file.words) for file in stored]
    table(_HEADER, rows, key="source_stored", wide=_HEADER[0], numbers=_HEADER[1:])
    form = Form(project)
    # A new label empties the field once its file is in.
    upload = form.text(f"Text {len(stored) + 1}")
    if upload and st.button("Add and parse", type="primary"):
        with errors_in_place():
            require_lead()
            (file,) = form.files
            with skipping_invalid(upload.skip_invalid):
                sentences = read_text(file, upload.encoding, upload.text_kind)
            start_job(project, add_text(project, file, sentences, is_raw=upload.text_kind == RAW))
