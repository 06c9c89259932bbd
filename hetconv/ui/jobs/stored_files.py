"""The files that were uploaded for jobs, or to be compared."""

from functools import partial

import streamlit as st

from hetconv.ui.parsers.cards import delete_button
from hetconv.ui.widgets.plain import heading, remark
from hetconv.workspace.corpus.uploads import delete_upload, list_uploads
from hetconv.workspace.store.project import Project

_WARNING = (
    "What its jobs made stays. To run one again, or to compare the file, you would have to upload it anew."
)


def show_stored_files(project: Project) -> None:
    if not (uploads := list_uploads(project)):
        return
    with st.container(border=True, key="stored_files", gap="xsmall"):
        heading("Uploaded files", "Kept for “Run again”, and for Compare.")
        for upload in uploads:
            with st.container(horizontal=True, vertical_alignment="center"):
                with st.container(gap=None):
                    st.text(upload.name)
                    remark(f"{max(upload.size // 1000, 1):,} kB" + " · a job needs it" * upload.is_needed)
                if not upload.is_needed:
                    delete_button(upload.checksum, _WARNING, partial(delete_upload, project, upload.checksum))
