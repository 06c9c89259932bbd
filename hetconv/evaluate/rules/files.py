"""Checks the trees of a file as it is read, and tells each violation by its line."""

from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.evaluate.rules.checking import Rule, RuleSet, Violation
from hetconv.evaluate.tgrep.patterns import TREES_AT_ONCE
from hetconv.formats.entry import Entry
from hetconv.trees.phrase import Tree

_QUOTED_WORDS = 6


class Breach(NamedTuple):
    file: str
    #: Where the tree starts.
    line: int
    rule: Rule
    #: Its label and its words.
    node: str

    def __str__(self) -> str:
        rule = self.rule
        return f"{self.file}:{self.line}: {rule.level}: {rule.message} [{rule.name}] {self.node}"


class FileChecker:
    def __init__(self, rules: RuleSet, name: str) -> None:
        self._rules, self._name = rules, name
        self._waiting: list[tuple[Entry, Tree]] = []
        self._found: list[Breach] = []

    def add(self, entry: Entry) -> None:
        if not isinstance(entry.content, Tree):
            raise HetconvError(
                f"{self._name}: rules are for phrase trees, and this file has dependency trees."
            )
        self._waiting.append((entry, entry.content))
        if len(self._waiting) == TREES_AT_ONCE:
            self.breaches()

    def breaches(self) -> list[Breach]:
        """Of all the trees so far."""
        found = self._rules.violations(tree for _, tree in self._waiting)
        for (entry, tree), own in zip(self._waiting, found, strict=True):
            file = entry.member or self._name
            self._found += [Breach(file, entry.line, one.rule, _described(tree, one)) for one in own]
        self._waiting = []
        return self._found


def _described(tree: Tree, violation: Violation) -> str:
    node = [*tree.nodes()][violation.node]
    words = node.words() or tuple(inner.word for inner in node.nodes() if inner.word)
    if len(words) > _QUOTED_WORDS:
        words = (*words[: _QUOTED_WORDS - 2], "…", words[-1])
    return f"{node.label} “{' '.join(words)}”".strip()
