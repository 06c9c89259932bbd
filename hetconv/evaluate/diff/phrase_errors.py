"""Groups the phrases that only one tree has by their cause, and names it.

The idea is that of Kummerfeld et al. (2012): one wrong attachment spoils every phrase
between the two places, and is one error. No label is built in. An attachment is named after what moved, and
an error inside a flat phrase after that phrase, so "PP attachment" and "NP-internal" come from the trees.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from hetconv.evaluate.diff.model import LEFT, SIDES, Change, Difference, Kind, Span
from hetconv.evaluate.diff.outline import Bits, Outline, Phrase, Wording, cross, hull
from hetconv.trees.word_classes import word_class

COORDINATION = "Coordination"
#: How many shorter namesakes of a phrase are tried. More would only cost time on very deep trees.
_NAMESAKES = 3
_WORD_ATTACHMENTS = {"ADV": "Modifier", "ADJ": "Modifier", "PUNCT": "Punctuation"}
#: The edge labels of a conjunction, in the Dutch and the German schemes.
_CONJUNCTION_EDGES = ("crd", "CD")


class _Move(NamedTuple):
    """Words of a phrase in the tree `low`, which the other tree attaches outside that phrase."""

    low: int
    pieces: Bits
    at_end: bool


class Explainer:
    def __init__(self, wording: Wording, outlines: Sequence[Outline], alone: Sequence[Phrase]) -> None:
        self._outlines = outlines
        self._wording = wording
        self._classes = [
            "CCONJ" if leaf.attributes.edge in _CONJUNCTION_EDGES else word_class(leaf.word or "", leaf.label)
            for leaf in (wording.leaves[at] for at in wording.word_at)
        ]
        self._conjunctions = sum(1 << at for at, name in enumerate(self._classes) if name == "CCONJ")
        self._alone = alone
        # A dict, for its order.
        self._open = dict.fromkeys(alone)

    def differences(self) -> Iterator[Difference]:
        """Each phrase is in exactly one of them. The surest explanations take theirs first."""
        for phrase in list(self._open):
            if self._other(phrase).by_pieces.get(phrase.pieces):
                yield self._of_phrases("Unary", [phrase])
        yield from self._inside_flat_phrases()
        yield from self._attachments()
        while self._open:
            phrase = next(iter(self._open))
            crossed = [other for other in self._open if other.crosses(phrase)]
            yield self._of_phrases(self._name_of_rest(phrase, crossed), [phrase, *crossed])

    def _other(self, phrase: Phrase) -> Outline:
        return self._outlines[1 - phrase.side]

    def _inside_flat_phrases(self) -> Iterator[Difference]:
        """One tree gives structure to a phrase in which the other has only words."""
        inside: defaultdict[Phrase, list[Phrase]] = defaultdict(list)
        for phrase in self._open:
            flat = self._other(phrase).around(phrase.pieces)
            if flat and not flat.children and self._outlines[phrase.side].by_pieces.get(flat.pieces):
                inside[flat].append(phrase)
        for flat, phrases in inside.items():
            if self._coordinates(flat):
                name = COORDINATION
            elif all(phrase.size == 1 for phrase in phrases):
                name = "Single-word phrase"
            else:
                name = f"{flat.category}-internal"
            yield self._of_phrases(name, phrases)

    def _attachments(self, least: int = 1) -> Iterator[Difference]:
        """Take the move that explains most, until none explains `least` phrases."""
        moves = self._moves()
        parts = {move: self._outlines[move.low].parts(move.pieces) or [] for move in moves}
        moves = {move: phrases for move, phrases in moves.items() if parts[move]}
        while moves := {
            move: still_open
            for move, phrases in moves.items()
            if len(still_open := [phrase for phrase in phrases if phrase in self._open]) >= least
            and any(phrase.side == move.low for phrase in still_open)
        }:
            best = max(moves, key=lambda move: (len(moves[move]), -len(parts[move]), move.at_end))
            yield self._of_move(best, parts[best], moves[best])

    def _moves(self) -> dict[_Move, list[Phrase]]:
        """Where the other tree has a shorter phrase of the same category and edge, the rest has moved."""
        found: defaultdict[_Move, dict[Phrase, None]] = defaultdict(dict)
        ends = [
            (phrase, phrase.category, at_end, edge)
            for outline in self._outlines
            for phrase in outline.phrases
            for at_end, edge in zip((True, False), hull(phrase.pieces), strict=True)
        ]
        namesakes: defaultdict[tuple[int, str, bool, int], list[Phrase]] = defaultdict(list)
        for phrase, category, at_end, edge in ends:
            namesakes[phrase.side, category, at_end, edge].append(phrase)
        for long, category, at_end, edge in ends:
            others = namesakes.get((1 - long.side, category, at_end, edge), ())
            shorter = [one for one in others if long.pieces & ~one.pieces]
            for short in shorter[:_NAMESAKES]:
                if explained := [phrase for phrase in (long, short) if phrase in self._open]:
                    found[_Move(long.side, long.pieces ^ short.pieces, at_end)] |= dict.fromkeys(explained)
        return {move: list(phrases) for move, phrases in found.items()}

    def _of_move(self, move: _Move, parts: Sequence[Phrase | int], phrases: Sequence[Phrase]) -> Difference:
        start, end = hull(move.pieces)
        homes = [outline.around(move.pieces) for outline in self._outlines]
        nearest = parts[0] if move.at_end else parts[-1]
        edges = [self._classes[at] for at in (start, end - 1)]
        if "CCONJ" in edges or any(home and self._coordinates(home) for home in homes):
            name = COORDINATION
        elif named := next((part for part in (nearest, *parts) if isinstance(part, Phrase)), None):
            name = f"{named.category} attachment"
        else:
            name = f"{_WORD_ATTACHMENTS.get(edges[not move.at_end], 'Word')} attachment"
        left, right = (f"is in {self._describe(home)}" if home else "is at the top" for home in homes)
        span, runs = self._wording.span(move.pieces), self._wording.runs(move.pieces)
        return Difference(name, *span, self._close(phrases), (left, right), runs)

    def _name_of_rest(self, phrase: Phrase, crossed: Sequence[Phrase]) -> str:
        if phrase.size == 1:
            return "Single-word phrase"
        home = self._other(phrase).around(phrase.pieces)
        if any(one and self._coordinates(one) for one in (phrase, home, *crossed)):
            return COORDINATION
        if home and not phrase.children and phrase.parent and phrase.parent.pieces == home.pieces:
            return f"{home.category}-internal"
        if self._crosses(phrase):
            return "Other crossing"
        return "Missing level" if phrase.side == LEFT else "Extra level"

    def _coordinates(self, phrase: Phrase) -> bool:
        """Whether a conjunction stands between its children, bare or as the first word of the last one."""
        start, end = hull(phrase.pieces)
        inner = phrase.pieces & ~(1 << start | 1 << end - 1)
        for child in phrase.children:
            inner &= ~(child.pieces & child.pieces - 1)
        return bool(inner & self._conjunctions)

    def _crosses(self, phrase: Phrase) -> bool:
        return any(phrase.crosses(other) for other in self._alone)

    def _of_phrases(self, name: str, phrases: Sequence[Phrase]) -> Difference:
        start, end = min(one.words[0] for one in phrases), max(one.words[1] for one in phrases)
        own = [[self._describe(phrase) for phrase in phrases if phrase.side == side] for side in SIDES]
        lacked = ", ".join(dict.fromkeys(phrase.label for phrase in phrases))
        is_unary = name == "Unary"
        left, right = (
            f"has {', '.join(texts)}" if texts else f"has no {'further ' * is_unary}{lacked} there"
            for texts in own
        )
        return Difference(name, start, end, self._close(phrases), (left, right), self._runs(phrases))

    def _runs(self, phrases: Sequence[Phrase]) -> tuple[Span, ...]:
        """The words between two phrases that have no gap are not a gap."""
        if not any(self._wording.runs(phrase.pieces) for phrase in phrases):
            return ()
        return self._wording.runs(reduce(or_, (phrase.pieces for phrase in phrases)))

    def _close(self, phrases: Sequence[Phrase]) -> tuple[Change, ...]:
        changes = []
        for phrase in phrases:
            del self._open[phrase]
            is_left = phrase.side == LEFT
            kind = Kind.CROSSING if self._crosses(phrase) else Kind.MISSING if is_left else Kind.EXTRA
            places = (phrase.number, None) if is_left else (None, phrase.number)
            labels = (phrase.label, "") if is_left else ("", phrase.label)
            changes.append(
                Change(kind, *phrase.words, places, labels, runs=self._wording.runs(phrase.pieces))
            )
        return tuple(changes)

    def _describe(self, phrase: Phrase) -> str:
        return f"{phrase.label} {self._wording.quote(phrase.pieces)}"


class GapExplainer(Explainer):
    """Where phrases have gaps, what moves may come from anywhere in a phrase, and go to any other."""

    def differences(self) -> Iterator[Difference]:
        """A phrase that a move has left with one child is part of that move, and no unary of its own."""
        yield from self._attachments(least=2)
        yield from super().differences()

    def _moves(self) -> dict[_Move, list[Phrase]]:
        found = self._surpluses()
        moves = {}
        for (side, pieces), own in found.items():
            if any(cross(pieces, phrase.pieces) for phrase in self._outlines[side].phrases):
                continue
            # What it has left in one tree, it has joined in the other.
            phrases = own | found.get((1 - side, pieces), {})
            first = next(iter(own))
            if len(phrases) > 1 or self._has_moved(first, pieces):
                # A phrase that several moves have changed goes with any one of them.
                for (other_side, more), others in found.items():
                    if other_side == side and more & pieces == pieces and self._are_apart(side, pieces, more):
                        phrases |= others
                moves[_Move(side, pieces, pieces.bit_length() == first.pieces.bit_length())] = list(phrases)
        return moves

    def _surpluses(self) -> dict[tuple[int, Bits], dict[Phrase, None]]:
        """By side, what a phrase has more than its nearest namesake in the other tree, with the two."""
        found: defaultdict[tuple[int, Bits], dict[Phrase, None]] = defaultdict(dict)
        namesakes: defaultdict[tuple[int, str], list[Phrase]] = defaultdict(list)
        for phrase in self._open:
            namesakes[phrase.side, phrase.category].append(phrase)
        for long in self._open:
            others = [one for one in namesakes[1 - long.side, long.category] if one.pieces & long.pieces]
            nearest = min(others, key=lambda one: (one.pieces ^ long.pieces).bit_count(), default=None)
            if nearest and (surplus := long.pieces & ~nearest.pieces):
                found[long.side, surplus] |= dict.fromkeys((long, nearest))
            # A phrase may come and go with what moves, and leave only its head behind.
            for child in long.children:
                rest = long.pieces ^ child.pieces
                if rest.bit_count() == 1 or self._other(long).by_pieces.get(rest):
                    found[long.side, child.pieces][long] = None
        return found

    def _are_apart(self, side: int, pieces: Bits, more: Bits) -> bool:
        """Whether the other tree keeps the pieces apart from the rest, so that they did not move as one."""
        own, other = self._outlines[side], self._outlines[1 - side]
        return not (own.by_pieces.get(more) and other.by_pieces.get(more))

    def _has_moved(self, phrase: Phrase, pieces: Bits) -> bool:
        """Whether the pieces are elsewhere in the other tree, which does not merely lack a level."""
        home = self._other(phrase).around(pieces)
        return home is not self._other(phrase).around(phrase.pieces) or bool(
            self._other(phrase).by_pieces.get(phrase.pieces ^ pieces)
        )
