"""Bracket scores, as EVALB defines them. Where branches cross, a bracket is a set of words."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple

from hetconv.evaluate.alignment import Edges, aligned_edges, check_alignment, partners, word_of_piece
from hetconv.evaluate.parameters import COLLINS, GRAPH_PUNCTUATION, Parameters, representatives
from hetconv.evaluate.ratio import percent
from hetconv.evaluate.word_sets import SetNode, is_graph, secondary_edges, set_nodes
from hetconv.trees.crossing import has_gap, loose_words
from hetconv.trees.labels import WRAPPER_LABELS
from hetconv.trees.phrase import Bracket, Tree

#: A bracket as it is compared: its words but for the deleted ones, and its label if labels count.
_Key = tuple[range | frozenset[int], str]
#: The words to which EVALB applies QUOTE_LABEL.
_QUOTES = frozenset("'\"/")


@dataclass(frozen=True, slots=True)
class BracketCounts:
    """How many brackets gold and test have, and how many they share. Figures are in percent."""

    matched: int
    gold: int
    test: int

    @property
    def recall(self) -> float:
        return percent(self.matched, self.gold)

    @property
    def precision(self) -> float:
        return percent(self.matched, self.test)

    @property
    def f1(self) -> float:
        return percent(2 * self.matched, self.gold + self.test)


def count_shared(gold: Sequence[Hashable], test: Sequence[Hashable]) -> BracketCounts:
    matched = len(gold) if gold == test else (Counter(gold) & Counter(test)).total()
    return BracketCounts(matched, len(gold), len(test))


def total_counts(counts: Iterable[BracketCounts]) -> BracketCounts:
    each = list(counts)
    return BracketCounts(
        sum(one.matched for one in each), sum(one.gold for one in each), sum(one.test for one in each)
    )


#: What is scored apart from the brackets, by its names in JSON and in `BracketScores`.
GRAPH_MEASURES = {
    "discontinuous": "Phrases with a gap",
    "edges": "Edge labels",
    "secondary": "Secondary edges",
}


class GraphCounts(NamedTuple):
    #: Punctuation makes no gap.
    discontinuous: BracketCounts
    #: Phrases and words, each with its edge label.
    edges: BracketCounts
    #: Each is its label, the child's words and the parent's.
    secondary: BracketCounts
    has_edge_labels: bool


@dataclass(frozen=True, slots=True)
class SentenceScore:
    """One sentence's comparison. Brackets have their labels as scored, and spans over all the words.

    The span of a phrase with a gap runs from its first word to its last.
    """

    length: int
    #: Gold brackets that test has too, gold brackets that it lacks, and test brackets that gold lacks.
    matched: tuple[Bracket, ...]
    missing: tuple[Bracket, ...]
    extra: tuple[Bracket, ...]
    #: Those of `extra` that cross a gold bracket.
    crossing: tuple[Bracket, ...]
    scored_words: int
    correct_tags: int
    #: None if both trees are plain brackets.
    graph: GraphCounts | None = None

    @property
    def errors(self) -> int:
        return len(self.missing) + len(self.extra)

    @property
    def counts(self) -> BracketCounts:
        matched = len(self.matched)
        return BracketCounts(matched, matched + len(self.missing), matched + len(self.extra))


@dataclass(frozen=True)
class BracketScores:
    """Totals over any selection of sentences. All but `average_crossing` are in percent."""

    sentences: tuple[SentenceScore, ...]

    @cached_property
    def counts(self) -> BracketCounts:
        matched = sum(len(sentence.matched) for sentence in self.sentences)
        missing = sum(len(sentence.missing) for sentence in self.sentences)
        extra = sum(len(sentence.extra) for sentence in self.sentences)
        return BracketCounts(matched, matched + missing, matched + extra)

    @property
    def recall(self) -> float:
        return self.counts.recall

    @property
    def precision(self) -> float:
        return self.counts.precision

    @property
    def f1(self) -> float:
        return self.counts.f1

    @property
    def discontinuous(self) -> BracketCounts | None:
        """Like `edges` and `secondary`, None if neither side has any."""
        return _if_any(total_counts(one.graph.discontinuous for one in self.sentences if one.graph))

    @property
    def edges(self) -> BracketCounts | None:
        if not any(one.graph and one.graph.has_edge_labels for one in self.sentences):
            return None
        # Two trees with no edge label agree on the edges of all their words and matched phrases.
        plain = [one for one in self.sentences if not one.graph]
        words = sum(one.scored_words for one in plain)
        labelled = (one.graph.edges for one in self.sentences if one.graph)
        return total_counts([*labelled, *(one.counts for one in plain), BracketCounts(words, words, words)])

    @property
    def secondary(self) -> BracketCounts | None:
        return _if_any(total_counts(one.graph.secondary for one in self.sentences if one.graph))

    def graph_counts(self) -> dict[str, BracketCounts]:
        """Those of `GRAPH_MEASURES` that have something to count."""
        return {name: counts for name in GRAPH_MEASURES if (counts := getattr(self, name))}

    @property
    def exact_match(self) -> float:
        return percent(sum(not sentence.errors for sentence in self.sentences), len(self.sentences))

    @property
    def average_crossing(self) -> float:
        return sum(len(sentence.crossing) for sentence in self.sentences) / max(len(self.sentences), 1)

    def crossing_at_most(self, limit: int) -> float:
        """The share of sentences with no more than `limit` crossing brackets."""
        within = sum(len(sentence.crossing) <= limit for sentence in self.sentences)
        return percent(within, len(self.sentences))

    @property
    def tagging_accuracy(self) -> float:
        correct = sum(sentence.correct_tags for sentence in self.sentences)
        return percent(correct, sum(sentence.scored_words for sentence in self.sentences))

    def up_to(self, length: int) -> "BracketScores":
        return BracketScores(tuple(sentence for sentence in self.sentences if sentence.length <= length))

    def by_label(self) -> dict[str, BracketCounts]:
        """Each label's counts, the most frequent in gold first. A matched pair goes under its gold label."""
        matched = Counter(bracket.label for sentence in self.sentences for bracket in sentence.matched)
        gold = matched + Counter(bracket.label for sentence in self.sentences for bracket in sentence.missing)
        test = matched + Counter(bracket.label for sentence in self.sentences for bracket in sentence.extra)
        labels = sorted(gold | test, key=lambda label: (-gold[label], -test[label], label))
        return {label: BracketCounts(matched[label], gold[label], test[label]) for label in labels}


