"""Small things that a browser remembers through a reload or a restart of the server."""

import json
from urllib.parse import quote, unquote

import streamlit as st

_PREFIX = "hetconv_"
_STATE = "remembered"
_YEAR_SECONDS = 365 * 24 * 3600


def recall(name: str) -> str:
    """What this tab last asked to remember, or else what the browser brought along. "" if neither."""
    remembered: dict[str, str] = st.session_state.get(_STATE, {})
    return remembered.get(name, unquote(st.context.cookies.get(_PREFIX + name, "")))


def remember(name: str, value: str) -> None:
    """Can be called from callbacks and fragments. The browser hears of it at the next `send_cookies`."""
    st.session_state.setdefault(_STATE, {})[name] = value


def send_cookies() -> None:
    cookies = [
        f"{_PREFIX}{name}={quote(value, safe='')}; path=/; max-age={_YEAR_SECONDS}; samesite=lax"
        for name, value in st.session_state.get(_STATE, {}).items()
    ]
    script = f"for (const cookie of {json.dumps(cookies)}) document.cookie = cookie;"
    st.html(f'<i class="script-only"></i><script>{script}</script>', unsafe_allow_javascript=True)
