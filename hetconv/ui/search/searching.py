"""A tab's search: starting it, following it, and stopping it. It lasts while the tab visits other pages."""

from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st

from hetconv.ui.search.concordance import Browsing
from hetconv.ui.shell.session import widget_key
from hetconv.ui.shell.streamlit_internals import watch_tab
from hetconv.ui.widgets.plain import notice, remark
from hetconv.workspace.review.fixes import Standing
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.findings import Query
from hetconv.workspace.tree_search.running import Search
from hetconv.workspace.tree_search.scopes import Scope, count_trees
from hetconv.workspace.wording import counted

_SECONDS_BETWEEN_LOOKS = 0.5
_SCOPES_HELP = (
    "Converted: every source sentence's tree as it stands, with reviews and fixes. "
    "Reviewed: only those that a person has worked on. Target: your own treebank."
)
_NO_TREES = {
    Scope.CONVERTED: "There are no converted trees yet. Convert the source on the Overview page.",
    Scope.REVIEWED: "Nobody has reviewed a tree yet. Review some, or search the converted trees.",
    Scope.TARGET: "There is no target yet. Import one on the Import page.",
}


@dataclass
class SearchState:
    """A search, and what the tab has done with it."""

    search: Search
    browsing: Browsing = field(default_factory=Browsing)
    #: The places of the chosen variation and its variant.
    variation: int = 0
    variant: int | None = None
    #: Slow to look up for many matches, so they are kept with what they hold for.
    standings: tuple[object, dict[int, Standing]] = (None, {})


def search_state(kind: str) -> SearchState | None:
    state: SearchState | None = st.session_state.get(widget_key(f"search_{kind}"))
    return state


def start(kind: str, project: Project, query: Query) -> None:
    """In place of the tab's last search of this kind."""
    if last := search_state(kind):
        last.search.stop()
    st.session_state[widget_key(f"search_{kind}")] = SearchState(Search(project, query, watch_tab()))


def choose_scope(project: Project, key: str, last: Scope | None) -> Scope:
    first = last or (Scope.CONVERTED if count_trees(project, Scope.CONVERTED) else Scope.TARGET)
    return st.selectbox("Trees", Scope, [*Scope].index(first), key=key, help=_SCOPES_HELP, width=140)


def has_trees(project: Project, scope: Scope) -> bool:
    """If not, this says what to do."""
    if not (count := count_trees(project, scope)):
        notice(_NO_TREES[scope])
    return bool(count)


def follow(search: Search, show: Callable[[bool], None]) -> None:
    """Keep calling `show`, with whether the search runs, until it ends."""
    was_running = search.running

    @st.fragment(run_every=_SECONDS_BETWEEN_LOOKS if was_running else None)
    def look() -> None:
        if was_running and not search.running:
            st.rerun()
        show(was_running)

    look()


def show_state(search: Search, running: bool, found: str = "") -> None:
    """For a row of controls."""
    trees = counted(search.total, "tree")
    so_far = f"{search.searched:,} of {trees}." + (found and f" {found} so far.")
    if running:
        st.button("Stop", icon=":material/stop:", on_click=search.stop, key="stop_search")
        remark(f"Searching: {so_far}")
    else:
        remark(f"{found} in the {trees} searched" if search.finished else f"Stopped after {so_far}")
