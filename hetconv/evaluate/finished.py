"""How far trees are from finished ones: words, tags, phrases with function tags, empty elements and links.

EVALB scores a skeleton. This counts all that a team would still have to do by hand, edge labels and
secondary edges included.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

from hetconv.evaluate.alignment import AlignmentError, Edges, aligned_edges
from hetconv.evaluate.brackets import BracketCounts, count_shared, total_counts
from hetconv.evaluate.ratio import percent
from hetconv.evaluate.word_sets import SetNode, is_graph, secondary_edges, set_nodes
from hetconv.trees.crossing import without_crossing
from hetconv.trees.indices import split_trace
from hetconv.trees.labels import EMPTY_TAG, WRAPPER_LABELS, parse_label
from hetconv.trees.phrase import Bracket, Tree

#: By their names in JSON.
MEASURES = {
    "words": "Words",
    "tags": "Tags",
    "brackets": "Phrases",
    "empties": "Empty elements",
    "links": "Links",
}

#: Page numbers and editors' comments in the historical corpora.
_NOT_TEXT = frozenset({"CODE", "CODING", "METADATA", "ID"})
_Item = TypeVar("_Item", bound=Hashable)


class Empty(NamedTuple):
    #: As in *T*, without the index.
    type: str
    place: int
    #: The lowest label above it that has no word, or "".
    label: str


class Link(NamedTuple):
    empty: Empty
    #: The category and extent of what it is coindexed with.
    antecedent: Bracket | None


class Parts(NamedTuple):
    """What is compared of one tree. Places are in the units of its `Edges`."""

    #: Each word's extent and tag.
    words: list[Bracket]
    brackets: list[Bracket]
    links: list[Link]
    #: For each link, the places in `Tree.nodes()` of the empty element and of its antecedent.
    link_nodes: list[tuple[int, int | None]]
    #: Equal for trees that differ only in tags, lemmas and the numbers chosen as indices.
    shape: list[Hashable]


@dataclass(frozen=True, slots=True)
class FinishedScore:
    """One sentence's comparison."""

    words: BracketCounts
    tags: BracketCounts
    #: With function tags and punctuation.
    brackets: BracketCounts
    empties: BracketCounts
    #: The empty elements again, each with its antecedent or with none.
    links: BracketCounts
    #: Words to split or join, phrases and empty elements to add, remove or relabel, and links, edge
    #: labels and secondary edges to mend.
    changes: int

    def is_right(self, measure: str) -> bool:
        counts: BracketCounts = getattr(self, measure)
        return counts.matched == counts.gold == counts.test

    @property
    def is_finished(self) -> bool:
        return not self.changes


@dataclass(frozen=True)
class FinishedScores:
    """Totals over any selection of sentences."""

    sentences: tuple[FinishedScore, ...]

    def counts(self, measure: str) -> BracketCounts:
        return total_counts(getattr(sentence, measure) for sentence in self.sentences)

    def f1(self, measure: str) -> float | None:
        """None if neither side has any."""
        counts = self.counts(measure)
        return counts.f1 if counts.gold or counts.test else None

    @property
    def finished(self) -> float:
        """The share of trees that need no change, in percent."""
        return percent(sum(sentence.is_finished for sentence in self.sentences), len(self.sentences))

    @property
    def changes(self) -> float:
        """Per sentence."""
        return sum(sentence.changes for sentence in self.sentences) / max(len(self.sentences), 1)


def score_finished(gold: Iterable[Tree], test: Iterable[Tree]) -> FinishedScores:
    """Compare two treebanks of the same sentences. Raises AlignmentError if they are not."""
    scores: list[FinishedScore] = []
    for pair in zip(gold, test, strict=True):
        try:
            scores.append(compare_finished(*pair))
        except AlignmentError as error:
            raise AlignmentError(len(scores), error.cause) from None
    return FinishedScores(tuple(scores))


def compare_finished(gold: Tree, test: Tree) -> FinishedScore:
    """The trees may split their words differently, or else spell them differently. Raises AlignmentError."""
    gold_edges, test_edges = aligned_edges(gold.words(), test.words())
    if is_graph(gold) or is_graph(test):
        return _compare_graphs((gold, test), (gold_edges, test_edges))
    return compare_parts(parts(gold, gold_edges), parts(test, test_edges))


def compare_parts(gold: Parts, test: Parts) -> FinishedScore:
    changes = 0
    if gold.shape != test.shape:
        phrases = _edits(gold.brackets, test.brackets, lambda bracket: bracket[:2])
        changes = max(1, phrases + _leaf_changes(gold, test))
    return _score(gold, test, count_shared(gold.brackets, test.brackets), changes)


def _leaf_changes(gold: Parts, test: Parts) -> int:
    """In words, empty elements and links."""
    words = len({word.end for word in gold.words} ^ {word.end for word in test.words})
    if not gold.links and not test.links:
        return words
    empties = [[link.empty for link in side.links] for side in (gold, test)]
    # An empty element that has to be added must then be linked too.
    to_add = Counter(empties[0]) - Counter(empties[1])
    to_link = to_add & Counter(link.empty for link in gold.links if link.antecedent)
    to_mend = count_shared(*empties).matched - count_shared(gold.links, test.links).matched
    return words + _edits(empties[0], empties[1], lambda empty: empty.place) + to_mend + to_link.total()


def _score(gold: Parts, test: Parts, brackets: BracketCounts, changes: int) -> FinishedScore:
    return FinishedScore(
        words=count_shared([word[:2] for word in gold.words], [word[:2] for word in test.words]),
        tags=count_shared(gold.words, test.words),
        brackets=brackets,
        empties=count_shared(*([link.empty for link in side.links] for side in (gold, test))),
        links=count_shared(gold.links, test.links),
        changes=changes,
    )


