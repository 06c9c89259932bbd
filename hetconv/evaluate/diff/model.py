"""What a diff is made of. The left tree is the reference: what only it has is missing from the right one."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

from hetconv.evaluate.brackets import BracketCounts
from hetconv.evaluate.parameters import COLLINS, Parameters
from hetconv.trees.any_tree import AnyTree
from hetconv.trees.phrase import Tree

LEFT, RIGHT = SIDES = 0, 1
_QUOTED_WORDS = 7
#: Selects as an error type does, but any difference in a phrase with a gap.
GAP = "(gap)"

Span = tuple[int, int]


class Detail(StrEnum):
    """What counts as a difference between phrase trees."""

    CATEGORIES = "categories"
    FUNCTIONS = "functions"
    #: Also tags, empty elements, links and the place of punctuation.
    EVERYTHING = "everything"


@dataclass(frozen=True, kw_only=True)
class DiffSettings:
    detail: Detail = Detail.CATEGORIES
    parameters: Parameters = COLLINS
    #: Whether the arcs of punctuation count, in dependency trees.
    punctuation: bool = True
    seed: int = 0


class Kind(StrEnum):
    MISSING = "missing"
    EXTRA = "extra"
    #: A missing or extra phrase that overlaps one of the other tree.
    CROSSING = "crossing"
    RELABELLED = "relabelled"
    REATTACHED = "reattached"


class Change(NamedTuple):
    """One phrase, leaf or arc that the trees do not share, over the left one's words `start` to `end - 1`."""

    kind: Kind
    start: int
    end: int
    #: In each tree, its number in `Tree.nodes` or its dependent word, and its label. None and "" if absent.
    places: tuple[int | None, int | None]
    labels: tuple[str, str]
    #: False for words, tags, empty elements, links and edges, which are in no score of phrases.
    is_scored: bool = True
    #: The unbroken parts of those words, if they have a gap.
    runs: tuple[Span, ...] = ()
    #: Whether it is about the node itself, its edge label, or its secondary edge to the node in `parents`.
    on: Literal["node", "edge", "secondary"] = "node"
    parents: tuple[int | None, int | None] = (None, None)


class Difference(NamedTuple):
    """The changes that one decision explains, such as all the phrases that a moved PP makes longer."""

    error_type: str
    #: The words that the decision is about.
    start: int
    end: int
    changes: tuple[Change, ...]
    #: What each tree does with those words.
    readings: tuple[str, str]
    #: As in `Change`.
    runs: tuple[Span, ...] = ()


class SentenceDiff(NamedTuple):
    #: From left to right.
    differences: tuple[Difference, ...]
    #: Of phrases or arcs. Both trees have as many arcs, so their F1 is LAS, or UAS if unlabelled.
    labelled: BracketCounts
    unlabelled: BracketCounts
    #: The label of each phrase or arc that the trees share.
    shared: tuple[str, ...]


def counted_as(difference: Difference) -> list[str]:
    has_gap = any(change.is_scored and change.runs for change in difference.changes)
    return [difference.error_type, *[GAP] * has_gap]


def words_of(tree: AnyTree) -> tuple[str, ...]:
    return tree.words() if isinstance(tree, Tree) else tree.words


def quote(words: Sequence[str]) -> str:
    shown = words if len(words) <= _QUOTED_WORDS else (*words[:4], "…", *words[-2:])
    return f"“{' '.join(shown)}”"


def quote_runs(words: Sequence[str], runs: Sequence[Span]) -> str:
    """A + stands for a gap, since … stands for words that are only left unquoted."""
    return " + ".join(quote(words[start:end]) for start, end in runs)


def subject(difference: Difference, words: Sequence[str]) -> str:
    """The words that a difference is about, or the place of an empty element."""
    start, end = difference.start, difference.end
    if start < end:
        return quote_runs(words, difference.runs or [(start, end)])
    return f"before {quote([words[start]])}" if start < len(words) else "at the end"
