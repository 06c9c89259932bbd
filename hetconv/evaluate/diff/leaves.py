"""The differences between two phrase trees in their words, tags, empty elements and links."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from hetconv.evaluate.alignment import Edges, partners, words_over
from hetconv.evaluate.diff.model import LEFT, RIGHT, SIDES, Change, Difference, Kind, Span, quote
from hetconv.evaluate.diff.outline import Bits, Outline
from hetconv.evaluate.finished import Empty, parts, plain_label
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import parse_label


def word_differences(outlines: Sequence[Outline], edges: Sequence[Edges]) -> Iterator[Difference]:
    """One for each run of letters that the trees split differently."""
    if edges[LEFT] == edges[RIGHT]:
        return
    leaves = [outline.word_nodes() for outline in outlines]
    for pieces in pairwise(sorted({*edges[LEFT]} & {*edges[RIGHT]})):
        spans = [words_over(side, *pieces) for side in edges]
        ours, theirs = (
            {
                number: outlines[side].nodes[number][0].word or ""
                for number in leaves[side][slice(*spans[side])]
            }
            for side in SIDES
        )
        if len(ours) + len(theirs) > 2:
            changes = [
                *(
                    Change(Kind.MISSING, *spans[LEFT], (at, None), (word, ""), False)
                    for at, word in ours.items()
                ),
                *(
                    Change(Kind.EXTRA, *spans[LEFT], (None, at), ("", word), False)
                    for at, word in theirs.items()
                ),
            ]
            left, right = (f"has {' + '.join(words.values())}" for words in (ours, theirs))
            yield Difference("Word boundary", *spans[LEFT], tuple(changes), (left, right))


def tag_differences(outlines: Sequence[Outline], edges: Sequence[Edges]) -> Iterator[Difference]:
    ours, theirs = map(Outline.word_nodes, outlines)
    for word, other in enumerate(partners(*edges)):
        if other is not None:
            places = ours[word], theirs[other]
            left, right = (outlines[side].nodes[places[side]][0].label for side in SIDES)
            if left != right:
                change = Change(Kind.RELABELLED, word, word + 1, places, (left, right), is_scored=False)
                yield Difference("Tag", word, word + 1, (change,), (f"is {left}", f"is {right}"))


def empty_differences(outlines: Sequence[Outline]) -> Iterator[Difference]:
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
            text = " ".join(
                split_trace(part.word)[0] if part.word else plain_label(part.label) for part in node.nodes()
            )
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


def link_differences(
    outlines: Sequence[Outline], edges: Sequence[Edges], *, is_alone: bool
) -> list[Difference]:
    """Of the empty elements and gapped phrases that both trees have. The numbers of indices play no part.

    With `is_alone`, nothing else differs, and so any other use of indices is worth a difference too.
    """
    both = [parts(outline.nodes[0][0], side) for outline, side in zip(outlines, edges, strict=True)]
    if both[LEFT].shape == both[RIGHT].shape:
        return []
    linked: defaultdict[Empty | tuple[str, Bits], list[list[_Link]]] = defaultdict(lambda: [[], []])
    for side, outline in enumerate(outlines):
        for link, nodes in zip(both[side].links, both[side].link_nodes, strict=True):
            linked[link.empty][side].append(nodes)
        labels = [parse_label(node.label) for node, _, _ in outline.nodes]
        holders = {label.index: number for number, label in enumerate(labels) if label.index}
        for phrase in outline.phrases:
            linked[phrase.label, phrase.pieces][side].append(
                (phrase.number, holders.get(labels[phrase.number].gap_index))
            )
    pairs = (pair for sides in linked.values() for pair in zip(*sides, strict=False))
    found = [difference for pair in pairs if (difference := _link_difference(outlines, pair))]
    return found or ([_index_difference(outlines)] if is_alone and any(map(_indexed, outlines)) else [])


#: The numbers of a node and of its antecedent.
_Link = tuple[int, int | None]


def _link_difference(outlines: Sequence[Outline], pair: tuple[_Link, ...]) -> Difference | None:
    antecedents = [
        None
        if number is None
        else (parse_label(outline.nodes[number][0].label).category, *outline.nodes[number][1:])
        for outline, (_, number) in zip(outlines, pair, strict=True)
    ]
    if antecedents[LEFT] == antecedents[RIGHT]:
        return None
    words, (_, start, end) = outlines[LEFT].nodes[0][0].words(), outlines[LEFT].nodes[pair[LEFT][0]]

    def describe(category: str, start: int, end: int) -> str:
        return f"the antecedent {category} {quote(words[start:end]) if start < end else 'without words'}"

    left, right = (describe(*one) if one else "no antecedent" for one in antecedents)
    change = Change(
        Kind.RELABELLED, start, end, (pair[LEFT][0], pair[RIGHT][0]), (left, right), is_scored=False
    )
    return Difference("Link", start, end, (change,), (f"has {left}", f"has {right}"))


def _indexed(outline: Outline) -> dict[int, str]:
    """The labels and empty elements that have an index, by their nodes' numbers."""
    found = {}
    for number, (node, _, _) in enumerate(outline.nodes):
        label = parse_label(node.label)
        if label.index or label.gap_index:
            found[number] = node.label
        elif node.word and not node.is_word and split_trace(node.word)[1]:
            found[number] = node.word
    return found


def _index_difference(outlines: Sequence[Outline]) -> Difference:
    ours, theirs = map(_indexed, outlines)
    span = outlines[LEFT].nodes[0][1:]
    left, right = (", ".join(side.values()) or "no index" for side in (ours, theirs))
    changes = (
        Change(Kind.RELABELLED, *span, places, (left, right), is_scored=False)
        for places in zip_longest(ours, theirs)
    )
    return Difference("Index", *span, tuple(changes), (f"has {left}", f"has {right}"))
