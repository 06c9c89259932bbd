"""Matches tgrep patterns with nltk. A pattern may take any time, so only a search's own process calls this.

nltk evaluates no code from a pattern, but its trees recurse, compare by content, and hold words as bare
strings that have no parent. So its predicates are given `_Node`s instead.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import nltk
from nltk import tgrep
from pyparsing import ParseBaseException

from hetconv.errors import HetconvError
from hetconv.formats.files.source import compose_accents
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree
from hetconv.trees.words import unescaped

# nltk lowers the case of the whole expression, which turns \S into \s.
_SPOILT_BY_LOWERING = re.compile(r"i@/(?:[^/\\]|\\[^A-Z])*\\[A-Z]")
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"|/(?:[^/\\]|\\.)*/')
_DOUBLE_QUOTES = ("``", "''", "“", "”", "„", "«", "»")
#: These tags are exported as -LRB- and -RRB-.
_BRACKET_TAGS = ("(", ")")


class PatternError(HetconvError):
    """The message says what is wrong with the pattern."""


class Found(NamedTuple):
    start: int
    end: int
    node: int
    is_word: bool


class Pattern:
    def __init__(self, text: str, categories_only: bool = False) -> None:
        self._categories_only = categories_only
        if _SPOILT_BY_LOWERING.search(text):
            raise PatternError("i@/…/ cannot hold escapes such as \\S or \\W. Write /(?i)…/ instead.")
        try:
            # nltk still calls pyparsing by its old names.
            with warnings.catch_warnings(action="ignore"):
                self._matches = tgrep.tgrep_compile(compose_accents(text))
        except ParseBaseException as error:
            raise PatternError(_explain(text, error.loc)) from None
        except RecursionError:
            raise PatternError("The pattern is too long or nested too deeply. Simplify it.") from None
        except (tgrep.TgrepException, ValueError, re.error) as error:
            raise PatternError(_reworded(error)) from None

    def find(self, tree: Tree) -> list[Found]:
        """Parents before children. A leaf is found once, even if both its tag and its word match."""
        found: dict[int, Found] = {}
        matches = self._matches
        try:
            for node in [node for node in _nodes(tree, self._categories_only) if matches(node)]:
                found.setdefault(node.number, Found(node.start, node.end, node.number, not node))
        except tgrep.TgrepException as error:
            raise PatternError(_reworded(error)) from None
        except RecursionError:
            raise PatternError("A macro of the pattern uses itself too many times over.") from None
        except TimeoutError:
            raise PatternError("A regular expression of the pattern takes too long. Simplify it.") from None
        return [*found.values()]


class _Spelt(str):
    """A word or tag that a pattern may spell in other ways. Regular expressions see the plain one."""

    others: tuple[str, ...]
    __hash__ = str.__hash__

    @classmethod
    def of(cls, plain: str, *others: str) -> _Spelt:
        name = cls(plain)
        name.others = others
        return name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, str) and (other in self.others or str.__eq__(self, unescaped(other)))

    # nltk applies these two for i@.
    def __str__(self) -> str:
        return self

    def lower(self) -> _Spelt:
        return _Spelt.of(str.lower(self), *map(str.lower, self.others))


@lru_cache(maxsize=1 << 16)
def _word(word: str) -> str:
    plain = unescaped(word)
    if word in _DOUBLE_QUOTES:
        return _Spelt.of(word, '"')
    return word if set(plain).isdisjoint("()[]{}/*") else _Spelt.of(plain, word)


class _Position(tuple[int, ...]):
    """A path from a node, which knows where it leads."""

    node: _Node


class _Node(nltk.Tree):  # type: ignore[misc]
    """What tgrep asks of a ParentedTree. A word is a node without children, under its tag."""

    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__

    def __init__(self, label: str, parent: _Node | None, number: int, start: int) -> None:
        self._label, self._parent = label, parent
        self.number, self.start, self.end = number, start, start
        self._place = 0
        if parent is not None:
            self._place = len(parent)
            parent.append(self)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, _Position):
            return index.node
        if isinstance(index, int | slice):
            return list.__getitem__(self, index)
        node = self
        for place in index:
            node = list.__getitem__(node, place)
        return node

    def parent(self) -> _Node | None:
        return self._parent

    def parent_index(self) -> int:
        return self._place

    def left_sibling(self) -> Any:
        return self._parent[self._place - 1] if self._parent and self._place else None

    def right_sibling(self) -> Any:
        return self._parent[self._place + 1] if self._parent and self._place + 1 < len(self._parent) else None

    def root(self) -> _Node:
        return [*self._lineage()][-1]

    def treeposition(self) -> tuple[int, ...]:
        return tuple(node._place for node in self._lineage())[-2::-1]

    def treepositions(self) -> list[_Position]:
        positions = []
        pending: list[tuple[_Node, tuple[int, ...]]] = [(self, ())]
        while pending:
            node, path = pending.pop()
            positions.append(position := _Position(path))
            position.node = node
            pending += [(child, (*path, child._place)) for child in reversed(node)]
        return positions

    def _lineage(self) -> Iterator[_Node]:
        node: _Node | None = self
        while node is not None:
            yield node
            node = node._parent


def _nodes(tree: Tree, categories_only: bool) -> list[_Node]:
    nodes: list[_Node] = []
    number = position = 0
    pending: list[tuple[Tree, _Node | None]] = [(tree, None)]
    while pending:
        original, parent = pending.pop()
        label = original.label
        if categories_only and original.word is None:
            label = parse_label(label).category
        elif label in _BRACKET_TAGS:
            label = _Spelt.of(label)
        nodes.append(node := _Node(label, parent, number, position))
        if original.word is None:
            pending += [(child, node) for child in reversed(original.children)]
        else:
            nodes.append(word := _Node(_word(original.word), node, number, position))
            position = word.end = position + original.is_word
        number += 1
    for node in reversed(nodes):
        if node._parent is not None and node._parent.end < node.end:
            node._parent.end = node.end
    return nodes


def _explain(text: str, place: int) -> str:
    rest, bare = text[place:].strip(), _QUOTED.sub("", text)
    where = f"from character {len(text.rstrip()) - len(rest) + 1} on: “{rest}”" if rest else "at its end"
    if bare.count("(") != bare.count(")") or bare.count("[") != bare.count("]"):
        hint = "Its brackets do not pair up."
    elif '"' in bare:
        hint = "A quotation mark is not closed."
    elif re.search(r"(^|[\s(|@])/", bare):
        hint = "A regular expression needs a / at each end."
    elif re.search(r"\w[$.'](\s|\)|$)|[<>] +[$.,:;#](\s|\)|$)", bare):
        hint = 'Put a label or word with punctuation in quotation marks, as in "PRP$" or ",".'
    elif re.search(r"[<>$.,&|!]$", bare.strip()):
        hint = "A relation needs a node after it, as in NP < PP."
    else:
        hint = "A pattern is a node and its relations to others, as in NP < DT !< PP."
    return f"The pattern cannot be read {where}. {hint}"


def _reworded(error: Exception) -> str:
    if isinstance(error, re.error) or "/regex/" in str(error):
        return f"A regular expression of the pattern is not valid: {str(error).rpartition(': ')[2]}."
    return f"The pattern cannot be used: {str(error).rstrip('.')}."
