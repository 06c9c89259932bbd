"""The differences between two phrase trees in their edge labels and secondary edges."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from hetconv.evaluate.diff.model import LEFT, RIGHT, SIDES, Change, Difference, Kind
from hetconv.evaluate.diff.outline import Outline, Wording
from hetconv.trees.secondary_edges import numbered_secondary

EDGE_LABEL, SECONDARY_EDGE = "Edge label", "Secondary edge"
#: The numbers of a node that both trees have.
Pair = tuple[int, int]


def reshaped(outlines: Sequence[Outline], differences: Sequence[Difference]) -> Iterator[Pair]:
    """Phrases that a move has made longer or shorter. Their edges have not changed by that."""
    ours, theirs = (outline.pieces for outline in outlines)
    for difference in differences:
        alone = [change for change in difference.changes if None in change.places]
        candidates = sorted(
            ((ours[left] ^ theirs[right]).bit_count(), left, right)
            for one in alone
            if (left := one.places[LEFT]) is not None
            for other in alone
            if (right := other.places[RIGHT]) is not None
            if one.labels[LEFT] == other.labels[RIGHT] and ours[left] & theirs[right]
        )
        used: set[tuple[int, int]] = set()
        for _, left, right in candidates:
            if used.isdisjoint(ends := [(LEFT, left), (RIGHT, right)]):
                used.update(ends)
                yield left, right


def edge_differences(
    outlines: Sequence[Outline], wording: Wording, pairs: Sequence[Pair]
) -> list[Difference]:
    """A tree with no edge label at all is one difference, which leaves the others to be seen."""
    found = list(_changed_labels(outlines, wording, pairs))
    labelled = [any(node.attributes.edge for node, _, _ in outline.nodes) for outline in outlines]
    if all(labelled) or len(found) < 2:
        return found
    left, right = (f"has {'edge labels' if has else 'no edge labels'}" for has in labelled)
    changes = tuple(change for one in found for change in one.changes)
    return [Difference(EDGE_LABEL, 0, len(wording.leaves), changes, (left, right))]


def _changed_labels(
    outlines: Sequence[Outline], wording: Wording, pairs: Sequence[Pair]
) -> Iterator[Difference]:
    """A phrase that only one tree has is a difference already, whatever its edge label."""
    for pair in pairs:
        left, right = (outlines[side].nodes[pair[side]][0].attributes.edge for side in SIDES)
        if left != right and (pieces := outlines[LEFT].pieces[pair[LEFT]]):
            span, runs = wording.span(pieces), wording.runs(pieces)
            change = Change(Kind.RELABELLED, *span, pair, (left, right), False, runs, on="edge")
            ours, theirs = (
                f"is attached as {edge}" if edge else "has no edge label" for edge in (left, right)
            )
            yield Difference(EDGE_LABEL, *span, (change,), (ours, theirs), runs)


class _Secondary(NamedTuple):
    side: int
    child: int
    parent: int
    label: str
    #: Its child, parent and label, in terms that are the same for both trees.
    key: tuple[Hashable, Hashable, str]


def secondary_differences(
    outlines: Sequence[Outline], wording: Wording, pairs: Sequence[Pair]
) -> Iterator[Difference]:
    """Two edges that differ only in their label, their parent or their child are one difference."""
    ours, theirs = (_secondary(side, outlines[side], pairs) for side in SIDES)
    for same in ((0, 1, 2), (0, 1), (0, 2), (1, 2)):
        for one in ours.copy():
            fitting = (other for other in theirs if all(one.key[at] == other.key[at] for at in same))
            if other := next(fitting, None):
                ours.remove(one)
                theirs.remove(other)
                if one.key != other.key:
                    yield _difference(outlines, wording, [one, other])
    for edge in ours + theirs:
        yield _difference(outlines, wording, [edge])


def _secondary(side: int, outline: Outline, pairs: Sequence[Pair]) -> list[_Secondary]:
    shared = {pair[side]: pair for pair in pairs}

    def name(number: int) -> Hashable:
        return shared.get(number) or outline.pieces[number]

    return [
        _Secondary(side, child, parent, label, (name(child), name(parent), label))
        for child, parent, label in numbered_secondary(outline.nodes[0][0])
        if outline.pieces[child]
    ]


def _difference(outlines: Sequence[Outline], wording: Wording, edges: Sequence[_Secondary]) -> Difference:
    def describe(side: int, number: int) -> str:
        label, pieces = outlines[side].nodes[number][0].label, outlines[side].pieces[number]
        return f"{label} {wording.quote(pieces) if pieces else 'without words'}".lstrip()

    def change(kind: Kind, one: _Secondary | None, other: _Secondary | None) -> Change:
        places = one.child if one else None, other.child if other else None
        parents = one.parent if one else None, other.parent if other else None
        labels = one.label if one else "", other.label if other else ""
        return Change(kind, *span, places, labels, False, runs, "secondary", parents)

    first, last = edges[0], edges[-1]
    pieces = outlines[first.side].pieces[first.child]
    span, runs = wording.span(pieces), wording.runs(pieces)
    readings = ["has no such secondary edge"] * 2
    for edge in edges:
        child = "is also" if edge.key[0] == first.key[0] else f"has {describe(edge.side, edge.child)} as"
        readings[edge.side] = f"{child} {edge.label} of {describe(edge.side, edge.parent)}"
    if first is not last and first.key[:2] == last.key[:2]:
        changes = [change(Kind.RELABELLED, first, last)]
    else:
        changes = [
            change(Kind.EXTRA, None, edge) if edge.side == RIGHT else change(Kind.MISSING, edge, None)
            for edge in edges
        ]
    return Difference(SECONDARY_EDGE, *span, tuple(changes), (readings[LEFT], readings[RIGHT]), runs)
