"""Puts the editor in the page. An action reruns only this one component."""

from dataclasses import replace

import streamlit as st

from hetconv.ui.review.adjudicating import ADJUDICATE, AdjudicationEditor
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.tab import Tab
from hetconv.ui.shell.access.roles import stop_unless_lead
from hetconv.ui.shell.cookies import send_cookies
from hetconv.ui.shell.session import current_filter, review_url, set_filter
from hetconv.ui.shell.streamlit_internals import watch_tab
from hetconv.ui.tree_view.content import VIEW_SCRIPTS, VIEW_STYLE, read_assets, with_toolbar
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.store.project import Project
from hetconv.workspace.store.reuse import reusing_connections

_KEY = "editor"
_ASSETS = f"{__package__}.browser"
_SCRIPTS = (
    "outline",
    "selection",
    "moves",
    "pick",
    "sight",
    "channel",
    "drafts",
    "prompt",
    "questions",
    "words",
    "edges",
    "actions",
    "mouse",
    "keyboard",
    "panels",
    "context",
    "rules",
    "frame",
    "editor",
)

_mount = st.components.v2.component(
    "hetconv_editor",
    html=with_toolbar(read_assets(_ASSETS, "editor.html")),
    css=VIEW_STYLE + read_assets(_ASSETS, "editor.css", "panels.css", "rules.css"),
    js=VIEW_SCRIPTS + read_assets(_ASSETS, *(f"{name}.js" for name in _SCRIPTS)),
)


def show_editor(project: Project, annotator: str, wanted: QueueFilter) -> None:
    tab = st.session_state.setdefault("review_tab", Tab())
    editor: Editor
    if ADJUDICATE in st.query_params:
        stop_unless_lead("adjudicate")
        editor = AdjudicationEditor(project, annotator, tab.hold)
    else:
        editor = Editor(project, annotator, wanted, hold=tab.hold)
    tab.start(editor, st.query_params.get("sentence", ""))
    _show(tab)


@st.fragment
def _show(tab: Tab) -> None:
    # The answer is on its way before they close, which writes to the disk.
    with reusing_connections():
        data = tab.answer((st.session_state.get(_KEY) or {}).get("request"))
        tab.hold.keep(watch_tab())
        number = tab.editor.version.number
        _mount(key=_KEY, data={"link": review_url(number), **data}, on_request_change=lambda: None)
    tab.editor.load_parser()
    order = tab.editor.cursor.wanted.order
    if order != current_filter().order and not isinstance(tab.editor, AdjudicationEditor):
        set_filter(replace(current_filter(), order=order))
        send_cookies()
    if st.query_params.get("sentence") != str(number):
        st.query_params["sentence"] = str(number)
