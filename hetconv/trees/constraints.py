"""What an annotator has settled about one sentence: phrases that it must have, and must not."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hetconv.trees.alignment import letter_places
from hetconv.trees.crossing import constituents, has_crossing, head_brackets
from hetconv.trees.edits.carry_over import attachments
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Bracket, Tree

Span = tuple[int, int]


def crosses(one: Bracket, other: Bracket) -> bool:
    return one.start < other.start < one.end < other.end or other.start < one.start < other.end < one.end


def category(bracket: Bracket) -> str:
    return parse_label(bracket.label).category


def _same_phrase(one: Bracket, other: Bracket) -> bool:
    """Whether they are over the same words, and of one category or at least one is of any."""
    return one[:2] == other[:2] and (not one.label or not other.label or category(one) == category(other))


def _plain(bracket: Bracket) -> Bracket:
    start, end, label = bracket
    return Bracket(start, end, parse_label(label).without_indices)


class Gap(NamedTuple):
    """An empty element after `position` words, whose parent is over the words `start` to `end - 1`."""

    start: int
    end: int
    position: int

    def is_under(self, start: int, end: int) -> bool:
        """Whether a phrase over these words would come between it and its parent."""
        return self.start <= start < self.position < end <= self.end and (start, end) != self[:2]


class Settled(NamedTuple):
    #: The labels over a span, from the top down, where all are required. Their order and number then stay.
    chains: dict[Span, tuple[str, ...]]
    #: The empty elements of those phrases. No new phrase may take one in.
    gaps: list[Gap]


@dataclass(frozen=True)
class Constraints:
    """An empty label stands for any phrase. A newer constraint displaces the older ones that it contradicts.

    A required phrase keeps its function tags. A forbidden one is forbidden with any function tags.
    A phrase with a gap is named as in `head_brackets`. If it is required, it keeps all of its words.
    """

    required: tuple[Bracket, ...] = ()
    forbidden: tuple[Bracket, ...] = ()

    def __post_init__(self) -> None:
        # Brackets may come from JSON, as lists.
        for name in ("required", "forbidden"):
            object.__setattr__(self, name, tuple(Bracket(*bracket) for bracket in getattr(self, name)))

    def __bool__(self) -> bool:
        return bool(self.required or self.forbidden)

    def requiring(self, bracket: Bracket) -> Constraints:
        new = _plain(bracket)
        required = (old for old in self.required if not (crosses(old, new) or _same_phrase(old, new)))
        # "Some phrase here" and "no NP here" can both hold.
        forbidden = (
            old for old in self.forbidden if not _same_phrase(old, new) or (old.label and not new.label)
        )
        return Constraints((*required, new), tuple(forbidden))

    def forbidding(self, bracket: Bracket) -> Constraints:
        new = Bracket(bracket[0], bracket[1], parse_label(bracket[2]).category)
        required = (
            old for old in self.required if not _same_phrase(old, new) or (new.label and not old.label)
        )
        return Constraints(tuple(required), (*(old for old in self.forbidden if old != new), new))

    def without(self, bracket: Bracket) -> Constraints:
        gone = Bracket(*bracket)
        return Constraints(
            *(tuple(old for old in kept if old != gone) for kept in (self.required, self.forbidden))
        )

    def for_words(self, old: Sequence[str], new: Sequence[str]) -> Constraints:
        """After words are split or joined. Those that end inside a joined word go."""
        words = {place: word for word, place in enumerate(letter_places(new))}
        edges = [words.get(place, -1) for place in letter_places(old)]

        def moved(brackets: tuple[Bracket, ...]) -> tuple[Bracket, ...]:
            found = (Bracket(edges[start], edges[end], label) for start, end, label in brackets)
            return tuple(bracket for bracket in found if 0 <= bracket.start < bracket.end)

        return Constraints(moved(self.required), moved(self.forbidden))

    def met_by(self, tree: Tree) -> Constraints:
        return self._met_by(head_brackets(tree))

    def _met_by(self, phrases: list[Bracket]) -> Constraints:
        def has(bracket: Bracket) -> bool:
            return any(_same_phrase(bracket, phrase) for phrase in phrases)

        return Constraints(
            tuple(filter(has, self.required)), tuple(old for old in self.forbidden if not has(old))
        )

    def after_edit(self, before: Tree, after: Tree) -> Constraints:
        """As `after_change`. A phrase that has gained an empty element is required too, as its parent.

        So is one that has gained or lost words beyond a gap.
        """
        was, now = head_brackets(before), head_brackets(after)
        if (old := before.words()) != (new := after.words()):
            moved = Constraints(tuple(was)).for_words(old, new).required
            return self.for_words(old, new).after_change(list(moved), now)
        gained = {each.span for each in Counter(attachments(after)) - Counter(attachments(before))}
        if has_crossing(before) or has_crossing(after):
            known = {phrase.words for phrase in constituents(before)}
            pairs = zip(now, constituents(after), strict=True)
            gained |= {bracket[:2] for bracket, phrase in pairs if phrase.words not in known}
        constraints = self.after_change(was, now)
        for phrase in now:
            if phrase[:2] in gained:
                constraints = constraints.requiring(phrase)
        return constraints

    def after_change(self, before: list[Bracket], after: list[Bracket]) -> Constraints:
        """Wherever the phrases over some words have changed, the new ones are required and the old forbidden.

        Where none is left, any phrase is forbidden: the parser would only offer its next best label.
        """
        old, new = _chains(before), _chains(after)
        constraints = self._met_by(after)
        for removed in before:
            if removed[:2] not in new:
                constraints = constraints.forbidding(removed._replace(label=""))
            elif not any(_same_phrase(removed, phrase) for phrase in new[removed[:2]]):
                constraints = constraints.forbidding(removed)
        for phrase in after:
            if not _stays(old.get(phrase[:2], []), new[phrase[:2]]):
                constraints = constraints.requiring(phrase)
        return constraints

    def settled_in(self, tree: Tree) -> Settled:
        """What the constraints mean for the tree that they were made on, beyond single phrases."""
        wanted: defaultdict[Span, set[str]] = defaultdict(set)
        for bracket in self.required:
            if bracket.label:
                wanted[bracket[:2]].add(category(bracket))
        chains = {
            span: tuple(_plain(phrase).label for phrase in chain)
            for span, chain in _chains(head_brackets(tree)).items()
            if wanted[span] == set(map(category, chain))
        }
        gaps = (Gap(*each.span, each.position) for each in attachments(tree) if each.span in chains)
        return Settled(
            chains, [gap for gap in gaps if not any(gap.is_under(*each[:2]) for each in self.required)]
        )


def _chains(phrases: list[Bracket]) -> dict[Span, list[Bracket]]:
    """The phrases over each span, from the top down."""
    found: dict[Span, list[Bracket]] = {}
    for bracket in phrases:
        found.setdefault(bracket[:2], []).append(bracket)
    return found


def _stays(old: list[Bracket], new: list[Bracket]) -> bool:
    """Whether a chain is as it was, but for indices that it has lost."""
    return len(old) == len(new) and all(now in (was, _plain(was)) for was, now in zip(old, new, strict=True))
