"""The set-up and guard that every page starts with.

It cannot live in app.py: under a plain `streamlit run`, a link to a fresh server runs its page alone.
"""

from importlib.resources import files

import streamlit as st

from hetconv.ui.drawing.svg import escape
from hetconv.ui.shell.access.gate import SIGN_OUT_PATH
from hetconv.ui.shell.access.roles import has_roles, is_lead, lead_link
from hetconv.ui.shell.address import is_loopback
from hetconv.ui.shell.cookies import send_cookies
from hetconv.ui.shell.reconnecting import rerun_on_reconnection
from hetconv.ui.shell.session import ask_about_namesake, known_annotator, name_form, project_name
from hetconv.ui.shell.site import SITE
from hetconv.ui.shell.streamlit_internals import DeltaGenerator
from hetconv.ui.widgets.plain import literal, run_script

_STYLE = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
#: The sign-in form posts to this channel.
_FOLLOW_SIGN_OUT = """
    window.hetconvSignOut ??= new BroadcastChannel("hetconv-signed-out");
    window.hetconvSignOut.onmessage = () => location.reload();"""
#: For buttons whose keys start with "once_".
#: By the second half of a double click, the button in its place may be the next sentence's.
_IGNORE_ECHOES = """
    if (!window.hetconvEchoes) addEventListener("click", (window.hetconvEchoes = (event) => {
      if (event.detail > 1 && event.target.closest("[class*=st-key-once_]")) event.stopPropagation();
    }), true);"""


def set_up_page(title: str) -> None:
    st.set_page_config(page_title=f"{title} · hetconv", page_icon="🌳", layout="wide")
    # The password itself is checked before a request gets this far, by hetconv.ui.shell.access.gate.
    if not SITE.has_password and not is_loopback(st.get_option("server.address") or ""):
        st.error("This server can be reached from other computers. Start it with `hetconv ui` instead.")
        st.stop()
    st.html(f"<style>{_STYLE}</style>")
    _show_identity()
    ask_about_namesake()


def _show_identity() -> None:
    with st.container(horizontal=True, vertical_alignment="center", width="content", key="identity"):
        if project := project_name():
            name = escape(project)
            st.html(f'<div class="project" title="Project: {name}">{name}</div>', width="content")
        label = literal(known_annotator()) or "Your name"
        if has_roles() and is_lead():
            label += " · lead"
        with st.popover(label, icon=":material/person:", type="tertiary", key="who"):
            name_form("other_name", "Use this name")
            if SITE.has_password:
                as_lead = "" if is_lead() else lead_link()
                st.html(f'<p class="signing">{as_lead}<a href="{SIGN_OUT_PATH}">Sign out</a></p>')
        send_cookies()
        rerun_on_reconnection()
        run_script(_IGNORE_ECHOES)
        if SITE.has_password:
            run_script(_FOLLOW_SIGN_OUT)


def sheet() -> DeltaGenerator:
    """The column in which a page of text and tables goes."""
    return st.container(key="sheet")
