"""Small things that a browser remembers through a reload or a restart of the server."""

import json
import secrets
from urllib.parse import quote, unquote

import streamlit as st

from hetconv.ui.widgets.plain import run_script

_PREFIX = "hetconv_"
_STATE = "remembered"
_CHANGES = "remembered_changes"
# A run may be cut short, so each one sends all of the tab's changes. The tab makes each change only once,
# or it would undo what another tab has changed since. What is not changed is renewed for a year.
_SCRIPT = """(prefix, changes) => {
  const keep = (cookie) => (document.cookie = `${cookie}; path=/; max-age=31536000; samesite=lax`);
  const ours = document.cookie.split("; ").filter((cookie) => cookie.startsWith(prefix));
  if (!window.hetconvCookies) ours.forEach(keep);
  const made = (window.hetconvCookies ??= new Set());
  for (const [name, id, value] of changes) {
    if (!made.has(id)) keep(`${name}=${value}`);
    made.add(id);
  }
}"""


def recall(name: str) -> str:
    """What this tab last asked to remember, or else what the browser brought along at first, or else ""."""
    remembered: dict[str, str] = st.session_state.setdefault(_STATE, {})
    return remembered.setdefault(name, unquote(st.context.cookies.get(_PREFIX + name, "")))


def remember(name: str, value: str) -> None:
    """Can be called from callbacks and fragments. The browser hears of it at the next `send_cookies`."""
    st.session_state.setdefault(_STATE, {})[name] = value
    st.session_state.setdefault(_CHANGES, {})[name] = secrets.token_hex(8), quote(value, safe="")


def send_cookies() -> None:
    changes = [(_PREFIX + name, *change) for name, change in st.session_state.get(_CHANGES, {}).items()]
    run_script(f"({_SCRIPT})({json.dumps(_PREFIX)}, {json.dumps(changes)});")
