"""Groups the phrases that only one tree has by their cause, and names it.

The idea is that of Kummerfeld et al. (2012): one wrong attachment spoils every phrase
between the two places, and is one error. No label is built in. An attachment is named after what moved, and
an error inside a flat phrase after that phrase, so "PP attachment" and "NP-internal" come from the trees.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hetconv.evaluate.diff.model import LEFT, SIDES, Change, Difference, Kind, quote
from hetconv.evaluate.diff.outline import Outline, Phrase, Span
from hetconv.trees.phrase import Tree
from hetconv.trees.word_classes import word_class

COORDINATION = "Coordination"
#: How many shorter namesakes of a phrase are tried. More would only cost time on very deep trees.
_NAMESAKES = 3
_WORD_ATTACHMENTS = {"ADV": "Modifier", "ADJ": "Modifier", "PUNCT": "Punctuation"}


class _Move(NamedTuple):
    """Words at an edge of a phrase in the tree `low`, which the other tree attaches outside that phrase."""

    low: int
    start: int
    end: int
    at_end: bool


class Explainer:
    def __init__(
        self, tree: Tree, outlines: Sequence[Outline], word_at: Sequence[int], alone: Sequence[Phrase]
    ) -> None:
        """`word_at` has the word of each scored piece."""
        self._outlines = outlines
        self._words, tags = tree.words(), tree.tags()
        self._word_at = word_at
        self._classes = [word_class(self._words[at], tags[at]) for at in self._word_at]
        self._alone = alone
        # A dict, for its order.
        self._open = dict.fromkeys(alone)

    def differences(self) -> Iterator[Difference]:
        """Each phrase is in exactly one of them. The surest explanations take theirs first."""
        for phrase in list(self._open):
            if self._other(phrase).by_span.get(phrase.span):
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
            flat = self._other(phrase).around(*phrase.span)
            if flat and not flat.children and self._outlines[phrase.side].by_span.get(flat.span):
                inside[flat].append(phrase)
        for flat, phrases in inside.items():
            if self._coordinates(flat):
                name = COORDINATION
            elif all(phrase.end - phrase.start == 1 for phrase in phrases):
                name = "Single-word phrase"
            else:
                name = f"{flat.category}-internal"
            yield self._of_phrases(name, phrases)

    def _attachments(self) -> Iterator[Difference]:
        """Take the move that explains most, until none explains anything."""
        moves = self._moves()
        parts = {move: self._outlines[move.low].parts(move.start, move.end) or [] for move in moves}
        moves = {move: phrases for move, phrases in moves.items() if parts[move]}
        while moves := {
            move: still_open
            for move, phrases in moves.items()
            if (still_open := [phrase for phrase in phrases if phrase in self._open])
            and any(phrase.side == move.low for phrase in still_open)
        }:
            best = max(moves, key=lambda move: (len(moves[move]), -len(parts[move]), move.at_end))
            yield self._of_move(best, parts[best], moves[best])

    def _moves(self) -> dict[_Move, list[Phrase]]:
        """Where the other tree has a shorter phrase of the same category and edge, the rest has moved."""
        found: defaultdict[_Move, dict[Phrase, None]] = defaultdict(dict)
        namesakes: defaultdict[tuple[int, str, bool, int], list[Phrase]] = defaultdict(list)
        for outline in self._outlines:
            for phrase in outline.phrases:
                namesakes[phrase.side, phrase.category, True, phrase.start].append(phrase)
                namesakes[phrase.side, phrase.category, False, phrase.end].append(phrase)
        for low in self._outlines:
            for long in low.phrases:
                for at_end, edge in ((True, long.start), (False, long.end)):
                    others = namesakes[1 - long.side, long.category, at_end, edge]
                    shorter = [one for one in others if one.end - one.start < long.end - long.start]
                    for short in shorter[:_NAMESAKES]:
                        span = (short.end, long.end) if at_end else (long.start, short.start)
                        if explained := [phrase for phrase in (long, short) if phrase in self._open]:
                            found[_Move(long.side, *span, at_end)] |= dict.fromkeys(explained)
        return {move: list(phrases) for move, phrases in found.items()}

    def _of_move(self, move: _Move, parts: Sequence[Phrase | int], phrases: Sequence[Phrase]) -> Difference:
        homes = [outline.around(move.start, move.end) for outline in self._outlines]
        nearest = parts[0] if move.at_end else parts[-1]
        edges = [self._classes[at] for at in (move.start, move.end - 1)]
        if "CCONJ" in edges or any(home and self._coordinates(home) for home in homes):
            name = COORDINATION
        elif named := next((part for part in (nearest, *parts) if isinstance(part, Phrase)), None):
            name = f"{named.category} attachment"
        else:
            name = f"{_WORD_ATTACHMENTS.get(edges[not move.at_end], 'Word')} attachment"
        left, right = (f"is in {self._describe(home)}" if home else "is at the top" for home in homes)
        return Difference(name, *self._in_words((move.start, move.end)), self._close(phrases), (left, right))

    def _name_of_rest(self, phrase: Phrase, crossed: Sequence[Phrase]) -> str:
        if phrase.end - phrase.start == 1:
            return "Single-word phrase"
        home = self._other(phrase).around(*phrase.span)
        if any(one and self._coordinates(one) for one in (phrase, home, *crossed)):
            return COORDINATION
        if home and not phrase.children and phrase.parent and phrase.parent.span == home.span:
            return f"{home.category}-internal"
        if self._crosses(phrase):
            return "Other crossing"
        return "Missing level" if phrase.side == LEFT else "Extra level"

    def _coordinates(self, phrase: Phrase) -> bool:
        """Whether a conjunction stands between its children, bare or as the first word of the last one."""
        inner = set(range(phrase.start + 1, phrase.end - 1))
        for child in phrase.children:
            inner.difference_update(range(child.start + 1, child.end))
        return any(self._classes[at] == "CCONJ" for at in inner)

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
        return Difference(name, start, end, self._close(phrases), (left, right))

    def _close(self, phrases: Sequence[Phrase]) -> tuple[Change, ...]:
        changes = []
        for phrase in phrases:
            del self._open[phrase]
            if phrase.side == LEFT:
                change = Change(Kind.MISSING, *phrase.words, (phrase.number, None), (phrase.label, ""))
            else:
                change = Change(Kind.EXTRA, *phrase.words, (None, phrase.number), ("", phrase.label))
            changes.append(change._replace(kind=Kind.CROSSING) if self._crosses(phrase) else change)
        return tuple(changes)

    def _in_words(self, span: Span) -> Span:
        return self._word_at[span[0]], self._word_at[span[1] - 1] + 1

    def _describe(self, phrase: Phrase) -> str:
        return f"{phrase.label} {quote(self._words[slice(*self._in_words(phrase.span))])}"
