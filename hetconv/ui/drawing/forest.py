"""Phrase trees for LaTeX's forest package."""

from itertools import count

from hetconv.trees.crossing import has_crossing
from hetconv.trees.indices import links
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.latex import environment, escape
from hetconv.ui.drawing.text import is_right_to_left
from hetconv.ui.drawing.tikz import format_tikz


def format_forest(tree: Tree) -> str:
    """A `forest` environment, one node per line. Braces keep forest from reading , = [ and ] in the text.

    Crossing branches are beyond forest. Trees of such schemes get a picture in TikZ, which forest loads.
    """
    if has_crossing(tree) or any(node.attributes.edge or node.attributes.secondary for node in tree.nodes()):
        return format_tikz(tree)
    if tree.wrapper == "" and len(tree.children) == 1:
        tree = tree.children[0]
    lines: list[str] = []
    curves, numbers = links(tree), count()
    linked = {number for link in curves for number in link}
    # None on the stack marks the end of a phrase.
    pending: list[Tree | None] = [tree]
    depth = 1
    while pending:
        node = pending.pop()
        if node is None:
            depth -= 1
            lines[-1] += "]"
            continue
        lines.append(f"{'  ' * depth}[{{{escape(node.label)}}}")
        number = next(numbers)
        name = f", name=n{number}" if number in linked else ""
        if node.word is None:
            lines[-1] += name
            depth += 1
            pending += [None, *reversed(node.children)]
        else:
            word = escape(node.word) if node.is_word else rf"\textit{{{escape(node.word)}}}"
            lines[-1] += f" [{{{word}}}{name}]]"
    for one, other in curves:
        # From below, as movement is drawn.
        side = "west" if other < one else "east"
        lines.append(rf"  \draw[->, dashed] (n{one}) to[out=south {side}, in=south {side}] (n{other});")
    if is_right_to_left(tree.words()):
        lines.insert(0, "  for tree={grow'=south}")
    return environment("forest", lines)
