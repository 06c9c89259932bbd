"""The set-up and guard that every page starts with.

It cannot live in app.py: a link straight to a page of a fresh server runs that page alone.
"""

import streamlit as st

from hetconv.ui.address import is_loopback

# Streamlit's margins would take a fifth of a laptop's screen from the trees.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 0.75rem 1.25rem 0; }
[data-testid="stHeader"] { background: none; pointer-events: none; }
[data-testid="stHeader"] [data-testid="stToolbar"] { pointer-events: none; }
[data-testid="stHeader"] :is(button, a) { pointer-events: auto; }
.st-key-top_bar { padding-right: 2.5rem; }
</style>"""


def set_up_page(title: str) -> None:
    st.set_page_config(page_title=f"{title} · hetconv", page_icon="🌳", layout="wide")
    if not is_loopback(st.get_option("server.address") or ""):
        st.error("This server can be reached from other computers. Start it with `hetconv ui` instead.")
        st.stop()
    st.html(_STYLE)
