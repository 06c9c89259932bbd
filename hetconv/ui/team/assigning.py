"""The control that gives sentences to people, wherever they were chosen."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.shell.access.roles import is_lead, require_lead
from hetconv.ui.shell.session import known_annotator, widget_key
from hetconv.ui.shell.site import SITE
from hetconv.ui.widgets.plain import literal
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.assignments import Selection, assign
from hetconv.workspace.team.namesakes import people
from hetconv.workspace.team.shares import has_colleagues
from hetconv.workspace.wording import counted

_ROUND, _NEWS = "sharing_round", "sharing_news"


def round_key(name: str) -> str:
    """A key that changes with each action that is carried out, so that its form starts afresh."""
    return widget_key(f"{name}_{st.session_state.get(_ROUND, 0)}")


def once(action: Callable[[], str]) -> Callable[[], None]:
    """A callback that leaves what the action says for `tell_news`. A double click counts once."""
    shown_in = st.session_state.get(_ROUND, 0)

    def carry_out() -> None:
        if st.session_state.get(_ROUND, 0) == shown_in:
            try:
                message = action()
                st.session_state[_ROUND] = shown_in + 1
            except HetconvError as error:
                message = str(error)
            # In a fragment, what a callback shows would replace the top of the page.
            st.session_state[_NEWS] = message

    return carry_out


def tell_news() -> None:
    if message := st.session_state.pop(_NEWS, ""):
        st.toast(literal(message), duration="long")


def known_people(project: Project) -> list[str]:
    return sorted({*people(project), known_annotator()} - {""})


def assign_controls(project: Project, select: Callable[[], Selection], key: str) -> None:
    """`select` is called at the click."""
    key = round_key(key)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            "To",
            known_people(project),
            key=key,
            accept_new_options=True,
            placeholder="Choose or type names",
            help="Several people get about as many words each. Sentences that someone has are left out.",
        )
        action = partial(_assign, project, select, key)
        st.button("Assign", f"once_{key}", type="primary", on_click=once(action))


def assign_button(project: Project, select: Callable[[], Selection], key: str) -> None:
    """For a row of controls on another page than Team. Someone who works alone does not see it."""
    tell_news()
    if is_lead() and (SITE.has_password or has_colleagues(project, known_annotator())):
        with st.popover("Assign", type="tertiary", key=round_key(f"{key}_open")), st.container(width=440):
            assign_controls(project, select, key)


def _assign(project: Project, select: Callable[[], Selection], key: str) -> str:
    require_lead()
    given, skipped = assign(project, select(), st.session_state.get(key, ()))
    shares = ", ".join(f"{count:,} to {name}" for name, count in given.items())
    left_out = f" {skipped:,} more had been assigned or reviewed already." if skipped else ""
    return f"Assigned {counted(given.total(), 'sentence')}: {shares}.{left_out}"
