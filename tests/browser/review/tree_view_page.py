"""A page with known trees, for testing the tree view without a converter."""

import streamlit as st

from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import build_tree
from hetconv.ui.drawing.marks import review_marks
from hetconv.ui.shell.page import set_up_page
from hetconv.ui.tree_view.component import tree_view


def chain(words):
    """Pairs of words, of which the last is doubtful."""
    pairs = [(start, start + 2, "NP") for start in range(0, len(words), 2)]
    tree = build_tree(words, ["X"] * len(words), [(0, len(words), "S"), *pairs])
    return tree, tuple(range(len(words))), (1,) * len(pairs) + (0.5,)


EXAMPLES = {
    "short": (
        parse_tree("( (S (NP (D The) (N cat)) (VP (V ate) (NP (N figs) (A very)) (A slowly))) )"),
        (2, 3, 0, 3, 6, 3),
        (1, 0.6, 1, 1),
    ),
    "long": chain([f"word{number}" for number in range(60)]),
    "hebrew": chain(["חתול"] * 60),
    "markup": chain(["<img/src=x/onerror=alert(1)>", "**$x$**", "&amp;", "\x0b"]),
}

set_up_page("Tree view")
name = st.query_params["example"]
tree, heads, confidence = EXAMPLES[name]
source = DependencyTree(words=tree.words(), heads=heads, relations=("dep",) * len(heads))
st.session_state.runs = st.session_state.get("runs", 0) + 1
with st.container(horizontal=True):
    marked = not st.checkbox("No marks")
    st.text(f"Run {st.session_state.runs}")
tree_view(
    tree, source, key="view", sentence=name, marks=review_marks(tree, source, confidence) if marked else None
)
