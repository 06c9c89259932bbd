"""Reads Penn brackets. Lines are first grouped into trees, so that a fault in one spares the others."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate

from hetconv.errors import Problem
from hetconv.formats.entry import Entry
from hetconv.formats.historical import adapt_if_historical
from hetconv.trees.labels import WRAPPER_LABELS
from hetconv.trees.phrase import Tree

# Only ASCII spaces part tokens: other tools leave no-break and ideographic spaces in words.
_TOKEN = re.compile(
    r"(?P<close>\))|\(\s*(?P<label>[^\s()]*)(?:\s+(?P<word>[^\s()]+)\s*\))?|(?P<text>[^\s()]+)", re.ASCII
)
_LABEL = re.compile(r"\s*\(\s*([^\s()]*)")
#: Markup, the Penn Treebank's banner, and the comments of common tools.
_NOT_TREE = re.compile(r"<|\*x\*|#|%|;|//")
_BLOCK_COMMENT = re.compile(r"^/(~?)\*(?s:.*?)\*\1/", re.MULTILINE)
_MARKUP_BESIDE_TREE = re.compile(r"^(?:<[^<>()\n]*>[ \t]*)+(?=\([^()\n]*\()|(?<=\))[ \t]*(?:</\w+>)+$", re.M)
_MARKUP_ID = re.compile(r"\s*<S\s+ID\s*=\s*[\"']?([^\s\"'>]+)", re.IGNORECASE)
_ESCAPE = re.compile("-[LR]RB-")
#: How many indented lines after a tree are searched for a closing bracket too many.
_LONGEST_TAIL = 200


def scan_brackets(text: str, name: str, *, single: bool = False) -> Iterator[Entry | Problem]:
    """The trees and problems of a file. With `single`, the text is meant as one tree, however laid out."""
    found: list[Entry | Problem] = []
    if single:
        found += _parse(text, name, 1, "")
    else:
        with _collector_paused():
            for line, tree_id, group in _group_lines(text):
                found += _parse(group, name, line, tree_id)
    for item in adapt_if_historical(found, text):
        if isinstance(item, Entry) and isinstance(item.content, Tree) and not _has_word(item.content):
            yield Problem(name, item.line, "the tree has only empty elements and no words")
        else:
            yield item


def unescape_word(word: str) -> str:
    return _ESCAPE.sub(lambda escape: "(" if escape[0] == "-LRB-" else ")", word)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Trees hold no cycles, and searching them for some again and again doubles the time to read them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _has_word(tree: Tree) -> bool:
    return any(node.is_word for node in tree.nodes())


def _group_lines(text: str) -> Iterator[tuple[int, str, str]]:
    """Each run of lines that holds a tree (or several that share lines), with its line number and id."""
    text = _BLOCK_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    original = text.split("\n")
    layout = _Layout(_MARKUP_BESIDE_TREE.sub("", text).split("\n") if "<" in text else original)
    start, tree_id, in_banner = 0, "", True
    while start < len(original):
        if marked := _MARKUP_ID.match(original[start]):
            tree_id = marked[1]
        line = layout.lines[start].strip()
        is_banner = in_banner and not line.startswith("(") and "))" not in line
        if not line or is_banner or _NOT_TREE.match(line):
            start += 1
            continue
        end = layout.group_end(start)
        yield start + 1, tree_id, "\n".join(layout.lines[start:end])
        start, tree_id, in_banner = end, "", False


class _Layout:
    """Finds where trees end: by their brackets if those balance, else by indentation and root labels."""

    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        #: How many brackets are open before each line, and after the last.
        self.depth = list(accumulate((line.count("(") - line.count(")") for line in lines), initial=0))
        self.lowest_from = list(accumulate(reversed(self.depth), min))[::-1]

    def group_end(self, start: int) -> int:
        end = self._closing(start)
        if end is None:
            return self._next_tree(start)
        # After one ")" too many, the rest of an indented tree would pass for trees of their own.
        tail = end
        while tail < len(self.lines) and self._indent(tail) > self._indent(start):
            tail += 1
            if self.depth[tail] < self.depth[start]:
                end = tail
            elif tail - end > _LONGEST_TAIL:
                break
        return end

    def _indent(self, index: int) -> int:
        line = self.lines[index]
        return len(line) - len(line.lstrip())

    def _label(self, index: int) -> str | None:
        opening = _LABEL.match(self.lines[index])
        return opening[1] if opening else None

    def _closing(self, start: int) -> int | None:
        """The line after the one that closes the tree. None if only a later tree's spare bracket would."""
        if self.lowest_from[start + 1] > self.depth[start]:
            return None
        root, indent = self._label(start), self._indent(start)
        flush_labels = []
        end = start + 1
        while self.depth[end] > self.depth[start]:
            if self._indent(end) <= indent and (label := self._label(end)) is not None:
                if label == root and label in WRAPPER_LABELS:
                    return None
                flush_labels.append(label)
            end += 1
        return None if len(flush_labels) > 1 and set(flush_labels) == {root} else end

    def _next_tree(self, start: int) -> int:
        """Where to go on after a tree that is not closed."""
        root, indent = self._label(start), self._indent(start)
        # Without indentation, any line could start a tree. Only the same root label is a sign of one.
        following = min(start + 1, len(self.lines) - 1)
        unindented = ")" not in self.lines[start] and self._indent(following) <= indent
        for index in range(start + 1, len(self.lines)):
            if self._indent(index) > indent:
                continue
            label = self._label(index)
            if label is None:
                if self.lines[index].lstrip().startswith("<"):
                    return index
            elif not unindented or label == root or label in WRAPPER_LABELS:
                return index
        return len(self.lines)


