"""Who is working, on which project, and through which part of its queue.

The address names the project and cookies hold the rest, so all of it survives a reload or a restart.
"""

import json
from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from hetconv.errors import HetconvError
from hetconv.ui.shell.access.roles import is_lead
from hetconv.ui.shell.cookies import recall, remember
from hetconv.ui.shell.navigation import page_button
from hetconv.ui.shell.site import SITE
from hetconv.ui.widgets.plain import heading, notice, remark
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import Status, annotator_name
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.namesakes import namesake


def project_name() -> str | None:
    """The project in the address, else the last one used, else any. None if the address names a lost one."""
    names = SITE.names()
    name = st.query_params.get("project")
    if name is None:
        name = recall("project") if recall("project") in names else next(iter(names), None)
    if name is None or name not in names:
        return None
    choose_project(name)
    return name


def choose_project(name: str) -> None:
    if recall("project") != name:
        remember("project", name)
    if st.query_params.get("project") != name:
        st.query_params["project"] = name


def open_project() -> Project | None:
    """For a page that also works without one."""
    name = project_name()
    return project_named(name) if name else None


def project_named(name: str) -> Project:
    """Pages open projects only through this, so that none shows an annotator a blind version."""
    project = SITE.open(name)
    return project if is_lead() else project.seen_by(known_annotator())


def current_project() -> Project:
    """Without a project, this says what to do and ends the page."""
    project = open_project()
    if project is None:
        if linked := st.query_params.get("project"):
            notice(f"There is no project called “{linked}” here. It may have been deleted.", "warning")
        else:
            notice("There is no project yet. Create one, or open the sample.")
        page_button("Go to the overview", "Overview")
        st.stop()
    return project


def widget_key(name: str) -> str:
    """A key for state that belongs to the current project alone."""
    return f"{name}_{recall('project').encode().hex()}"


def known_annotator() -> str:
    """The name that this browser has given, or "" if it has not."""
    try:
        return annotator_name(recall("annotator"))
    except HetconvError:
        return ""


def current_annotator() -> str:
    """Without a name, this asks for one and ends the page."""
    name = known_annotator()
    if not name:
        st.space("medium")
        with st.columns([1, 1.2, 1])[1]:
            heading("Who is annotating?")
            remark("Your work is saved under your name, apart from others'. This browser remembers it.")
            name_form("first_name", "Start")
        st.stop()
    return name


def ask_about_namesake() -> None:
    """Before "ada" starts to work in a project that has Ada, this asks whether she is, and ends the page."""
    name = known_annotator()
    try:
        project = open_project() if name else None
        known = project and namesake(project, name)
    except HetconvError:
        return  # The page says what is wrong with the project.
    if not known or recall("not_namesake") == (both := f"{name}\n{known}"):
        return
    st.space("medium")
    with st.columns([1, 1.2, 1])[1]:
        heading(f"Are you {known}?")
        remark(f"This project has work by “{known}”. As “{name}”, you would count as another person.")
        with st.container(horizontal=True):
            st.button("Yes, that is me", type="primary", on_click=remember, args=("annotator", known))
            st.button("No, I am someone else", on_click=remember, args=("not_namesake", both))
    st.stop()


def name_form(key: str, action: str) -> None:
    with st.form(key, border=False):
        text = st.text_input("Your name", known_annotator())
        if st.form_submit_button(action, type="primary"):
            try:
                remember("annotator", annotator_name(text))
                remember("not_namesake", "")
            except HetconvError as error:
                notice(str(error), "error")
            else:
                st.rerun()


def _length(value: object) -> int | None:
    return value if isinstance(value, int) and 0 < value < 1_000_000 else None


#: How each field of a `QueueFilter` is read from the cookie. One that is missing there has its default.
_FILTER_FIELDS: dict[str, Callable[[Any], Any]] = {
    "order": Order,
    "statuses": lambda names: tuple(map(Status, names)),
    "annotator": str,
    "min_length": _length,
    "max_length": _length,
    "label": str,
    "text": str,
    "changed": bool,
    "assigned_to": lambda name: known_annotator() if name else "",
    "violations": str,
}


def current_filter() -> QueueFilter:
    """The filter that was last set for this project."""
    try:
        kept = json.loads(recall("queue"))
        if kept["project"] == recall("project"):
            fields = {name: read(kept[name]) for name, read in _FILTER_FIELDS.items() if name in kept}
            return QueueFilter(**fields)
    except (ValueError, TypeError, KeyError):
        pass  # No cookie yet, or one from another version.
    return QueueFilter()


def set_filter(wanted: QueueFilter) -> None:
    fields = {name: getattr(wanted, name) for name in _FILTER_FIELDS}
    remember("queue", json.dumps({"project": recall("project"), **fields}, ensure_ascii=False))


def review_url(sentence: int) -> str:
    """A link to a sentence of the current project, from the server's root. It names no annotator."""
    return "/review?" + urlencode({"project": recall("project"), "sentence": sentence})


def team_url(sentence: int) -> str:
    """A link to the place where the sentence is adjudicated."""
    return "/team?" + urlencode({"project": recall("project"), "settle": sentence})
