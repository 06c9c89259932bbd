"""Groups the lines of a bracket file into trees, so that a fault in one tree spares the others."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain
from typing import NamedTuple

from hetconv.trees.labels import WRAPPER_LABELS

_LABEL = re.compile(r"\s*\(\s*([^\s()]*)")
#: Markup, the Penn Treebank's banner, and the comments of common tools.
_NOT_TREE = re.compile(r"<|\*x\*|#|%|;|//")
_COMMENT_START = re.compile(r"^/(~?)\*", re.MULTILINE)
_MARKUP_BESIDE_TREE = re.compile(r"^(?:<[^<>()\n]*>[ \t]*)+(?=\([^()\n]*\()|(?<=\))[ \t]*(?:</\w+>)+$", re.M)
_MARKUP_ID = re.compile(r"\s*<S\s+ID\s*=\s*[\"']?([^\s\"'>]+)", re.IGNORECASE)
#: How many indented lines after a tree are searched for a closing bracket too many.
_LONGEST_TAIL = 200
#: After this many lines, a tree or a comment that is still open is taken never to close.
_LONGEST_WAIT = 30_000


class Group(NamedTuple):
    """A run of lines that holds a tree, or several that share lines."""

    line: int
    id: str
    text: str
    #: The comments and markup since the group before and, for the last group, after it.
    before: str = ""
    after: str = ""


def group_lines(chunks: Iterable[str]) -> Iterator[Group]:
    """Only the lines of a tree that may yet go on are held back."""
    held: list[str] = []
    first_line, tree_id, in_banner, wanted = 1, "", True, 0
    comments: dict[int, str] = {}
    between, last = list[str](), None
    for chunk in chain(_without_comments(chunks, comments), [None]):
        if chunk is not None:
            held += chunk.split("\n")[:-1]
            if len(held) < wanted:
                continue
        layout = _Layout([_MARKUP_BESIDE_TREE.sub("", line) if "<" in line else line for line in held])
        start = 0
        while start < len(held):
            if marked := _MARKUP_ID.match(held[start]):
                tree_id = marked[1]
            if comments and first_line + start in comments:
                between.append(comments.pop(first_line + start))
            line = layout.lines[start].strip()
            is_banner = in_banner and not line.startswith("(") and "))" not in line
            if not line or is_banner or _NOT_TREE.match(line):
                between += [held[start]] * bool(line)
                start += 1
                continue
            end, is_settled = layout.group_end(start)
            if not is_settled and chunk is not None and len(held) - start < _LONGEST_WAIT:
                break
            if last:
                yield last
            beside = (
                _MARKUP_BESIDE_TREE.findall("\n".join(held[start:end]))
                if "<" in held[start] + held[end - 1]
                else []
            )
            between += (
                [comments.pop(at) for at in range(first_line + start, first_line + end) if at in comments]
                if comments
                else []
            )
            between += [markup for markup in beside if not markup.lstrip().startswith("</")]
            last = Group(first_line + start, tree_id, "\n".join(layout.lines[start:end]), _joined(between))
            between = [markup for markup in beside if markup.lstrip().startswith("</")]
            start, tree_id, in_banner = end, "", False
        # Waiting for twice as much keeps the time linear, however many trees are unclosed.
        held, first_line, wanted = held[start:], first_line + start, 2 * (len(held) - start)
    if last:
        yield last._replace(after=_joined(between))


def _joined(lines: list[str]) -> str:
    return "\n".join(lines) + "\n" if lines else ""


def _without_comments(chunks: Iterable[str], comments: dict[int, str]) -> Iterator[str]:
    """The text with only the line ends of each /* */ and /~* *~/. Those go to `comments`, by their lines."""
    rest, line = "", 1
    for chunk in chain(chunks, [None]):
        text, rest = rest + (chunk or ""), ""
        parts: list[str] = []
        position, never_closed = 0, set()
        for opening in _COMMENT_START.finditer(text):
            closer = f"*{opening[1]}/"
            if opening.start() < position or closer in never_closed:
                continue
            end = text.find(closer, opening.end())
            if end >= 0:
                parts += text[position : opening.start()], "\n" * text.count("\n", opening.start(), end)
                line += parts[-2].count("\n")
                position = end + len(closer)
                comments[line] = text[opening.start() : position]
                line += len(parts[-1])
            elif chunk is not None and text.count("\n", opening.start()) < _LONGEST_WAIT:
                text, rest = text[: opening.start()], text[opening.start() :]
                break
            else:
                never_closed.add(closer)
        line += text.count("\n", position)
        yield "".join(parts) + text[position:]


class _Layout:
    """Finds where trees end: by their brackets if those balance, else by indentation and root labels."""

    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        #: How many brackets are open before each line, and after the last.
        self.depth = list(accumulate((line.count("(") - line.count(")") for line in lines), initial=0))
        self.lowest_from = list(accumulate(reversed(self.depth), min))[::-1]

    def group_end(self, start: int) -> tuple[int, bool]:
        """The line after the group, and whether lines that are still to come could not change it."""
        end = self._closing(start)
        if end is None:
            return self._next_tree(start), False
        # After one ")" too many, the rest of an indented tree would pass for trees of their own.
        tail = end
        while tail < len(self.lines) and self._indent(tail) > self._indent(start):
            tail += 1
            if self.depth[tail] < self.depth[start]:
                end = tail
            elif tail - end > _LONGEST_TAIL:
                break
        return end, tail < len(self.lines)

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
                if self.lines[index].lstrip().startswith(("<", "#")):
                    return index
            elif not unindented or label == root or label in WRAPPER_LABELS:
                return index
        return len(self.lines)
