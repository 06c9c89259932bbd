"""The fourth step: the normalised treebank, to download or to keep in the project."""

from functools import partial

import streamlit as st

from hetconv.trees.rewrites.catalogue import REWRITES
from hetconv.ui.export.screen import offer_download
from hetconv.ui.parsers.cards import delete_button
from hetconv.ui.shell.access.roles import for_lead
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.session import open_project
from hetconv.ui.transfer.plan import Outcome, Plan
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.ui.widgets.table.component import table
from hetconv.workspace.corpus.normalised import StoredTreebank, list_normalised
from hetconv.workspace.corpus.uploads import Upload, delete_upload, store_upload
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

_HEADER = ("Rewrite", "Afterwards", "Arcs", "Sentences")
_WARNING = "This cannot be undone. What jobs made from it stays."


def show_result(plan: Plan) -> None:
    project = open_project()
    stored = list_normalised(project) if project else []
    current, kept = st.columns([2.2, 1])
    with current, st.container(gap="xsmall"):
        if plan.neighbour:
            _show_outcome(plan.outcome(), project, stored)
        else:
            notice("Choose the neighbour’s treebank under “Treebanks” first.")
    with kept, st.container(border=True, key="transfer_stored", gap="xsmall"):
        heading("Stored in the project")
        if project:
            _list_stored(project, stored)
        else:
            remark("Create a project to keep normalised treebanks, and to train on them.")
            page_button("Go to the overview", "Overview", primary=False)


def _show_outcome(outcome: Outcome, project: Project | None, stored: list[StoredTreebank]) -> None:
    file = outcome.file
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(file.name)
        offer_download("Download", file.name, lambda: file.content, primary=project is None)
        if project:
            is_stored = Upload.of(file) in [one.upload for one in stored]
            label = "Stored" if is_stored else "Store in the project"
            store = for_lead(store_upload)
            st.button(label, type="primary", on_click=store, args=(project, file), disabled=is_stored)
    if outcome.unknown_tags:
        count = counted(len(outcome.unknown_tags), "unknown tag")
        notice(f"{count} read as the class X, and kept. “Tags” lists them.", "warning")
    rows = [
        (one.name, REWRITES[one.name].description, one.arcs, len(one.sentences)) for one in outcome.changes
    ]
    if rows:
        table(_HEADER, rows, key="transfer_changes", wide="Afterwards", numbers=_HEADER[2:], wrap=True)
    else:
        notice("No rewrite is ticked, so the trees are as they were.")


def _list_stored(project: Project, stored: list[StoredTreebank]) -> None:
    if not stored:
        remark("Nothing yet. Store a normalised treebank here, so that jobs can train on it.")
    for upload, summary in stored:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(upload.name, width="stretch")
            delete_button(upload.checksum, _WARNING, partial(delete_upload, project, upload.checksum))
        remark(summary)
