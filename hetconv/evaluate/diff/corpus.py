"""Two versions of a corpus against each other, or each against gold."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import starmap
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.evaluate.brackets import BracketCounts, BracketScores, Scorer, total_counts
from hetconv.evaluate.diff.arcs import has_relations
from hetconv.evaluate.diff.intervals import confidence_interval
from hetconv.evaluate.diff.matching import Item, LeftOut, Treebank, align
from hetconv.evaluate.diff.model import Detail, DiffSettings, SentenceDiff, words_of
from hetconv.evaluate.diff.sentence import Differ
from hetconv.evaluate.finished import FinishedScores, compare_finished
from hetconv.evaluate.ratio import percent
from hetconv.evaluate.significance import Comparison, Share, compare, f1_shares
from hetconv.evaluate.word_sets import is_graph
from hetconv.trees.any_tree import AnyTree
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree

_LENGTH_STEP = 10
_LONGEST_BIN = 5


@dataclass
class Tally:
    """How often something occurs, and in which of the aligned sentences."""

    count: int = 0
    #: The phrases or arcs that it involves.
    changes: int = 0
    sentences: list[int] = field(default_factory=list)

    def add(self, sentence: int, changes: int = 1) -> None:
        self.count += 1
        self.changes += changes
        if not self.sentences or self.sentences[-1] != sentence:
            self.sentences.append(sentence)


@dataclass(frozen=True)
class Pairing:
    """One version against a reference, over the aligned sentences."""

    titles: tuple[str, str]
    trees: Sequence[tuple[AnyTree, AnyTree]]
    diffs: Sequence[SentenceDiff]
    settings: DiffSettings

    @cached_property
    def labelled(self) -> BracketCounts:
        return total_counts(diff.labelled for diff in self.diffs)

    @cached_property
    def unlabelled(self) -> BracketCounts:
        return total_counts(diff.unlabelled for diff in self.diffs)

    def shares(self, *, labelled: bool = True) -> list[Share]:
        return f1_shares(diff.labelled if labelled else diff.unlabelled for diff in self.diffs)

    @cached_property
    def interval(self) -> tuple[float, float]:
        return confidence_interval(self.shares(), seed=self.settings.seed)

    def _phrase_trees(self) -> list[tuple[Tree, Tree]]:
        return [
            (one, other) for one, other in self.trees if isinstance(one, Tree) and isinstance(other, Tree)
        ]

    @cached_property
    def graph_scores(self) -> BracketScores:
        """As `hetconv eval` scores gaps and edges. Of no sentences, if the trees are plain brackets."""
        pairs = self._phrase_trees()
        if not any(is_graph(tree) for pair in pairs for tree in pair):
            return BracketScores(())
        scorer = Scorer(self.settings.parameters, self.settings.detail != Detail.CATEGORIES)
        return BracketScores(tuple(starmap(scorer.compare, pairs)))

    @cached_property
    def graph_counts(self) -> dict[str, BracketCounts]:
        return self.graph_scores.graph_counts()

    def differing_in(self, measure: str) -> list[int]:
        """The sentences that are not all right by one of `graph_counts`."""
        scores = enumerate(self.graph_scores.sentences)
        counts = ((at, getattr(one.graph, measure)) for at, one in scores if one.graph)
        return [at for at, each in counts if not each.matched == each.gold == each.test]

    @cached_property
    def finished(self) -> FinishedScores | None:
        """None for dependency trees."""
        pairs = self._phrase_trees()
        return FinishedScores(tuple(starmap(compare_finished, pairs))) if pairs else None

    @cached_property
    def differing(self) -> list[int]:
        return [at for at, diff in enumerate(self.diffs) if diff.differences]

    @property
    def identical(self) -> float:
        return percent(len(self.diffs) - len(self.differing), len(self.diffs))

    @cached_property
    def error_types(self) -> dict[str, Tally]:
        """The most frequent first."""
        found: defaultdict[str, Tally] = defaultdict(Tally)
        for at in self.differing:
            for difference in self.diffs[at].differences:
                found[difference.error_type].add(at, len(difference.changes))
        return dict(sorted(found.items(), key=lambda item: (-item[1].count, item[0])))

    @cached_property
    def confusion(self) -> dict[tuple[str, str], Tally]:
        """By the reference's label and the other's, for the same span or word. "" is no phrase."""
        found: defaultdict[tuple[str, str], Tally] = defaultdict(Tally)
        for at, diff in enumerate(self.diffs):
            for label in diff.shared:
                found[label, label].add(at, 0)
            for change in (one for difference in diff.differences for one in difference.changes):
                if change.is_scored:
                    found[change.labels].add(at)
        return dict(found)

    @cached_property
    def by_label(self) -> dict[str, BracketCounts]:
        """The most frequent in the reference first."""
        counts: defaultdict[str, list[BracketCounts]] = defaultdict(list)
        for (ours, theirs), tally in self.confusion.items():
            counts[ours].append(BracketCounts(tally.count - tally.changes, tally.count, 0))
            counts[theirs].append(BracketCounts(0, 0, tally.count))
        totals = {label: total_counts(parts) for label, parts in counts.items() if label}
        return dict(sorted(totals.items(), key=lambda item: (-item[1].gold, -item[1].test, item[0])))

    @cached_property
    def by_length(self) -> dict[str, tuple[BracketCounts, list[int]]]:
        """By the number of words in the sentence, the shortest first."""
        bins: defaultdict[int, list[int]] = defaultdict(list)
        for at, (tree, _) in enumerate(self.trees):
            bins[min(max(len(words_of(tree)) - 1, 0) // _LENGTH_STEP, _LONGEST_BIN)].append(at)
        return {
            _bin_name(step): (total_counts(self.diffs[at].labelled for at in sentences), sentences)
            for step, sentences in sorted(bins.items())
        }


def _bin_name(step: int) -> str:
    first = step * _LENGTH_STEP + 1
    return f"{first}+" if step == _LONGEST_BIN else f"{first}-{first + _LENGTH_STEP - 1}"


class Contest(NamedTuple):
    """The second version against the first, by their scores against gold."""

    labelled: Comparison
    unlabelled: Comparison
    interval: tuple[float, float]
    better: list[int]
    same: list[int]
    worse: list[int]


@dataclass(frozen=True)
class CorpusDiff:
    kind: str
    #: The names of the labelled and the unlabelled score. They are the same if there are no labels.
    measures: tuple[str, str]
    #: Each aligned sentence as the project's source numbers it, or else as the first version does.
    sentences: Sequence[Item]
    in_source: bool
    left_out: Sequence[LeftOut]
    #: First against second; or gold against first, gold against second, and first against second.
    pairings: Sequence[Pairing]
    settings: DiffSettings

    @property
    def has_gold(self) -> bool:
        return len(self.pairings) > 1

    @property
    def scored(self) -> Sequence[Pairing]:
        return self.pairings[:2]

    @cached_property
    def contest(self) -> Contest | None:
        if not self.has_gold or not self.sentences:
            return None
        first, second = self.scored
        seed = self.settings.seed
        new, old = second.shares(), first.shares()
        # A sentence with nothing to get right has no errors.
        leads = [(a / b if b else 1) - (c / d if d else 1) for (a, b), (c, d) in zip(new, old, strict=True)]
        return Contest(
            compare(new, old, seed=seed),
            compare(second.shares(labelled=False), first.shares(labelled=False), seed=seed),
            confidence_interval(new, old, seed=seed),
            better=[at for at, lead in enumerate(leads) if lead > 0],
            same=[at for at, lead in enumerate(leads) if lead == 0],
            worse=[at for at, lead in enumerate(leads) if lead < 0],
        )


def diff_treebanks(
    first: Treebank, second: Treebank, gold: Treebank | None = None, *, settings: DiffSettings
) -> CorpusDiff:
    """Only sentences that all the versions have are compared. `left_out` lists every other one."""
    if settings.seed < 0:
        raise HetconvError("The seed must be 0 or more.")
    versions = [first, second, gold] if gold else [first, second]
    rows, left_out = align(versions)
    for version in versions:
        if version.kind != first.kind:
            raise HetconvError(
                f"{first.title} has {first.kind} trees but {version.title} has {version.kind} trees. "
                "Only trees of one kind can be compared."
            )
    trees = [[item.tree for item in row] for row in rows]
    measures = ("F1", "Unlabelled F1") if first.kind == "phrase" else ("LAS", "UAS")
    if first.kind == "dependency" and not all(map(_has_relations, versions)):
        # One yardstick for all: a version without relations must not look better for it.
        measures = "UAS", "UAS"
        trees = [[_without_relations(tree) for tree in row] for row in trees]
    differ, pairings = Differ(settings), []
    for left, right in ((2, 0), (2, 1), (0, 1)) if gold else ((0, 1),):
        pairs = [(row[left], row[right]) for row in trees]
        titles = versions[left].title, versions[right].title
        pairings.append(Pairing(titles, pairs, [differ.diff(*pair) for pair in pairs], settings))
    naming = next((side for side, version in enumerate(versions) if version.in_source), 0)
    sentences = [
        row[naming]._replace(id=next((item.id for item in (row[naming], *row) if item.id), ""))
        for row in rows
    ]
    return CorpusDiff(
        first.kind, measures, sentences, versions[naming].in_source, left_out, pairings, settings
    )


def _has_relations(version: Treebank) -> bool:
    return any(isinstance(item.tree, DependencyTree) and has_relations(item.tree) for item in version.items)


def _without_relations(tree: AnyTree) -> AnyTree:
    return replace(tree, relations=()) if isinstance(tree, DependencyTree) else tree
