"""How pages name and count the statuses of trees."""

from collections.abc import Mapping

import streamlit as st

from hetconv.workspace.review.status import Status

#: From the most settled to the least.
STATUS_NAMES = {
    Status.ACCEPTED: "accepted",
    Status.UNSEEN: "accepted unseen",
    Status.EDITED: "edited",
    Status.REOPENED: "reopened",
    Status.FLAGGED: "flagged",
    Status.REJECTED: "rejected",
    Status.FIXED: "fixed in bulk",
    Status.UNREVIEWED: "unreviewed",
}


def status_bar(counts: Mapping[Status, int]) -> None:
    present = [(status, counts[status]) for status in STATUS_NAMES if counts.get(status)]
    shares = "".join(f'<span class="{status}" style="flex: {count}"></span>' for status, count in present)
    names = " ".join(
        f'<span class="{status}"><b>{count:,}</b> {STATUS_NAMES[status]}</span>' for status, count in present
    )
    st.html(f'<div class="shares">{shares}</div><div class="share-names">{names}</div>')


def choose_statuses(key: str, default: tuple[Status, ...] = ()) -> tuple[Status, ...]:
    return tuple(
        st.multiselect(
            "Status", STATUS_NAMES, default, format_func=STATUS_NAMES.__getitem__, key=key, placeholder="Any"
        )
    )