def score_brackets(
    gold: Iterable[Tree], test: Iterable[Tree], parameters: Parameters = COLLINS, function_tags: bool = False
) -> BracketScores:
    """Compare two treebanks of the same sentences. Raises AlignmentError if they are not.

    With `function_tags`, labels match only with the same function tags, in any order. Words that are
    split differently are aligned by their letters.
    """
    gold, test = list(gold), list(test)
    same_words = representatives(parameters.equal_words)
    check_alignment(
        [tree.words() for tree in gold], [tree.words() for tree in test], same_words, by_letters=True
    )
    return BracketScores(tuple(map(Scorer(parameters, function_tags).compare, gold, test)))


class Scorer:
    def __init__(self, parameters: Parameters, function_tags: bool) -> None:
        self.parameters = parameters
        self.function_tags = function_tags
        self.same_as = representatives(parameters.equal_labels)
        self.deleted = {self.same_as.get(label, label) for label in parameters.deleted_categories}
        self.scored_label = cache(self._scored_label)

    def compare(self, gold_tree: Tree, test_tree: Tree) -> SentenceScore:
        leaves, test_leaves = gold_tree.leaves(), test_tree.leaves()
        tags = [leaf.label for leaf in leaves]
        edges = aligned_edges(*([leaf.word or "" for leaf in side] for side in (leaves, test_leaves)))
        others = ["" if other is None else test_leaves[other].label for other in partners(*edges)]
        is_scored = self._scored_words(gold_tree, leaves, others)
        trees, positions = (gold_tree, test_tree), scored_positions(edges, is_scored)
        graph = None
        if is_graph(gold_tree) or is_graph(test_tree):
            nodes = list(map(set_nodes, trees, positions))
            gold, test = map(self._constituents, nodes)
            graph = GraphCounts(
                count_shared(
                    *([key for key, _ in side if has_gap(frozenset(key[0]))] for side in (gold, test))
                ),
                count_shared(*map(self._edges, nodes)),
                count_shared(*([e.key for e in secondary_edges(side) if e.child.pieces] for side in nodes)),
                any(one.node.attributes.edge for side in nodes for one in side),
            )
        else:
            gold, test = map(self._brackets, trees, positions)
        matched, missing = _split(gold, test)
        _, extra = _split(test, gold)
        lacking = [frozenset(words) for (words, _), _ in missing]
        crossing = [bracket for (words, _), bracket in extra if _crosses(frozenset(words), lacking)]
        tag_pairs = zip(tags, others, is_scored, strict=True)
        return SentenceScore(
            length=sum(tag not in self.parameters.tags_without_length for tag in tags),
            matched=tuple(bracket for _, bracket in matched),
            missing=tuple(bracket for _, bracket in missing),
            extra=tuple(bracket for _, bracket in extra),
            crossing=tuple(crossing),
            scored_words=sum(is_scored),
            correct_tags=sum(self._same_tag(tag, other) for tag, other, scored in tag_pairs if scored),
            graph=graph,
        )

    def scored_words(self, gold: Tree, test_tags: Sequence[str]) -> list[bool]:
        """Gold decides what is punctuation, so a wrong tag never costs a whole sentence."""
        return self._scored_words(gold, gold.leaves(), test_tags)

    def _scored_words(self, gold: Tree, leaves: Sequence[Tree], test_tags: Sequence[str]) -> list[bool]:
        deleted, quotes = self.parameters.deleted_tags, self.parameters.quote_tags
        if deleted == COLLINS.deleted_tags:
            marks = GRAPH_PUNCTUATION.intersection([leaf.label for leaf in leaves])
            if marks and (is_graph(gold) or any(leaves[at].label in marks for at in loose_words(gold))):
                deleted |= marks
        return [
            leaf.label not in deleted
            or (leaf.label in quotes and other in quotes - deleted and leaf.word in _QUOTES)
            for leaf, other in zip(leaves, test_tags, strict=True)
        ]

    def _same_tag(self, gold: str, test: str) -> bool:
        if self.same_as.get(gold, gold) == self.same_as.get(test, test):
            return True
        # The tag "(" is written -LRB-.
        return {gold, test} in ({"(", "-LRB-"}, {")", "-RRB-"})

    def _scored_label(self, label: str) -> str | None:
        """The label as it is compared, or None if its phrase is not counted. EVALB cuts at any - or =."""
        category, *suffixes = re.split("[-=]", label)
        category = self.same_as.get(category, category)
        if category in WRAPPER_LABELS or category in self.deleted:
            return None
        functions = sorted(part for part in suffixes if not part.isdigit()) if self.function_tags else []
        return "-".join((category, *functions))

    def _brackets(self, tree: Tree, position: Sequence[int]) -> list[tuple[_Key, Bracket]]:
        found: list[tuple[_Key, Bracket]] = []
        for start, end, whole_label in tree.brackets():
            label = self.scored_label(whole_label)
            if label is not None and position[start] < position[end]:
                key = (range(position[start], position[end]), label if self.parameters.labelled else "")
                found.append((key, Bracket(start, end, label)))
        return found

    def _constituents(self, nodes: Sequence[SetNode]) -> list[tuple[_Key, Bracket]]:
        return [
            ((pieces, label if self.parameters.labelled else ""), Bracket(min(words), max(words) + 1, label))
            for node, words, pieces in nodes
            if pieces and not node.is_leaf and (label := self.scored_label(node.label)) is not None
        ]

    def _edges(self, nodes: Sequence[SetNode]) -> list[Hashable]:
        """A word's tag plays no part."""
        return [
            (pieces, node.is_leaf, label if self.parameters.labelled else "", node.attributes.edge)
            for node, _, pieces in nodes
            if pieces and (label := "" if node.is_leaf else self.scored_label(node.label)) is not None
        ]


def _if_any(counts: BracketCounts) -> BracketCounts | None:
    return counts if counts.gold or counts.test else None


def _crosses(words: frozenset[int], others: Iterable[frozenset[int]]) -> bool:
    return any(not (words.isdisjoint(other) or words <= other or other <= words) for other in others)


def scored_positions(edges: Sequence[Edges], is_scored: Sequence[bool]) -> list[list[int]]:
    """For each side and word, the number of scored pieces before it. `is_scored` is of gold's words."""
    before = list(accumulate([is_scored[word] for word in word_of_piece(edges[0])], initial=0))
    return [[before[edge] for edge in side] for side in edges]


def _split(
    brackets: Sequence[tuple[_Key, Bracket]], others: Sequence[tuple[_Key, Bracket]]
) -> tuple[list[tuple[_Key, Bracket]], list[tuple[_Key, Bracket]]]:
    """The brackets with and without a partner among `others`, each of which serves once."""
    partners = Counter(key for key, _ in others)
    with_partner, without = [], []
    for item in brackets:
        if partners[item[0]]:
            partners[item[0]] -= 1
            with_partner.append(item)
        else:
            without.append(item)
    return with_partner, without
