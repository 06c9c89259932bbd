"""One sentence's trees as files."""

import io
from collections.abc import Callable
from typing import NamedTuple

from hetconv.evaluate.word_sets import is_graph
from hetconv.formats.format import PHRASES
from hetconv.formats.write import tree_writer
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.forest import format_forest
from hetconv.ui.drawing.layout import lay_out
from hetconv.ui.drawing.svg import render_svg
from hetconv.workspace.project_kind import ProjectKind


class Download(NamedTuple):
    suffix: str
    make: Callable[[Tree, DependencyTree], str]
    draws_arcs: bool = False


def _svg(tree: Tree | None, source: DependencyTree | None) -> str:
    return render_svg(lay_out(tree, source), standalone=True)


def _brackets(tree: Tree) -> str:
    """A download has no other place to say that the tree was changed than a comment."""
    writer = tree_writer(PHRASES, io.StringIO())
    text = writer.text(tree)
    return f"# {writer.warning()}\n{text}" if writer.losses and is_graph(tree) else text


DOWNLOADS = {
    "Phrase tree as SVG": Download(".svg", lambda tree, _: _svg(tree, None)),
    "Source tree as SVG": Download("-source.svg", lambda _, source: _svg(None, source), True),
    "Both trees as SVG": Download("-both.svg", _svg, True),
    "LaTeX": Download(".tex", lambda tree, _: format_forest(tree)),
    "Brackets": Download(".mrg", lambda tree, _: _brackets(tree)),
}


def offered_downloads(kind: ProjectKind) -> dict[str, Download]:
    return {label: one for label, one in DOWNLOADS.items() if kind.has_dependencies or not one.draws_arcs}
