"""A match, marked in its tree."""

from collections.abc import Sequence

import streamlit as st

from hetconv.trees.edits.draft import Draft, Node
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.marks import MarkKind, Marks
from hetconv.ui.search.concordance import Line
from hetconv.ui.shell.navigation import go_to
from hetconv.ui.tree_view.component import tree_view
from hetconv.ui.widgets.plain import notice, remark
from hetconv.workspace.tree_search.findings import Match
from hetconv.workspace.tree_search.scopes import Scope

# They borrow the looks of two marks that this page has no other use for.
_MATCH = MarkKind("doubtful", "●", "Match", "The chosen match.")
_OTHER = MarkKind("unusual", "○", "Another match", "Another match in the same tree.")
#: The tree of a longer sentence is too wide to read whole.
_MOST_WORDS = 16


def sentence_row(line: Line, key: str) -> bool:
    """What the chosen sentence is, and the way to it. Returns whether the whole of it is wanted."""
    match = line.match
    with st.container(horizontal=True, vertical_alignment="center"):
        in_target = match.scope == Scope.TARGET
        remark(f"Target tree {match.number:,}" if in_target else f"Sentence {match.number:,} · {line.note}")
        whole = st.toggle("Whole sentence", key=f"{key}_whole")
        if not in_target and st.button("Open in Review", key=f"{key}_open"):
            go_to("Review", sentence=match.number)
    return whole


def show_match(line: Line, others: Sequence[Match], key: str, *, whole: bool) -> None:
    """A long sentence is cut down to a phrase around the match, unless it is wanted `whole`."""
    tree, match = line.tree, line.match
    if tree is None:
        notice("This tree has changed since the search. Search again to see it as it is now.", "warning")
        return
    nodes = Draft(tree).nodes
    marked = [match.node] if match.node is not None else _covering(nodes, match)
    holders = [node for node in nodes[marked[0]].lineage() if node.children and node.end >= match.end]
    part, inside = (tree, range(len(nodes))) if whole else excerpt(tree, nodes, holders, _MOST_WORDS)
    marks = Marks()
    for number in marked:
        marks.mark_node(number - inside.start, _MATCH)
    for other in others:
        if other != match and other.node is not None and other.node in inside:
            marks.mark_node(other.node - inside.start, _OTHER)
    tree_view(part, key=f"{key}_tree", sentence=f"{match} {inside}", marks=marks)


def excerpt(
    tree: Tree, nodes: Sequence[Node], phrases: Sequence[Node], most_words: int
) -> tuple[Tree, range]:
    """The last of the nested `phrases` that is short enough, else the first, with the places of its nodes."""
    in_tree = [phrase for phrase in phrases if phrase.parent is not None] or [nodes[0]]
    top = next((each for each in reversed(in_tree) if each.end - each.start <= most_words), in_tree[0])
    first = nodes.index(top)
    return [*tree.nodes()][first], range(first, first + sum(1 for _ in top.nodes()))


def _covering(nodes: Sequence[Node], match: Match) -> list[int]:
    """The highest nodes that lie within the match's words."""

    def is_within(node: Node | None) -> bool:
        return bool(node and node.label and match.start <= node.start < node.end <= match.end)

    return [at for at, node in enumerate(nodes) if is_within(node) and not is_within(node.parent)]
