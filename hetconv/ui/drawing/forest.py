"""Phrase trees for LaTeX's forest package."""

import unicodedata

from hetconv.trees.phrase import Tree

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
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
        if node.word is None:
            depth += 1
            pending += [None, *reversed(node.children)]
        else:
            word = _content(node.word) if node.is_word else rf"\textit{{{_content(node.word)}}}"
            lines[-1] += f" [{{{word}}}]]"
    return "\n".join([r"\begin{forest}", *lines, r"\end{forest}", ""])
