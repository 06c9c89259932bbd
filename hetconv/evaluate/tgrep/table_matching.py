"""Matches a tgrep pattern against all rows of a `NodeTable` at once.

Unless a pattern binds labels, whether a node matches a part of it depends on that node alone. So each part
is one mask over the rows, and a relation turns the mask of its target into that of the nodes related to one.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial, reduce
from typing import NamedTuple

import numpy as np
from nltk import tgrep

from hetconv.evaluate.tgrep.conditions import Conditional
from hetconv.evaluate.tgrep.node_table import Mask, NodeTable, Rows, running_total

Test = Callable[[NodeTable], Mask]
_Relation = Callable[[NodeTable, Mask], Mask]

#: Labels, macros and tree positions.
_LEFT_TO_NLTK = re.compile(r"[=@]|N\($")
_STARTS_RELATION = re.compile(r"[!\[$%,.<>]")
_NUMBERED_CHILD = re.compile(r"([<>])(-?)(\d+)")
_SYNONYMS = {"<,": "<1", ">,": ">1", "<'": "<-1", "<-": "<-1", ">'": ">-1", ">-": ">-1", "<<1": "<<,"}
_UNTRIED = -1
#: nltk builds its whole grammar for each call.
_compiled = lru_cache(maxsize=256)(tgrep.tgrep_compile)


class TablePattern(NamedTuple):
    test: Test
    #: Plain names that every tree with a match has. A tree whose stored text lacks one need not be read.
    required: list[str]


def compile_for_tables(tokens: Sequence[str], conditionals: Mapping[str, Conditional]) -> TablePattern | None:
    """`tokens` are nltk's, of a pattern that it accepts. None if only nltk can match it."""
    if any(map(_LEFT_TO_NLTK.match, tokens)):
        return None
    try:
        return _Parser(tokens, conditionals).patterns()
    except NotImplementedError:
        return None


class _Parser:
    """By recursive descent, with a method for each rule of nltk's grammar."""

    def __init__(self, tokens: Sequence[str], conditionals: Mapping[str, Conditional]) -> None:
        self._conditionals = conditionals
        #: The next one is last.
        self._tokens = ["", *reversed(tokens)]
        self._required: list[str] = []

    def patterns(self) -> TablePattern:
        return TablePattern(self._any_of(self._expression, ";"), self._required)

    def _expression(self) -> Test:
        node = self._node()
        return _joined(np.logical_and, [node, self._alternatives()]) if self._is_relation(-1) else node

    def _node(self) -> Test:
        if self._takes("("):
            return self._closed(self._expression())
        self._takes("'")
        names = [self._tokens.pop()]
        while self._tokens[-1] == "|" and not self._is_relation(-2):
            self._takes("|")
            names.append(self._tokens.pop())
        if len(names) == 1 and (name := names[0].strip('"')).isalnum():
            self._required.append(name)
        tests = [self._conditional(name) for name in names if name in self._conditionals]
        if plain := [name for name in names if name not in self._conditionals]:
            tests.append(_NameTest(plain))
        return _joined(np.logical_or, tests)

    def _conditional(self, stand_in: str) -> Test:
        name, conditions = self._conditionals[stand_in]
        tests = [partial(NodeTable.meets, condition=condition) for condition in conditions]
        return _joined(np.logical_and, [_NameTest([name]), *tests])

    def _alternatives(self) -> Test:
        return self._any_of(self._conjunction, "|")

    def _any_of(self, rule: Callable[[], Test], separator: str) -> Test:
        before, tests = len(self._required), [rule()]
        while self._takes(separator):
            tests.append(rule())
            del self._required[before:]
        return _joined(np.logical_or, tests)

    def _conjunction(self) -> Test:
        tests = [self._relation()]
        while self._takes("&") or self._is_relation(-1):
            tests.append(self._relation())
        return _joined(np.logical_and, tests)

    def _relation(self) -> Test:
        if self._takes("!"):
            before, negated = len(self._required), self._relation()
            del self._required[before:]
            return lambda table: ~negated(table)
        if self._takes("["):
            return self._closed(self._alternatives())
        relation, target = _relation_of(self._tokens.pop()), self._node()
        return lambda table: relation(table, target(table))

    def _closed(self, test: Test) -> Test:
        self._tokens.pop()
        return test

    def _is_relation(self, place: int) -> bool:
        return bool(_STARTS_RELATION.match(self._tokens[place]))

    def _takes(self, token: str) -> bool:
        return self._tokens[-1] == token and bool(self._tokens.pop())


def _joined(operation: np.ufunc, tests: Sequence[Test]) -> Test:
    return lambda table: reduce(operation, (test(table) for test in tests))


class _NameTest:
    """Asks nltk once about each name, and remembers its answer."""

    def __init__(self, alternatives: Sequence[str]) -> None:
        self._matches = _compiled("\n|".join(alternatives))
        self._answers = np.zeros(0, np.int8)

    def __call__(self, table: NodeTable) -> Mask:
        names = table.names
        if missing := names.code_count - len(self._answers):
            self._answers = np.append(self._answers, np.full(missing, _UNTRIED, np.int8))
        answers = self._answers
        new = list(set(table.codes[answers[table.codes] == _UNTRIED].tolist()))
        answers[new] = [bool(self._matches(names.name(code))) for code in new]
        return answers[table.codes].view(np.bool_)


