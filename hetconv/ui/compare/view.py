"""What the Compare page shows. Its address holds all of it, so Back, a reload and a link find it again."""

from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from hetconv.ui.compare.dashboard import ALL, DIFFERING, WHOLE
from hetconv.ui.shell.session import widget_key

NO_GOLD = "none"
FIGURES, SENTENCES, LEFT_OUT = "figures", "sentences", "left-out"
_LAST, _IS_CHANGED = "compare_view", "compare_view_is_changed"


@dataclass(frozen=True, kw_only=True)
class View:
    """Each text is a parameter of the address, so it may be anything."""

    #: The keys of the versions.
    a: str = ""
    b: str = ""
    gold: str = NO_GOLD
    count: str = ""
    #: Set once large versions are compared whole, and not by a sample.
    whole: str = ""
    tab: str = FIGURES
    #: The key of a selection of the dashboard.
    show: str = DIFFERING
    #: Empty for the pair of versions that the selection is about.
    trees: str = ""
    order: str = ""
    #: Its number or ID. Empty for the selection's first.
    sentence: str = ""
    #: Whether the user came by stepping back, and so starts at the last difference.
    from_behind: bool = field(default=False, compare=False)

    def parameters(self) -> dict[str, str]:
        values = {name: value for name, value in asdict(self).items() if name in _PARAMETERS}
        kept = {name: value for name, value in values.items() if value != getattr(View, name)}
        if self.sentence:
            kept["show"] = self.show
        project = st.query_params.get("project")
        return kept if project is None else {"project": project} | kept

    def url(self) -> str:
        return "/compare?" + urlencode(self.parameters())


_PARAMETERS = [one.name for one in fields(View) if one.compare]


def last_view() -> View:
    """Where this browser tab was in this project, even if it has visited other pages since."""
    view: View = st.session_state.get(widget_key(_LAST), View())
    return view


def asked_view() -> View | None:
    """What the user has just chosen, or else what the address says. None if it says nothing."""
    # After two quick clicks, the browser's address is a step behind.
    if st.session_state.get(_IS_CHANGED):
        return last_view()
    given: dict[str, Any] = {name: st.query_params[name] for name in _PARAMETERS if name in st.query_params}
    if not given:
        return None
    if "sentence" in given and "show" not in given:
        given = {"tab": SENTENCES, "show": ALL, "whole": "yes"} | given
    view = View(**given)
    return last_view() if view == last_view() else view


def keep(view: View) -> None:
    """All parameters are written at once, since each writing is a step in the browser's history."""
    st.session_state[widget_key(_LAST)] = view
    st.query_params.from_dict(view.parameters())
    st.session_state[_IS_CHANGED] = False


def change(*, from_behind: bool = False, **parameters: str) -> None:
    """For a callback, or before a rerun."""
    st.session_state[widget_key(_LAST)] = replace(last_view(), from_behind=from_behind, **parameters)
    st.session_state[_IS_CHANGED] = True


def open_selection(key: str, sentence: str = "") -> None:
    count = "everything" if key.startswith(WHOLE) else last_view().count
    change(tab=SENTENCES, show=key, trees="", sentence=sentence, count=count)


def bound(parameter: str, value: str | None) -> str:
    """The key for the widget of a parameter. The widget then shows `value`, whatever it showed before."""
    key = f"compare_{parameter}"
    st.session_state[key] = value
    return key


def picked(parameter: str) -> str:
    """In the callback of a `bound` widget, what the user chose."""
    return str(st.session_state[f"compare_{parameter}"] or "")
