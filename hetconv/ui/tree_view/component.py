"""Shows a sentence's trees in the page. Only collapsing a phrase comes back to the server."""

import streamlit as st

from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import Marks
from hetconv.ui.tree_view.content import VIEW_SCRIPTS, VIEW_STYLE, read_assets, view_data, with_toolbar

_mount = st.components.v2.component(
    "hetconv_tree_view",
    html=with_toolbar(read_assets(__package__, "view.html")),
    css=VIEW_STYLE,
    js=VIEW_SCRIPTS + read_assets(__package__, "mount.js"),
)


def tree_view(
    phrases: Tree | None,
    dependencies: DependencyTree | None = None,
    *,
    key: str,
    sentence: str,
    marks: Marks | None = None,
    height: int | None = None,
    in_long_page: bool = False,
) -> None:
    """Show either tree or both, `height` pixels high or else down to the foot of the window.

    Pan and zoom are kept while `sentence`, any text that identifies it, stays the same.
    Collapsed phrases are kept while the tree does too, since an edit renumbers its nodes.
    `in_long_page` leaves the wheel to scroll the page.
    """
    version = f"{sentence} {hash(phrases)}"
    folds = (st.session_state.get(key) or {}).get("folds") or {}
    collapsed = folds["nodes"] if folds.get("version") == version else []
    data = view_data(phrases, dependencies, marks or Marks(), collapsed)
    data |= {"sentence": sentence, "version": version, "height": height, "inLongPage": in_long_page}
    _mount(key=key, data=data, on_folds_change=lambda: None)
