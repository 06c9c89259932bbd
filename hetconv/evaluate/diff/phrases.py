"""The differences between two phrase trees of one sentence."""

from hetconv.evaluate.alignment import aligned_edges, partners, word_of_piece
from hetconv.evaluate.brackets import BracketCounts, Scorer, scored_positions
from hetconv.evaluate.diff.edges import edge_differences, reshaped, secondary_differences
from hetconv.evaluate.diff.leaves import (
    empty_differences,
    link_differences,
    tag_differences,
    word_differences,
)
from hetconv.evaluate.diff.model import (
    LEFT,
    RIGHT,
    Change,
    Detail,
    Difference,
    DiffSettings,
    Kind,
    SentenceDiff,
)
from hetconv.evaluate.diff.outline import Outline, Phrase, Wording, loose_bits
from hetconv.evaluate.diff.phrase_errors import Explainer, GapExplainer
from hetconv.evaluate.finished import plain_label
from hetconv.evaluate.word_sets import is_graph
from hetconv.trees.phrase import Tree


class PhraseDiffer:
    """Short of `Detail.EVERYTHING`, its counts are those of `score_brackets`."""

    def __init__(self, settings: DiffSettings) -> None:
        self._everything = settings.detail == Detail.EVERYTHING
        self._labelled = settings.parameters.labelled
        scorer = Scorer(settings.parameters, settings.detail == Detail.FUNCTIONS)
        self._scored_label = plain_label if self._everything else scorer.scored_label
        self._scored_words = scorer.scored_words

    def diff(self, left: Tree, right: Tree) -> SentenceDiff:
        leaves = left.leaves(), right.leaves()
        edges = aligned_edges(*([leaf.word or "" for leaf in side] for side in leaves))
        their_tags = ["" if other is None else leaves[RIGHT][other].label for other in partners(*edges)]
        is_scored = [True] * len(their_tags) if self._everything else self._scored_words(left, their_tags)
        positions = scored_positions(edges, is_scored)
        outlines = [
            Outline(side, tree, edges, positions[side], self._scored_label)
            for side, tree in enumerate((left, right))
        ]
        shared: list[tuple[Phrase, Phrase]] = []
        relabelled: list[tuple[Phrase, Phrase]] = []
        alone: list[Phrase] = []
        for pieces in outlines[LEFT].by_pieces | outlines[RIGHT].by_pieces:
            ones, others = (list(outline.by_pieces.get(pieces, ())) for outline in outlines)
            shared += self._take_shared(ones, others)
            relabelled += _take_relabelled(ones, others)
            alone += ones + others
        word_at = [word for word in word_of_piece(edges[LEFT]) if is_scored[word]]
        wording = Wording(leaves[LEFT], word_at, loose_bits(left))
        differences = [_relabelling(*pair, wording) for pair in relabelled]
        if alone:
            explainer = GapExplainer if any(outline.has_gaps for outline in outlines) else Explainer
            differences += explainer(wording, outlines, alone).differences()
        if is_graph(left) or is_graph(right):
            ours, theirs = map(Outline.word_nodes, outlines)
            pairs = [(one.number, other.number) for one, other in shared + relabelled]
            pairs += [(ours[at], theirs[to]) for at, to in enumerate(partners(*edges)) if to is not None]
            pairs += reshaped(outlines, differences)
            differences += edge_differences(outlines, wording, pairs)
            differences += secondary_differences(outlines, wording, pairs)
        differences += word_differences(outlines, edges)
        if self._everything:
            differences += empty_differences(outlines)
            differences += link_differences(outlines, edges, is_alone=not differences)
            differences += tag_differences(outlines, edges)
        sizes = [len(outline.phrases) for outline in outlines]
        return SentenceDiff(
            tuple(sorted(differences, key=lambda found: (found.start, -found.end))),
            BracketCounts(len(shared), *sizes),
            BracketCounts(len(shared) + len(relabelled), *sizes),
            tuple(one.label for one, _ in shared),
        )

    def _take_shared(self, ones: list[Phrase], others: list[Phrase]) -> list[tuple[Phrase, Phrase]]:
        """Remove the pairs that match from two chains over the same words, and return them."""
        pairs = []
        # EVALB does not mind the order within a chain.
        is_reordered = self._everything and sorted(map(_label, ones)) == sorted(map(_label, others))
        level = dict(zip(ones, others, strict=True)) if is_reordered else {}
        for one in reversed(ones.copy()):
            for other in [level[one]] if level else reversed(others):
                if one.label == other.label or not self._labelled:
                    ones.remove(one)
                    others.remove(other)
                    pairs.append((one, other))
                    break
        return pairs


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


def _relabelling(one: Phrase, other: Phrase, wording: Wording) -> Difference:
    labels, runs = (one.label, other.label), wording.runs(one.pieces)
    error_type = "Function tag" if one.category == other.category else "Label only"
    change = Change(Kind.RELABELLED, *one.words, (one.number, other.number), labels, runs=runs)
    return Difference(error_type, *one.words, (change,), (f"is {labels[LEFT]}", f"is {labels[RIGHT]}"), runs)
