"""Whether a tab belongs to a lead. Without a lead's password, every tab does.

A page hides a lead's controls by `is_lead`, and calls `require_lead` where the action is carried out:
a dialog, a fragment or a callback runs without the page's own checks. The tab's pass is looked at anew
each time, so the role ends with the sign-in.
"""

from collections.abc import Callable
from html import escape
from typing import ParamSpec, TypeVar
from urllib.parse import urlencode

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.shell.access.gate import AS_LEAD, LEADS_FILE
from hetconv.ui.shell.access.password import Role
from hetconv.ui.shell.site import SITE

P = ParamSpec("P")
R = TypeVar("R")


class NotLead(HetconvError):
    def __init__(self) -> None:
        super().__init__("Only a lead can do this. To sign in as lead, click your name at the top right.")


def has_roles() -> bool:
    """Whether a lead's password is set."""
    return SITE.password is not None and SITE.password.has_lead


def is_lead() -> bool:
    return _is_leads(_shown_pass())


def require_lead() -> None:
    if not is_lead():
        raise NotLead


def for_lead(action: Callable[P, R]) -> Callable[P, R]:
    """`action`, refused if this tab is no lead's by then. Any thread can call it, as for a download."""
    shown_pass = _shown_pass()

    def guarded(*arguments: P.args, **options: P.kwargs) -> R:
        if not _is_leads(shown_pass):
            raise NotLead
        return action(*arguments, **options)

    return guarded


def download_type(usual: str | None = "application/octet-stream") -> str | None:
    """The media type for a download that may hold people's trees: a lead's shows blind versions."""
    return LEADS_FILE if has_roles() and is_lead() else usual


def leads_only(what: str) -> None:
    """In place of the controls that an annotator cannot use. `what` completes "Only a lead can"."""
    st.html(f'<p class="leads-only">Only a lead can {escape(what)}. {lead_link()}</p>')


def stop_unless_lead(what: str) -> None:
    """For a page that has nothing for annotators."""
    if not is_lead():
        leads_only(what)
        st.stop()


def lead_link() -> str:
    """HTML. It leads to the sign-in form, and from there back to this page."""
    return f'<a href="?{escape(urlencode({**st.query_params, AS_LEAD: 1}))}">Sign in as lead</a>'


def _shown_pass() -> str:
    """The pass that opened this tab's connection."""
    return st.context.cookies.get(SITE.pass_cookie, "") if has_roles() else ""


def _is_leads(shown_pass: str) -> bool:
    password = SITE.password
    return password is None or not password.has_lead or password.role_of(shown_pass) == Role.LEAD
