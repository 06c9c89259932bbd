"""What a search is asked, and what it finds. These pass between processes."""

from dataclasses import dataclass
from typing import NamedTuple

from hetconv.workspace.tree_search.scopes import Scope

MOST_VARIATIONS = 1000


@dataclass(frozen=True)
class PatternQuery:
    scope: Scope
    pattern: str
    #: Let the pattern see NP where the tree has NP-SBJ-1.
    categories_only: bool = False


@dataclass(frozen=True)
class VariationQuery:
    scope: Scope
    #: Compare with the target's trees too.
    with_target: bool = False
    #: Compare only occurrences that have the same word before them and the same word after.
    same_context: bool = True

    @property
    def scopes(self) -> tuple[Scope, ...]:
        return tuple(dict.fromkeys((self.scope, Scope.TARGET) if self.with_target else (self.scope,)))


Query = PatternQuery | VariationQuery


class Match(NamedTuple):
    scope: Scope
    number: int
    #: Of the tree that was searched.
    digest: bytes
    #: The words from `start` to `end - 1`.
    start: int
    end: int
    #: Its place in `Tree.nodes()`. None for a sequence of words, which need not be a phrase.
    node: int | None = None
    #: Whether the pattern matched the word of this leaf, and not its tag.
    is_word: bool = False


class Variant(NamedTuple):
    #: The categories over exactly these words, the outermost first. Empty if they are not a phrase.
    label: str
    matches: list[Match]


class Variation(NamedTuple):
    before: str
    words: str
    after: str
    #: The commonest first.
    variants: list[Variant]


class News(NamedTuple):
    """What a search has to tell since it last did."""

    searched: int
    matches: tuple[Match, ...] = ()
    variations: tuple[Variation, ...] = ()
    finished: bool = False
    #: Why it cannot go on.
    error: str = ""
