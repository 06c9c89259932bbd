"""Accepting the least doubtful trees without looking at them."""

from dataclasses import replace

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.queue.rows import queue_table
from hetconv.ui.shell.session import current_annotator
from hetconv.ui.widgets.plain import heading, literal, notice, remark, when
from hetconv.workspace.review import bulk
from hetconv.workspace.store.project import Project
from hetconv.workspace.wording import counted

_FIRST_THRESHOLD = 0.01
_THRESHOLD = "bulk_threshold"


def bulk_panel(project: Project) -> None:
    annotator = current_annotator()
    remark(
        "Accept every unreviewed tree whose doubt is below a threshold, with its bulk fixes, "
        "whatever the filters say. "
        "They are recorded as unseen, and are never trained on as corrections."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        threshold = st.number_input(
            "Doubt below", 0.0, None, _FIRST_THRESHOLD, 0.005, "%.3f", _THRESHOLD, width=200
        )
        preview = bulk.preview(project, threshold)
        # A callback gets the preview that was on the screen at the click, not a newer one.
        st.button(
            f"Accept {counted(preview.sentences, 'tree')} unseen",
            type="primary",
            key="accept_in_bulk",
            on_click=_accept,
            args=(project, preview, annotator),
        )
    for batch in bulk.list_batches(project):
        _batch_row(project, batch, annotator)
    if preview.sentences:
        heading("The most doubtful of them", "Open a few to judge the threshold.")
        queue_table(project, preview.examples, "bulk_preview")
    else:
        notice("No unreviewed tree is below this threshold. Raise it to take in more.")


def _accept(project: Project, preview: bulk.BulkPreview, annotator: str) -> None:
    # A threshold that was just typed arrives with the click.
    preview = replace(preview, threshold=st.session_state[_THRESHOLD])
    try:
        st.toast(f"Accepted {counted(bulk.accept(project, preview, annotator).sentences, 'tree')} unseen.")
    except HetconvError as error:
        st.toast(literal(str(error)))


def _undo(project: Project, batch: int, annotator: str) -> None:
    st.toast(f"{counted(bulk.undo(project, batch, annotator), 'tree')} unreviewed again.")


def _batch_row(project: Project, batch: bulk.Batch, annotator: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.text(
            f"{batch.annotator} accepted {counted(batch.sentences, 'tree')} below {batch.threshold:.3f}"
            f" · {when(batch.made_at)}",
            width="stretch",
        )
        st.button(
            "Undone" if batch.undone else "Undo",
            key=f"undo_batch_{batch.id}",
            on_click=_undo,
            args=(project, batch.id, annotator),
            disabled=batch.undone,
        )
