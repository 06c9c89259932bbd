"""Finds where trees break a team's rules."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from hetconv.evaluate.tgrep.node_table import Names, NodeTable
from hetconv.evaluate.tgrep.patterns import TREES_AT_ONCE, Pattern, PatternError
from hetconv.trees.codec import pack_tree
from hetconv.trees.phrase import Tree

LEVELS = ERROR, WARNING = "error", "warning"

#: Patterns remember their answers for each name, and all share the numbers of the names.
_NAMES = {categories_only: Names(categories_only) for categories_only in (False, True)}
_MATCHING = threading.RLock()


@dataclass(frozen=True)
class Rule:
    name: str
    #: In tgrep. Each node that it matches breaks the rule.
    pattern: str
    message: str
    level: str = ERROR
    #: Whether NP in the pattern stands for NP-SBJ-1 too.
    categories_only: bool = False


class Violation(NamedTuple):
    rule: Rule
    #: Its place in `Tree.nodes()`, and the words from its first to its last.
    node: int
    start: int
    end: int


@lru_cache(maxsize=1024)
def compiled(pattern: str, categories_only: bool) -> Pattern:
    """Raises PatternError."""
    with _MATCHING:
        return Pattern(pattern, categories_only)


@dataclass(frozen=True)
class RuleSet:
    rules: tuple[Rule, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "rules", tuple(self.rules))

    def __bool__(self) -> bool:
        return bool(self.rules)

    def violations(self, trees: Iterable[Tree]) -> list[list[Violation]]:
        """For each tree, in the order of its nodes. Many trees at once are much quicker than one by one."""
        return self.violations_of_packed(list(map(pack_tree, trees)))

    def gravities(self, trees: Iterable[Tree]) -> list[tuple[int, int]]:
        """Each tree's numbers of errors and of warnings, to sort it by."""
        levels = ([violation.rule.level for violation in own] for own in self.violations(trees))
        return [(own.count(ERROR), own.count(WARNING)) for own in levels]

    def violations_of_packed(self, packed: Sequence[str]) -> list[list[Violation]]:
        found: list[list[Violation]] = [[] for _ in packed]
        for first in range(0, len(packed), TREES_AT_ONCE):
            batch, tables = packed[first : first + TREES_AT_ONCE], dict[bool, NodeTable]()
            for rule in self.rules:
                # An editor's one tree must not wait for a whole treebank, so each rule takes its own turn.
                with _MATCHING, _naming(rule):
                    if (kind := rule.categories_only) not in tables:
                        tables[kind] = NodeTable(batch, _NAMES[kind])
                    matches = compiled(rule.pattern, kind).find(batch, tables[kind])
                for number, own in enumerate(matches, first):
                    if own:
                        found[number] += [Violation(rule, one.node, one.start, one.end) for one in own]
        return [sorted(own, key=lambda violation: violation.node) for own in found]


@contextmanager
def _naming(rule: Rule) -> Iterator[None]:
    try:
        yield
    except PatternError as error:
        raise PatternError(f"Rule “{rule.name}”: {error}") from None
