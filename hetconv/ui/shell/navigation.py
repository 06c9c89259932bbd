"""The pages, in the order of the work."""

import streamlit as st

from hetconv.resources import PAGES

#: A page's address is its title in lower case. Some files are named apart from Python's own modules.
_FILES = {
    "Overview": "overview.py",
    "Import": "import_files.py",
    "Review": "review.py",
    "Queue": "review_queue.py",
    "Search": "search_trees.py",
    "Compare": "compare.py",
    "Jobs": "jobs.py",
    "Tuning": "tuning.py",
    "Parsers": "parsers.py",
    "Styles": "styles.py",
    "Transfer": "transfer.py",
    "Team": "team.py",
    "Export": "export.py",
}
#: Pages for occasional studies share a menu, which leaves the header's room to the daily ones.
_MENU_TITLE = "Studies"
_IN_MENU = ("Styles", "Tuning", "Parsers", "Transfer")


def _page(title: str) -> st.Page:
    return st.Page(PAGES / _FILES[title], title=title, url_path=title.lower(), default=title == "Overview")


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
