"""How pages say where a sentence stands, and lead to what is left to settle."""

from collections.abc import Sequence

import streamlit as st

from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.widgets.plain import notice
from hetconv.ui.widgets.statuses import STATUS_NAMES
from hetconv.workspace.review.standing import Standing, version_claim
from hetconv.workspace.review.status import ADJUDICATION, Status
from hetconv.workspace.review.verdicts import Basis
from hetconv.workspace.review.versions import Version
from hetconv.workspace.team.adjudication import ADJUDICATED
from hetconv.workspace.wording import unsettled_warning


def names(versions: Sequence[Version]) -> str:
    *others, last = (
        "the adjudication" if each.annotator == ADJUDICATION else each.annotator for each in versions
    )
    return f"{', '.join(others)} and {last}" if others else last


def describe(standing: Standing) -> str:
    """Why the exported version is the project's."""
    exported = standing.exported
    if standing.basis == Basis.IN_EDITING:
        return f"{exported.author} is editing the adjudicated tree, and has yet to accept it."
    if standing.adjudication:
        # An undo may have brought the decision back.
        action = exported.action if exported.action.startswith(ADJUDICATED) else ADJUDICATED
        decision = f"{action}, by {exported.author}"
        decision += ", as rejected." if exported.status == Status.REJECTED else "."
        if standing.basis == Basis.ADJUDICATED:
            return decision
        if len({*map(version_claim, standing.versions)}) == 1 and len(standing.versions) > 1:
            return f"{decision} That is outdated: {names(standing.versions)} now agree on another version."
        return f"{decision} That is outdated: a version has changed since."
    if standing.basis == Basis.CONVERTED:
        return (
            f"{STATUS_NAMES[exported.status].capitalize()}{f' by {exported.author}' * bool(exported.author)}."
        )
    verdicts = "; ".join(f"{_verdict(side)} by {names(side)}" for side in standing.sides)
    return (
        f"Disputed: {verdicts}."
        if standing.basis == Basis.DISPUTED
        else f"{verdicts[0].upper()}{verdicts[1:]}."
    )


def _verdict(side: Sequence[Version]) -> str:
    statuses = [version.status for version in side]
    return " or ".join(name for status, name in STATUS_NAMES.items() if status in statuses)


def unsettled_notice(count: int) -> None:
    if count and is_lead():
        with st.container(horizontal=True, vertical_alignment="center"):
            notice(unsettled_warning(count), "warning")
            if st.button("Settle on the Team page"):
                go_to("Team", settle="first")
    elif count:
        notice(unsettled_warning(count), "warning")
