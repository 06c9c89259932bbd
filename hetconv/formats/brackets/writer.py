"""Penn brackets: writing trees, and reading one that a user typed."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from hetconv.errors import FormatError, Problem
from hetconv.formats.brackets.dialect import escape
from hetconv.formats.brackets.reader import scan_typed_tree
from hetconv.formats.files.source import MemoryFile, read_chunks
from hetconv.trees.crossing import without_crossing
from hetconv.trees.phrase import Tree

_INDENT = "  "


def parse_tree(text: str) -> Tree:
    """The one tree in `text`. Raises FormatError."""
    name = "tree"
    clean_text = "".join(read_chunks(MemoryFile(name, text.encode("utf-8-sig", "replace"))))
    found = list(scan_typed_tree(clean_text, name))
    if problems := [problem for problem in found if isinstance(problem, Problem)]:
        raise FormatError(problems)
    if len(found) > 1:
        raise FormatError([Problem(name, found[1].line, f"expected one tree but found {len(found)}")])
    if not found or isinstance(found[0], Problem) or not isinstance(found[0].content, Tree):
        raise FormatError([Problem(name, 0, "there is no tree; write one like (NP (DT a) (NN tree))")])
    return found[0].content


def format_tree(tree: Tree, *, pretty: bool = False) -> str:
    """The tree on one line, or indented over several. Each word stays one token for any reader.

    Crossing branches are raised, so that the words keep their order.
    """
    tree = without_crossing(tree)
    return _format_indented(tree, _leaf) if pretty else _format_line(tree, _leaf)


def format_spelt(tree: Tree, *, pretty: bool) -> str:
    """Like `format_tree`, for a tree in which each leaf's word is the leaf's whole text."""
    return (_format_indented if pretty else _format_line)(tree, lambda _, text: f" {text}")


def _format_line(tree: Tree, leaf: Callable[[str, str], str]) -> str:
    parts: list[str] = []
    add = parts.append
    pending: list[Iterator[Tree]] = []
    siblings = iter((tree,))
    while True:
        for node in siblings:
            word = node.word
            if word is None:
                add(_opening(node.label))
                pending.append(siblings)
                siblings = iter(node.children)
                break
            add(leaf(node.label, word))
        else:
            if not pending:
                return "".join(parts)[1:]
            add(")")
            siblings = pending.pop()


def format_brackets(
    words: Sequence[str], tags: Sequence[str], brackets: Sequence[tuple[int, int, str]], wrapper: str | None
) -> str:
    """`format_tree(build_tree(...))`, several times faster for never building the tree."""
    parts = list(map(_leaf, tags, words))
    for start, end, label in reversed(brackets):
        parts[start] = _opening(label) + parts[start]
        parts[end - 1] += ")"
    text = "".join(parts)
    return text[1:] if wrapper is None else f"{_opening(wrapper)[1:]}{text})"


@lru_cache(maxsize=1 << 12)
def _opening(label: str) -> str:
    return f" ({escape(label)}"


@lru_cache(maxsize=1 << 16)
def _leaf(tag: str, word: str) -> str:
    # nltk takes "\)" for an escaped bracket.
    gap = " " if word.endswith("\\") else ""
    return f" ({escape(tag) or '_'} {escape(word) or '_'}{gap})"


def _format_indented(tree: Tree, leaf: Callable[[str, str], str]) -> str:
    """A phrase of only words takes one line. In any other, each child starts a line."""
    parts: list[str] = []
    pending: list[tuple[Tree, int] | None] = [(tree, 0)]
    while pending:
        step = pending.pop()
        if step is None:
            parts.append(")")
            continue
        node, depth = step
        parts.append("\n" + _INDENT * depth)
        if all(child.is_leaf for child in node.children):
            parts.append(_format_line(node, leaf))
        else:
            parts.append(_opening(node.label)[1:])
            pending.append(None)
            pending.extend((child, depth + 1) for child in reversed(node.children))
    return "".join(parts)[1:]