def _compare_graphs(trees: Sequence[Tree], edges: Sequence[Edges]) -> FinishedScore:
    """Phrases are sets of words here. Words, empty elements and links do not depend on that."""
    gold, test = (parts(without_crossing(tree), side) for tree, side in zip(trees, edges, strict=True))
    nodes = [
        set_nodes(tree, side)[tree.wrapper is not None :] for tree, side in zip(trees, edges, strict=True)
    ]
    phrases = [
        [(pieces, plain_label(node.label)) for node, _, pieces in side if pieces and not node.is_leaf]
        for side in nodes
    ]
    labels = [
        [(pieces, node.is_leaf, node.attributes.edge) for node, _, pieces in side if node.attributes.edge]
        for side in nodes
    ]
    # A phrase that has to be added must then get its edge label too. One that is removed takes its own along.
    staying = {(pieces, node.is_leaf) for node, _, pieces in nodes[0]}
    secondary = [[edge.key for edge in secondary_edges(side)] for side in nodes]
    changes = (
        _leaf_changes(gold, test)
        + _edits(phrases[0], phrases[1], lambda phrase: phrase[0])
        + _edits(labels[0], [one for one in labels[1] if one[:2] in staying], lambda label: label[:2])
        + _edits(secondary[0], secondary[1], lambda edge: edge[:2])
    )
    changes = changes or int(gold.shape != test.shape or _on_nodes(nodes[0]) != _on_nodes(nodes[1]))
    return _score(gold, test, count_shared(*phrases), changes)


def _on_nodes(nodes: Sequence[SetNode]) -> Counter[Hashable]:
    """The edges again, telling apart the phrases of a unary chain."""

    def name(one: SetNode) -> Hashable:
        return one.pieces, "" if one.node.is_leaf else plain_label(one.node.label)

    found: Counter[Hashable] = Counter((name(one), one.node.attributes.edge) for one in nodes if one.pieces)
    found.update((label, name(child), name(parent)) for label, child, parent in secondary_edges(nodes))
    return found


def _edits(gold: Sequence[_Item], test: Sequence[_Item], place: Callable[[_Item], Hashable]) -> int:
    """A missing and an extra item in one place are one relabelling."""
    missing, extra = Counter(gold) - Counter(test), Counter(test) - Counter(gold)
    return (Counter(map(place, missing.elements())) | Counter(map(place, extra.elements()))).total()


@lru_cache(maxsize=1 << 14)
def _label(text: str) -> tuple[str, str, str, str]:
    """The category, the label with sorted function tags and no index, and the two indices."""
    label = parse_label(text)
    return label.category, "-".join((label.category, *sorted(label.functions))), label.index, label.gap_index


def plain_label(text: str) -> str:
    """Without what a change cannot be in: the order of function tags, and the numbers chosen as indices."""
    return _label(text)[1]


class _Open(NamedTuple):
    """A phrase whose end is still to come."""

    label: str
    node: int
    start: int
    first_empty: int


@dataclass(slots=True)
class _Trace:
    empty: Empty
    node: int
    index: str
    #: The node above that lent it the index, and so is not its antecedent.
    lender: int | None = None


def parts(tree: Tree, edges: Edges) -> Parts:
    found = Parts([], [], [], [], [])
    traces: list[_Trace] = []
    indexed: dict[str, list[tuple[Bracket, int]]] = {}
    numbers = {"": 0}
    pending: list[Tree | _Open] = [tree]
    node_number = -1
    while pending:
        node, place = pending.pop(), edges[len(found.words)]
        if isinstance(node, _Open):
            category, name, index, _ = _label(node.label)
            found.shape.append(None)
            if index:
                indexed.setdefault(index, []).append((Bracket(node.start, place, category), node.node))
            if node.start < place:
                found.brackets.append(Bracket(node.start, place, name))
            elif traces[node.first_empty :]:
                _name_traces(traces[node.first_empty :], name, index, node.node)
            continue
        node_number += 1
        if node.word is None:
            if node.label in _NOT_TEXT and not node.leaves():
                node_number += sum(1 for _ in node.nodes()) - 1
                continue
            if node.label not in WRAPPER_LABELS:
                _, name, *indices = _label(node.label)
                found.shape.append((name, *[numbers.setdefault(one, len(numbers)) for one in indices]))
                pending.append(_Open(node.label, node_number, place, len(traces)))
            pending += node.children[::-1]
        elif node.label == EMPTY_TAG:
            element, index = split_trace(node.word)
            traces.append(_Trace(Empty(element, place, ""), node_number, index))
            found.shape.append((element, numbers.setdefault(index, len(numbers))))
        else:
            end = edges[len(found.words) + 1]
            found.words.append(Bracket(place, end, node.label))
            found.shape.append(end)
            category, _, index, _ = _label(node.label)
            if index:
                indexed.setdefault(index, []).append((Bracket(place, end, category), node_number))
    for trace in traces:
        holders = (holder for holder in indexed.get(trace.index, ()) if holder[1] != trace.lender)
        # Of a chain, the first member that has words.
        best = min(holders, key=lambda one: (one[0].start == one[0].end, one[0].start), default=(None, None))
        found.links.append(Link(trace.empty, best[0]))
        found.link_nodes.append((trace.node, best[1]))
    return found


def _name_traces(traces: Iterable[_Trace], name: str, index: str, node: int) -> None:
    """Give a wordless phrase's label to the empty elements in it that have none yet."""
    for trace in traces:
        if not trace.empty.label:
            trace.empty = trace.empty._replace(label=name)
            # Newer Penn treebanks put a trace's index on the label above it.
            if not trace.index:
                trace.index, trace.lender = index, node