def _parse(text: str, name: str, first_line: int, tree_id: str) -> list[Entry | Problem]:
    """The trees in a group of lines. The first fault ends the group."""
    found: list[Entry | Problem] = []
    ancestors: list[tuple[str, list[Tree]]] = []
    children: list[Tree] = []
    line, tree_start, label = first_line, 0, ""
    for token in _TOKEN.finditer(text):
        close, opened, word, stray = token.groups()
        if opened is not None:
            if not ancestors:
                line += text.count("\n", tree_start, token.start())
                tree_start = token.start()
            if word is None:
                ancestors.append((label, children))
                label, children = opened, []
                continue
            node = Tree(opened, (), unescape_word(word) if "RB-" in word else word)
        elif close and children:
            node = Tree(label, tuple(children))
            label, children = ancestors.pop()
        elif stray and stray.isspace():
            continue
        else:
            if not ancestors and text.count(")") > text.count("("):
                # The brackets that were taken for whole trees are parts of the faulty one.
                first = found[0].line if found else first_line
                return [Problem(name, first, _imbalance(text))]
            if ancestors and text[token.end() :].isspace() and text.count("(") > text.count(")"):
                break
            here = line + text.count("\n", tree_start, token.start())
            return [*found, Problem(name, here, _fault(stray, label if ancestors else None))]
        if ancestors:
            children.append(node)
        else:
            found.append(Entry(node, line, "" if found else tree_id))
    if ancestors:
        found.append(Problem(name, line, _imbalance(text)))
    return found


def _imbalance(text: str) -> str:
    missing = text.count("(") - text.count(")")
    brackets = f"{abs(missing)} closing bracket{'' if abs(missing) == 1 else 's'}"
    return (
        f"the tree is not closed: {brackets} missing" if missing > 0 else f"the tree has {brackets} too many"
    )


def _fault(stray: str | None, label: str | None) -> str:
    """What is wrong with stray text, or a closing bracket, inside the phrase `label` or outside any."""
    if stray is not None and label is None:
        return f"the text {stray[:40]!r} is outside any tree"
    if stray is not None:
        return (
            f"{stray[:40]!r} is out of place in ({label} ...): write each word as (TAG word), "
            "and a bracket in a word as -LRB- or -RRB-"
        )
    if label is None:
        return "a closing bracket has no opening one"
    if label:
        return f"({label}) is empty: a phrase needs children, and a word needs a tag"
    return "empty brackets, as a parser writes for a sentence that it failed on"
