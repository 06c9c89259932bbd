"""What an annotator has settled about one sentence: phrases that it must have, and must not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Bracket, Tree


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


@dataclass(frozen=True)
class Constraints:
    """An empty label stands for any phrase. A newer constraint displaces the older ones that it contradicts.

    A required phrase keeps its function tags. A forbidden one is forbidden with any function tags.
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

    def met_by(self, tree: Tree) -> Constraints:
        return self._met_by(tree.brackets())

    def _met_by(self, phrases: list[Bracket]) -> Constraints:
        def has(bracket: Bracket) -> bool:
            return any(_same_phrase(bracket, phrase) for phrase in phrases)

        return Constraints(
            tuple(filter(has, self.required)), tuple(old for old in self.forbidden if not has(old))
        )

    def after_edit(self, before: Tree, after: Tree) -> Constraints:
        return self.after_change(before.brackets(), after.brackets())

    def after_change(self, before: Iterable[Bracket], after: Iterable[Bracket]) -> Constraints:
        """Wherever the phrases over some words have changed, the new ones are required and the old forbidden.

        Where none is left, any phrase is forbidden: the parser would only offer its next best label.
        """
        old, new = Counter(map(_plain, before)), Counter(map(_plain, after))
        changed = {bracket[:2] for bracket in (old - new) + (new - old)}
        spans = {bracket[:2] for bracket in new}
        constraints = self._met_by(list(new))
        for removed in old - new:
            if removed[:2] not in spans:
                constraints = constraints.forbidding(removed._replace(label=""))
            elif not any(_same_phrase(removed, phrase) for phrase in new):
                constraints = constraints.forbidding(removed)
        for phrase in new:
            if phrase[:2] in changed:
                constraints = constraints.requiring(phrase)
        return constraints
