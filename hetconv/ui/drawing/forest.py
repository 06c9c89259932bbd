"""Phrase trees for LaTeX's forest package."""

import unicodedata
from itertools import count

from hetconv.trees.indices import links
from hetconv.trees.phrase import Tree
from hetconv.ui.drawing.text import is_right_to_left

_NEEDS_UNICODE = r"% Needs XeLaTeX, \usepackage{fontspec}, and \setmainfont with a font for these letters."
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # The default font encoding has a straight quotation mark only in its typewriter font.
        '"': r"\texttt{\char34}",
    }
)


def _content(text: str) -> str:
    printable = "".join(" " if unicodedata.category(each) in ("Cc", "Cs") else each for each in text)
    # TeX would join two hyphens into a dash.
    return printable.translate(_ESCAPES).replace("--", "-{}-").replace("--", "-{}-")


def format_forest(tree: Tree) -> str:
    """A `forest` environment, one node per line. Braces keep forest from reading , = [ and ] in the text."""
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
        lines.append(f"{'  ' * depth}[{{{_content(node.label)}}}")
        number = next(numbers)
        name = f", name=n{number}" if number in linked else ""
        if node.word is None:
            lines[-1] += name
            depth += 1
            pending += [None, *reversed(node.children)]
        else:
            word = _content(node.word) if node.is_word else rf"\textit{{{_content(node.word)}}}"
            lines[-1] += f" [{{{word}}}{name}]]"
    for one, other in curves:
        # From below, as movement is drawn.
        side = "west" if other < one else "east"
        lines.append(rf"  \draw[->, dashed] (n{one}) to[out=south {side}, in=south {side}] (n{other});")
    if is_right_to_left(tree.words()):
        lines.insert(0, "  for tree={grow'=south}")
    needs = [] if all(map(str.isascii, lines)) else [_NEEDS_UNICODE]
    return "\n".join([*needs, r"\begin{forest}", *lines, r"\end{forest}", ""])
