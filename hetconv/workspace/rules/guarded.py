"""Rules that a server can use like any others, since a slow pattern ends in an error."""

from collections.abc import Sequence
from dataclasses import dataclass

from hetconv.evaluate.rules.checking import RuleSet, Violation
from hetconv.workspace.rules.checker import FOR_EDITS, FOR_TREEBANKS, Checker

#: Far more than sound rules need, even on a busy machine.
_SECONDS, _SECONDS_A_TREE = 2.0, 0.02
#: An editor's alternatives are fewer than this.
_FEW_TREES = 100


@dataclass(frozen=True)
class GuardedRules(RuleSet):
    #: None to choose by the number of trees.
    checker: Checker | None = None

    def violations_of_packed(self, packed: Sequence[str]) -> list[list[Violation]]:
        """Raises TooSlow."""
        if not self.rules or not packed:
            return [[] for _ in packed]
        checker = self.checker or (FOR_EDITS if len(packed) <= _FEW_TREES else FOR_TREEBANKS)
        seconds = _SECONDS + _SECONDS_A_TREE * len(packed)
        found: list[list[Violation]] = checker.ask("match", self.rules, list(packed), seconds)
        return found