def _relation_of(operator: str) -> _Relation:
    operator = re.sub("^%", "$", _SYNONYMS.get(operator, operator))
    if numbered := _NUMBERED_CHILD.fullmatch(operator):
        direction, from_the_end, number = numbered.groups()

        def is_that_child(table: NodeTable) -> Mask:
            places = table.sister_count - table.place if from_the_end else table.place + 1
            return np.asarray(table.has_parent & (places == int(number)))

        return partial(_has_child if direction == "<" else _has_parent, is_that_child)
    if operator not in _RELATIONS:
        # A later nltk may know more.
        raise NotImplementedError(operator)
    return _RELATIONS[operator]


def _marked(places: Rows, size: int) -> Mask:
    mask = np.zeros(size, np.bool_)
    mask[places] = True
    return mask


def _has_child(counts: Test, table: NodeTable, targets: Mask) -> Mask:
    return _marked(table.parent[targets & counts(table)], len(targets))


def _has_parent(counts: Test, table: NodeTable, targets: Mask) -> Mask:
    return counts(table) & targets[table.parent]


def _is_child(table: NodeTable) -> Mask:
    return table.has_parent


def _is_only_child(table: NodeTable) -> Mask:
    return np.asarray(table.has_parent & (table.sister_count == 1))


def _has_descendant(table: NodeTable, targets: Mask) -> Mask:
    before = running_total(targets)
    return before[table.end] > before[1:]


def _has_ancestor(table: NodeTable, targets: Mask) -> Mask:
    return (
        running_total(targets)[:-1]
        > np.cumsum(np.bincount(table.end[targets], minlength=len(targets) + 1))[:-1]
    )


def _has_later(grouping: Callable[[NodeTable], Rows], table: NodeTable, targets: Mask) -> Mask:
    """Whether a later row of the node's group is a target."""
    groups = grouping(table)
    last = np.full(groups.max() + 1, -1)
    np.maximum.at(last, groups[targets], table.rows[targets])
    return last[groups] > table.rows


def _has_earlier(grouping: Callable[[NodeTable], Rows], table: NodeTable, targets: Mask) -> Mask:
    groups = grouping(table)
    first = np.full(groups.max() + 1, len(targets))
    np.minimum.at(first, groups[targets], table.rows[targets])
    return first[groups] < table.rows


def _left_edges(table: NodeTable) -> Rows:
    return table.gaps[0]


def _right_edges(table: NodeTable) -> Rows:
    return table.gaps[1]


def _unary_chains(table: NodeTable) -> Rows:
    return np.cumsum(~_is_only_child(table))


def _families(table: NodeTable) -> Rows:
    """A root is alone in its own."""
    return table.parent + table.has_parent


def _has_sister(table: NodeTable, targets: Mask) -> Mask:
    families = _families(table)
    return np.bincount(families[targets], minlength=len(targets))[families] > targets


def _neighbours(table: NodeTable) -> tuple[Rows, Rows]:
    """The left and the right one of each pair of adjacent sisters."""
    left = np.flatnonzero(table.end < table.end[table.parent])
    return left, table.end[left]


def _has_next_sister(table: NodeTable, targets: Mask) -> Mask:
    left, right = _neighbours(table)
    return _marked(left[targets[right]], len(targets))


def _has_previous_sister(table: NodeTable, targets: Mask) -> Mask:
    left, right = _neighbours(table)
    return _marked(right[targets[left]], len(targets))


def _is_just_before(table: NodeTable, targets: Mask) -> Mask:
    starts, ends = table.gaps
    return _marked(starts[targets], ends.max() + 1)[ends]


def _is_just_after(table: NodeTable, targets: Mask) -> Mask:
    starts, ends = table.gaps
    return _marked(ends[targets], ends.max() + 1)[starts]


def _is_before(table: NodeTable, targets: Mask) -> Mask:
    starts, ends = table.gaps
    last = np.full(len(table.bounds), -1)
    np.maximum.at(last, table.tree[targets], starts[targets])
    return last[table.tree] >= ends


def _is_after(table: NodeTable, targets: Mask) -> Mask:
    starts, ends = table.gaps
    first = np.full(len(table.bounds), ends.max() + 1)
    np.minimum.at(first, table.tree[targets], ends[targets])
    return first[table.tree] <= starts


_RELATIONS: dict[str, _Relation] = {
    "<": partial(_has_child, _is_child),
    ">": partial(_has_parent, _is_child),
    "<:": partial(_has_child, _is_only_child),
    ">:": partial(_has_parent, _is_only_child),
    "<<": _has_descendant,
    ">>": _has_ancestor,
    "<<,": partial(_has_later, _left_edges),
    ">>,": partial(_has_earlier, _left_edges),
    "<<'": partial(_has_later, _right_edges),
    ">>'": partial(_has_earlier, _right_edges),
    "<<:": partial(_has_later, _unary_chains),
    ">>:": partial(_has_earlier, _unary_chains),
    "$": _has_sister,
    "$.": _has_next_sister,
    "$,": _has_previous_sister,
    "$..": partial(_has_later, _families),
    "$,,": partial(_has_earlier, _families),
    ".": _is_just_before,
    ",": _is_just_after,
    "..": _is_before,
    ",,": _is_after,
}
