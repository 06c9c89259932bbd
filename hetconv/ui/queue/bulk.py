"""Accepting the surest trees without looking at them."""

from dataclasses import replace

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.queue.rows import queue_table
from hetconv.ui.shell.access.roles import require_lead
from hetconv.ui.shell.session import current_annotator
from hetconv.ui.widgets.plain import heading, literal, notice, remark, when
from hetconv.workspace.review import bulk
from hetconv.workspace.review.chances import chances, has_chances, percent
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.shares import has_colleagues
from hetconv.workspace.wording import counted

_FIRST_PERCENT, _FIRST_DOUBT = 90.0, 0.01
_PERCENT, _DOUBT, _WITH_ERRORS = "bulk_percent", "bulk_doubt", "bulk_with_errors"


def bulk_panel(project: Project) -> None:
    annotator, by_chance = current_annotator(), has_chances(project)
    which = "that is likely enough to need no change" if by_chance else "whose doubt is below a threshold"
    remark(
        f"Accept every unreviewed tree {which}, with its bulk fixes, whatever the filters say. "
        "They are recorded as unseen, and are never trained on as corrections."
        + " Trees that are assigned or annotated twice are left to people."
        * has_colleagues(project, annotator)
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if by_chance:
            label = "Chance finished, at least %"
            st.number_input(label, 0.0, 100.0, _FIRST_PERCENT, 5.0, "%g", _PERCENT, width=200)
        else:
            st.number_input("Doubt below", 0.0, None, _FIRST_DOUBT, 0.005, "%.3f", _DOUBT, width=200)
        preview = _preview(project, by_chance)
        # A callback gets the preview that was on the screen at the click, not a newer one.
        st.button(
            f"Accept {counted(preview.sentences, 'tree')} unseen",
            type="primary",
            key="accept_in_bulk",
            on_click=_accept,
            args=(project, preview, annotator),
        )
        if preview.errors:
            st.checkbox(
                f"Include {counted(preview.errors, 'tree')} with an error by the rules", key=_WITH_ERRORS
            )
    _forecast(project, preview)
    for batch in bulk.list_batches(project):
        _batch_row(project, batch, annotator)
    if preview.sentences:
        heading("The most doubtful of them", "Open a few to judge the threshold.")
        queue_table(project, preview.examples, "bulk_preview")


def _preview(project: Project, by_chance: bool) -> bulk.BulkPreview:
    with_errors = st.session_state.get(_WITH_ERRORS, False)
    if by_chance:
        return bulk.preview_by_chance(project, st.session_state[_PERCENT] / 100, with_errors=with_errors)
    return bulk.preview(project, st.session_state[_DOUBT], with_errors=with_errors)


def _forecast(project: Project, preview: bulk.BulkPreview) -> None:
    if preview.errors and not preview.sentences:
        notice("Each unreviewed tree that meets this threshold has an error by the rules.")
    elif not preview.sentences:
        way = "Raise" if preview.expected_wrong is None else "Lower"
        notice(f"No unreviewed tree meets this threshold. {way} it to take in more.")
    elif preview.expected_wrong is None:
        notice("Doubt covers only the phrases. Convert again to learn how many whole trees are wrong.")
    else:
        reviews = chances(project).reviews
        basis = f"checked against {counted(reviews, 'review')}" if reviews else "not yet checked by reviews"
        notice(
            f"Expect {_about(preview.expected_wrong)} of these {preview.sentences:,} to be wrong somewhere "
            f"({percent(preview.expected_wrong / preview.sentences)}). That is the model's estimate, {basis}."
        )


def _about(wrong: float) -> str:
    return "less than 1" if wrong < 1 else f"about {wrong:,.0f}"


def _accept(project: Project, preview: bulk.BulkPreview, annotator: str) -> None:
    try:
        require_lead()
        # A threshold that was just typed arrives with the click.
        typed = _preview(project, preview.expected_wrong is not None)
        if typed.threshold != preview.threshold:
            preview = replace(typed, run=preview.run, errors=preview.errors)
        st.toast(f"Accepted {counted(bulk.accept(project, preview, annotator).sentences, 'tree')} unseen.")
    except HetconvError as error:
        st.toast(literal(str(error)))


def _undo(project: Project, batch: int, annotator: str) -> None:
    require_lead()
    st.toast(f"{counted(bulk.undo(project, batch, annotator), 'tree')} unreviewed again.")


def _batch_row(project: Project, batch: bulk.Batch, annotator: str) -> None:
    which = f"below a doubt of {batch.threshold:.3f}"
    if batch.expected_wrong is not None:
        which = f"at {100 * batch.threshold:g}% or more, expecting {_about(batch.expected_wrong)} to be wrong"
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.text(
            f"{batch.annotator} accepted {counted(batch.sentences, 'tree')} {which} · {when(batch.made_at)}",
            width="stretch",
        )
        st.button(
            "Undone" if batch.undone else "Undo",
            key=f"undo_batch_{batch.id}",
            on_click=_undo,
            args=(project, batch.id, annotator),
            disabled=batch.undone,
        )
