"""The pages, in the order of the work."""

import streamlit as st

from hetconv.resources import PAGES
from hetconv.ui.shell.access.roles import is_lead

#: A page's address is its title in lower case. Some files are named apart from Python's own modules.
_FILES = {
    "Overview": "overview.py",
    "Import": "import_files.py",
    "Styles": "styles.py",
    "Tuning": "tuning.py",
    "Queue": "review_queue.py",
    "Review": "review.py",
    "Search": "search_trees.py",
    "Compare": "compare.py",
    "Team": "team.py",
    "Export": "export.py",
    "Jobs": "jobs.py",
    "Parsers": "parsers.py",
    "Transfer": "transfer.py",
}
#: A conversion needs neither of these, and a laptop's header has no room for them.
_MENU_TITLE = "More"
_IN_MENU = ("Parsers", "Transfer")
#: A link still leads an annotator there, to be asked for the lead's password.
_FOR_LEADS = ("Import", "Transfer")


def _page(title: str) -> st.Page:
    return st.Page(
        PAGES / _FILES[title],
        title=title,
        url_path=title.lower(),
        default=title == "Overview",
        visibility="hidden" if title in _FOR_LEADS and not is_lead() else "visible",
    )


def run_current_page() -> None:
    sections = {
        "": [_page(title) for title in _FILES if title not in _IN_MENU],
        _MENU_TITLE: [_page(title) for title in _FILES if title in _IN_MENU],
    }
    st.navigation(sections, position="top").run()


def go_to(title: str, **query: str | int) -> None:
    """Leave for another page, in the same session. This does not return."""
    st.switch_page(_page(title), query_params=_parameters(query))


def page_link(label: str, title: str, *, icon: str, **query: str | int) -> None:
    """Unlike `go_to`, it leaves this page's address as it is, for Back to return to."""
    st.page_link(_page(title), label=label, icon=icon, query_params=_parameters(query))


def _parameters(query: dict[str, str | int]) -> dict[str, str]:
    # A page that had to add the project to its address would add a step to the browser's history.
    project = {name: value for name, value in st.query_params.items() if name == "project"}
    return project | {name: str(value) for name, value in query.items()}


def page_button(label: str, title: str, *, primary: bool = True) -> None:
    if st.button(label, type="primary" if primary else "secondary"):
        go_to(title)
