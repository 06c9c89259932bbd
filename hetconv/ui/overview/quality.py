"""How good the treebank is: the audit, and its estimate."""

from collections.abc import Sequence

import streamlit as st

from hetconv.ui.overview.outlook import choose_goal, show_outlook
from hetconv.ui.shell.access.roles import is_lead, require_lead
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.shell.session import known_annotator, set_filter, widget_key
from hetconv.ui.widgets.plain import errors_in_place, heading, remark, when
from hetconv.workspace.audit import audits
from hetconv.workspace.audit.audits import Audit
from hetconv.workspace.audit.estimation import FEWEST_DECIDED, Estimate, estimate
from hetconv.workspace.audit.outcomes import read_outcomes
from hetconv.workspace.audit.sample import sample_numbers
from hetconv.workspace.audit.wording import caveats, span
from hetconv.workspace.overview import Overview
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.serving import is_sample_left_for
from hetconv.workspace.team.shares import count_waiting
from hetconv.workspace.wording import counted

_FINISHED = "The share of the trees that need no change. Reviewed trees count as right."
_F1 = "Of phrases with their function tags, against what a review of every tree would give."


def show_quality(project: Project, state: Overview) -> None:
    known = audits.list_audits(project)
    if known and known[0].ended_at is None:
        with st.container(border=True):
            _current_audit(project, known)
        return
    is_all_reviewed = state.statuses[Status.ACCEPTED] + state.statuses[Status.REJECTED] == state.sentences
    if not is_all_reviewed and (known or is_lead()):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            with st.container(gap="xxsmall"):
                heading("Quality")
                remark(_earlier(known) or "Review a random sample to learn how good the other trees are.")
            if is_lead():
                with st.popover("Audit", icon=":material/fact_check:", key=_menu_key(known)):
                    _drawing(project, known)


def _current_audit(project: Project, known: Sequence[Audit]) -> None:
    audit, outcomes = known[0], read_outcomes(project)
    found = estimate(outcomes.trees)
    with st.container(horizontal=True, vertical_alignment="center"):
        flagged = f", {audit.flagged:,} flagged" * bool(audit.flagged)
        heading(
            "Quality", f"Audit of {when(audit.made_at)}: {audit.decided:,} of {audit.size:,} done{flagged}"
        )
        only_flagged = audit.decided + audit.flagged == audit.size
        can_help = audit.decided < audit.size and (
            only_flagged or is_sample_left_for(project, known_annotator())
        )
        if can_help and st.button("Review the sample"):
            set_filter(QueueFilter(statuses=(Status.FLAGGED,) if only_flagged else OPEN))
            go_to("Review")
        if is_lead():
            choose_goal(project)
            with st.popover("Audit", icon=":material/fact_check:", key=_menu_key(known)):
                _drawing(project, known)
                _ending(project, audit)
    if (waiting := count_waiting(project, sample_numbers(project))).keys() - {known_annotator()}:
        people = ", ".join(f"{name} ({count:,})" for name, count in waiting.items())
        remark(f"The sample waits for {people}. Work that is not started can be handed over on Team.")
    if found is None:
        remark(
            f"The sample is first in the queue. An estimate shows when its first {FEWEST_DECIDED} trees are "
            "accepted or rejected."
            if audit.size >= min(FEWEST_DECIDED, (~outcomes.trees.reviewed).sum())
            else "Too little of the sample is still in the source. Draw a new one."
        )
        if earlier := _earlier(known):
            remark(earlier)
    elif not found.unreviewed:
        remark("Every tree has been reviewed, so there is nothing left to estimate.")
    else:
        figures, plot = st.columns([2, 3], gap="medium")
        with figures:
            _figures(found)
        with plot:
            show_outlook(project, outcomes, found, figures)


def _figures(found: Estimate) -> None:
    with st.container(horizontal=True, gap="medium"):
        for label, one, unit, help in (
            ("Finished", found.finished, "%", _FINISHED),
            ("F1", found.f1, "", _F1),
        ):
            value = f"{one.value:.1f}{unit}"
            st.metric(label, value, span(one), "off", delta_arrow="off", help=help, width="content")
    scope = f"With 95% intervals, for all {counted(found.trees, 'tree')} ({found.unreviewed:,} unreviewed)."
    remark(" ".join([scope, *caveats(found), *["A new audit would measure those."] * bool(found.unmeasured)]))


def _earlier(known: Sequence[Audit]) -> str:
    for audit in known:
        if (last := audit.last_estimate) and audit.ended_at:
            return (
                f"When an audit ended on {when(audit.ended_at)}, {last.finished.value:.1f}% of the trees "
                f"were finished ({span(last.finished)}), and F1 was {last.f1.value:.1f} ({span(last.f1)})."
            )
    return ""


def _menu_key(known: Sequence[Audit]) -> str:
    """It changes with the audit, which closes the menu."""
    return widget_key(f"audit_{len(known)}_{bool(known and known[0].ended_at)}")


def _drawing(project: Project, known: Sequence[Audit]) -> None:
    latest = known[0] if known else None
    is_current = latest is not None and latest.ended_at is None
    remark(
        "A new sample of the trees that are still unreviewed takes the place of this one."
        if is_current
        else "A random sample of the unreviewed trees comes first in the queue, for ordinary review. "
        "No model learns from it until the audit ends."
    )
    # The key keeps a click that was meant for an earlier state from drawing again.
    with st.form(f"drawing_{_menu_key(known)}", border=False):
        help = "150 trees give the finished share to about ±6 points. Four times as many halve that."
        size = st.number_input("Trees", FEWEST_DECIDED, audits.LARGEST_SIZE, audits.USUAL_SIZE, 50, help=help)
        if st.form_submit_button("Draw a new sample" if is_current else "Draw the sample", type="primary"):
            with errors_in_place():
                require_lead()
                audits.start_audit(project, size, known_annotator(), after=latest.id if latest else None)
                st.rerun()


def _ending(project: Project, audit: Audit) -> None:
    remark("Ending the audit lets the model learn from its trees. The estimate then stays as it is.")
    if st.button("End the audit", key=widget_key(f"end_audit_{audit.id}")):
        with errors_in_place():
            require_lead()
            audits.end_audit(project, audit.id)
            st.rerun()
