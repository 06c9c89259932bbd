"""What a pattern may ask of a node besides its name: NP{SB}, NP{~SB}, VP{gap} and NP{unlinked}.

They ask for an edge label, a secondary edge, a gap, and an index without an antecedent. tgrep has no words
for these. So each such node is replaced by an equally long name that no treebank has.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

GAP, UNLINKED, SECONDARY, ANY = "gap", "unlinked", "~", "*"
#: A plane of Unicode that is for private use.
_FIRST_STAND_IN = 0x100000
_NODE = re.compile(
    r"""[$%,.<>][%,.<>0-9':-]*
    |(?P<name>(?:i@)?(?:"(?:[^"\\]|\\.)*"|/(?:[^/\\]|\\.)*/)|[^][\s;:.,&|<>()$!@%'^={}]*)
    (?P<conditions>(?:\{!?[^\s{}!]+\})*)""",
    re.VERBOSE,
)


class Condition(NamedTuple):
    #: Any of these will do.
    options: frozenset[str]
    is_denied: bool

    def holds(self, edge: str, secondary: Iterable[str], has_gap: bool, is_unlinked: bool) -> bool:
        facts = {edge, *(SECONDARY + one for label in secondary for one in (label, ANY))}
        facts.update([GAP] * has_gap, [UNLINKED] * is_unlinked, [ANY] * bool(edge))
        return self.options.isdisjoint(facts) == self.is_denied


class Conditional(NamedTuple):
    #: As tgrep writes it.
    name: str
    conditions: tuple[Condition, ...]


def without_conditions(pattern: str) -> tuple[str, dict[str, Conditional]]:
    """The pattern in plain tgrep, and what each of its stand-in names means."""
    meanings: dict[str, Conditional] = {}

    def replace(match: re.Match[str]) -> str:
        if not match["conditions"]:
            return match[0]
        conditions = tuple(
            Condition(frozenset(text.removeprefix("!").split("|")), text.startswith("!"))
            for text in match["conditions"][1:-1].split("}{")
        )
        stand_in = chr(_FIRST_STAND_IN + len(meanings)) * len(match[0])
        meanings[stand_in] = Conditional(match["name"] or ANY, conditions)
        return stand_in

    return _NODE.sub(replace, pattern), meanings
