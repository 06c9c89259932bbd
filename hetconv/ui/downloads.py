"""One sentence's trees as files."""

import streamlit as st

from hetconv.formats.brackets import format_tree
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.forest import format_forest
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.svg import render_svg


def download_menu(tree: Tree, source: DependencyTree, name: str) -> None:
    """Each file is made only when it is asked for."""
    offers = (
        ("Phrase tree as SVG", ".svg", lambda: render_svg(lay_out(tree), standalone=True)),
        ("Source tree as SVG", "-source.svg", lambda: render_svg(lay_out(None, source), standalone=True)),
        ("Both trees as SVG", "-both.svg", lambda: render_svg(lay_out(tree, source), standalone=True)),
        ("LaTeX forest", ".tex", lambda: format_forest(tree)),
        ("Brackets", ".mrg", lambda: format_tree(tree) + "\n"),
    )
    with st.popover("Download", icon=":material/download:"), st.container(gap=None):
        for label, suffix, make in offers:
            st.download_button(label, make, name + suffix, on_click="ignore", type="tertiary")
