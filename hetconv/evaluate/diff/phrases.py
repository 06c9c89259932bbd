"""The differences between two phrase trees of one sentence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, zip_longest

from hetconv.evaluate.brackets import BracketCounts, Scorer
from hetconv.evaluate.diff.model import (
    LEFT,
    RIGHT,
    SIDES,
    Change,
    Detail,
    Difference,
    DiffSettings,
    Kind,
    SentenceDiff,
)
from hetconv.evaluate.diff.outline import Outline, Phrase, Span
from hetconv.evaluate.diff.phrase_errors import Explainer
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import Tree


class PhraseDiffer:
    """Short of `Detail.EVERYTHING`, its counts are those of `score_brackets`."""

    def __init__(self, settings: DiffSettings) -> None:
        self._everything = settings.detail == Detail.EVERYTHING
        self._labelled = settings.parameters.labelled
        scorer = Scorer(settings.parameters, settings.detail == Detail.FUNCTIONS)
        self._scored_label = str if self._everything else scorer.scored_label
        self._deleted_tags = frozenset() if self._everything else settings.parameters.deleted_tags

    def diff(self, left: Tree, right: Tree) -> SentenceDiff:
        is_scored = [tag not in self._deleted_tags for tag in left.tags()]
        position = list(accumulate(is_scored, initial=0))
        outlines = [
            Outline(side, tree, position, self._scored_label) for side, tree in enumerate((left, right))
        ]
        shared: list[str] = []
        relabelled: list[tuple[Phrase, Phrase]] = []
        alone: list[Phrase] = []
        for span in outlines[LEFT].by_span | outlines[RIGHT].by_span:
            ones, others = (list(outline.by_span.get(span, ())) for outline in outlines)
            shared += self._take_shared(ones, others)
            relabelled += _take_relabelled(ones, others)
            alone += ones + others
        differences = [_relabelling(*pair) for pair in relabelled]
        if alone:
            differences += Explainer(left, outlines, is_scored, alone).differences()
        if self._everything:
            differences += _unscored_differences(outlines)
        sizes = [len(outline.phrases) for outline in outlines]
        return SentenceDiff(
            tuple(sorted(differences, key=lambda found: (found.start, -found.end))),
            BracketCounts(len(shared), *sizes),
            BracketCounts(len(shared) + len(relabelled), *sizes),
            tuple(shared),
        )

    def _take_shared(self, ones: list[Phrase], others: list[Phrase]) -> list[str]:
        """Remove the pairs that match from two chains over one span, and return their labels."""
        labels = []
        # EVALB does not mind the order within a chain.
        is_reordered = self._everything and sorted(map(_label, ones)) == sorted(map(_label, others))
        level = dict(zip(ones, others, strict=True)) if is_reordered else {}
        for one in reversed(ones.copy()):
            for other in [level[one]] if level else reversed(others):
                if one.label == other.label or not self._labelled:
                    ones.remove(one)
                    others.remove(other)
                    labels.append(one.label)
                    break
        return labels


def _label(phrase: Phrase) -> str:
    return phrase.label


def _take_relabelled(ones: list[Phrase], others: list[Phrase]) -> list[tuple[Phrase, Phrase]]:
    """Pair off the rest of two chains: those of one category first, then from the top."""
    pairs = []
    for same_category in (True, False):
        for one in ones.copy():
            fitting = (other for other in others if not same_category or _is_variant(one, other))
            if other := next(fitting, None):
                ones.remove(one)
                others.remove(other)
                pairs.append((one, other))
    return pairs


def _is_variant(one: Phrase, other: Phrase) -> bool:
    return one.category == other.category and one.label != other.label


def _relabelling(one: Phrase, other: Phrase) -> Difference:
    labels = one.label, other.label
    if one.category != other.category:
        error_type = "Label only"
    elif parse_label(one.label).without_indices != parse_label(other.label).without_indices:
        error_type = "Function tag"
    else:
        error_type = "Index"
    change = Change(Kind.RELABELLED, *one.words, (one.number, other.number), labels)
    return Difference(error_type, *one.words, (change,), (f"is {labels[LEFT]}", f"is {labels[RIGHT]}"))


def _unscored_differences(outlines: Sequence[Outline]) -> Iterator[Difference]:
    tags = ([item for item in enumerate(outline.nodes) if item[1][0].is_word] for outline in outlines)
    for (number, (one, start, end)), (other_number, (other, _, _)) in zip(*tags, strict=True):
        if one.label != other.label:
            labels = one.label, other.label
            change = Change(Kind.RELABELLED, start, end, (number, other_number), labels, is_scored=False)
            yield Difference("Tag", start, end, (change,), (f"is {one.label}", f"is {other.label}"))
    empties = [_empty_elements(outline) for outline in outlines]
    for place in empties[LEFT] | empties[RIGHT]:
        for ours, theirs in zip_longest(empties[LEFT][place], empties[RIGHT][place]):
            if not ours or not theirs or ours[1:] != theirs[1:]:
                yield _empty_difference(place, (ours, theirs))


#: A node's number, its labels and words as text, and the category and span of the phrase that holds it.
_Empty = tuple[int, str, str, Span]


def _empty_elements(outline: Outline) -> defaultdict[int, list[_Empty]]:
    """The largest subtrees without a word, by the word that they stand before."""
    found: defaultdict[int, list[_Empty]] = defaultdict(list)
    holders: dict[int, tuple[str, Span]] = {}
    for number, (node, start, end) in enumerate(outline.nodes):
        if start < end:
            holders |= {
                id(child): (parse_label(node.label).category, (start, end)) for child in node.children
            }
        elif id(node) in holders:
            text = " ".join(part.word or part.label for part in node.nodes())
            found[start].append((number, text, *holders[id(node)]))
    return found


def _empty_difference(place: int, pair: tuple[_Empty | None, _Empty | None]) -> Difference:
    one, other = pair
    kind = Kind.RELABELLED if one and other else Kind.MISSING if one else Kind.EXTRA
    places = one[0] if one else None, other[0] if other else None
    labels = one[1] if one else "", other[1] if other else ""
    left, right = (f"has {empty[1]} in {empty[2]}" if (empty := pair[side]) else "has none" for side in SIDES)
    change = Change(kind, place, place, places, labels, is_scored=False)
    return Difference("Empty element", place, place, (change,), (left, right))
