"""Two trees of one sentence in a page, with their differences marked. Stepping stays in the browser."""

from collections.abc import Sequence

import streamlit as st

from hetconv.evaluate.alignment import can_align
from hetconv.evaluate.diff.model import Detail, Difference, DiffSettings, words_of
from hetconv.evaluate.diff.sentence import Differ
from hetconv.trees.any_tree import AnyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.compare.pair_content import BROWSER, PAIR_HTML, PAIR_SCRIPTS, PAIR_STYLE, pair_data
from hetconv.ui.tree_view.content import read_assets
from hetconv.ui.widgets.plain import notice

_mount = st.components.v2.component(
    "hetconv_pair", html=PAIR_HTML, css=PAIR_STYLE, js=PAIR_SCRIPTS + read_assets(BROWSER, "mount_pair.js")
)


def show_pair(
    left: AnyTree, right: AnyTree, titles: Sequence[str], key: str, *, detail: Detail = Detail.EVERYTHING
) -> None:
    """Two phrase trees or two dependency trees. The left one is the earlier one, or the reference."""
    ours, theirs = words_of(left), words_of(right)
    if not (can_align(ours, theirs) if isinstance(left, Tree) else len(ours) == len(theirs)):
        notice("These two trees have different words, so they cannot be compared.", "warning")
        return
    differences = Differ(DiffSettings(detail=detail)).diff(left, right).differences
    show_differences((left, right), titles, differences, key)


def show_differences(
    trees: Sequence[AnyTree],
    titles: Sequence[str],
    differences: Sequence[Difference],
    key: str,
    *,
    first: int = 0,
    neighbours: tuple[bool, bool] | None = None,
) -> int:
    """Start at the difference `first`. `neighbours` tells whether a sentence comes before, and one after.

    Returns -1 or 1 if the user just stepped on to one of those, and else 0.
    """
    data = pair_data(trees, titles, differences) | {"first": first, "neighbours": neighbours}
    left = _mount(key=key, data=data, on_left_change=lambda: None).get("left")
    return left if left in (-1, 1) else 0
