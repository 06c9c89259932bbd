"""The browser app's navigation. `hetconv ui` starts it."""

import streamlit as st

from hetconv.resources import PAGES

st.navigation([st.Page(PAGES / "trees.py", title="Trees", default=True)], position="top").run()
