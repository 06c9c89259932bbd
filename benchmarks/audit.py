"""How often an audit's 95% intervals hold the truth, with a simulated annotator who knows the right trees."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from pathlib import Path

import numpy as np

from benchmarks.harness import Bench, print_table
from hetconv import Conversion, Settings, Tree, read_dependencies, read_trees, train_converter
from hetconv.convert.retraining import adapt_converter
from hetconv.evaluate.finished import compare_finished
from hetconv.workspace.audit.estimation import (
    ERRORS,
    OUTSIDE,
    UNFINISHED,
    Doubles,
    Ints,
    Trees,
    estimate,
    faults_of,
)
from hetconv.workspace.audit.forecast import forecast
from hetconv.workspace.audit.goal import Goal, Measure
from hetconv.workspace.audit.sampling import draw
from hetconv.workspace.review.expected_changes import expected_changes
from hetconv.workspace.review.pace import Pace

_AUDITS, _SIZE = 200, 150
#: Other reviews. A small source gets fewer, so that something is left to estimate.
_REVIEWS, _MOST_REVIEWED = 300, 0.2
_PASSED_OVER = 0.05
_GOAL = Goal(Measure.FINISHED, 80)


@dataclass(frozen=True)
class Scored:
    """A conversion against its right trees."""

    p_finished: Doubles
    doubt: Doubles
    words: Ints
    faults: Doubles
    gold_phrases: Ints
    phrases: Ints

    @cached_property
    def changes(self) -> Doubles:
        """As the queue expects them, but for the marks."""
        return np.array([*map(expected_changes, self.words.tolist(), self.doubt.tolist(), repeat(()))])

    @cached_property
    def priority(self) -> Doubles:
        return np.array([*map(Pace().changes_per_minute, self.words.tolist(), self.changes.tolist())])

    @staticmethod
    def of(conversions: Sequence[Conversion], gold: Sequence[Tree]) -> "Scored":
        scores = [compare_finished(right, one.tree) for right, one in zip(gold, conversions, strict=True)]
        return Scored(
            np.array([one.p_finished for one in conversions]),
            np.array([one.doubt for one in conversions]),
            np.array([len(one.tree.words()) for one in conversions]),
            np.array([faults_of(score) for score in scores], np.float64),
            np.array([score.brackets.gold for score in scores]),
            np.array([score.brackets.test for score in scores]),
        )


class Campaign:
    """What a project would record of one team's work."""

    def __init__(self, first: Scored, learned: Scored, random: np.random.Generator) -> None:
        self.first, self.learned, self.current, self.random = first, learned, first, random
        count = len(first.words)
        self.reviewed, self.exported = np.zeros(count, np.bool_), np.ones(count, np.bool_)
        self.stratum, self.place = np.full(count, OUTSIDE), np.zeros(count, np.int64)
        self.reviews = min(_REVIEWS, int(_MOST_REVIEWED * count))

    def draw(self) -> "Campaign":
        frame = ~self.reviewed
        self.stratum[frame], self.place[frame] = draw(-self.first.p_finished[frame], _SIZE, self.random)
        return self

    def audit(self, share: float = 1, passed_over: float = 0) -> "Campaign":
        """The annotator passes over the trees with the most errors."""
        due = np.flatnonzero((self.place > 0) & (self.place <= share * _SIZE))
        due = due[np.argsort(-self.first.faults[due, ERRORS], kind="stable")]
        self.reviewed[due[int(passed_over * len(due)) :]] = True
        return self

    def doubt_first(self, times: int = 1) -> "Campaign":
        return self._review(self.current.p_finished, times * self.reviews)

    def by_priority(self, share: float) -> "Campaign":
        return self._review(-self.current.priority, int(share * (~self.reviewed).sum()))

    def hunt(self) -> "Campaign":
        """Reviews of wrong trees alone, as after searches for known errors."""
        return self._review(
            self.random.random(len(self.place)) - self.first.faults[:, UNFINISHED], self.reviews
        )

    def learn(self) -> "Campaign":
        self.current = self.learned
        return self

    def prune(self) -> "Campaign":
        self.exported = self.first.p_finished >= np.median(self.first.p_finished[~self.reviewed])
        return self

    def _review(self, order: Doubles, count: int) -> "Campaign":
        waiting = np.flatnonzero(~self.reviewed & (self.place == 0))
        self.reviewed[waiting[np.argsort(order[waiting])[:count]]] = True
        return self

    def known(self) -> Trees:
        """The faults of unreviewed trees are hidden."""
        reviewed, count = self.reviewed, len(self.reviewed)
        trees = Trees(
            words=self.first.words,
            doubt=self.first.doubt,
            brackets=np.maximum(self.first.phrases, 1),
            stratum=self.stratum,
            place=self.place,
            reviewed=reviewed,
            left_out=np.zeros(count, np.bool_),
            faults=self.first.faults * reviewed[:, None],
            faults_now=self.current.faults * (reviewed & (self.place > 0))[:, None],
            phrases=(self.first.gold_phrases + self.first.phrases) * reviewed,
            followed_model=np.ones(count, np.bool_),
            follows_model=~reviewed,
            altered=np.zeros(count, np.bool_),
        )
        return trees.narrowed(self.exported | reviewed, self.exported)

    def truth(self) -> tuple[float, float]:
        left, now = self.exported & ~self.reviewed, self.current
        faults = now.faults[left].sum(axis=0)
        phrases = (now.gold_phrases + now.phrases)[left].sum() + 2 * now.gold_phrases[self.reviewed].sum()
        return 100 - 100 * faults[UNFINISHED] / (left | self.reviewed).sum(), 100 - 100 * faults[
            ERRORS
        ] / phrases


CAMPAIGNS: dict[str, Callable[[Campaign], Campaign]] = {
    "Audit alone": lambda team: team.draw().audit(),
    "Doubt-first reviews before": lambda team: team.doubt_first().draw().audit(),
    "… during, at half of the audit": lambda team: team.draw().audit(0.25).doubt_first().audit(0.5),
    "… after": lambda team: team.draw().audit().doubt_first(),
    "… before, during and after": lambda team: (
        team.doubt_first().draw().audit(0.5).doubt_first().audit().doubt_first()
    ),
    "… after, with a new model": lambda team: team.draw().audit().learn().doubt_first(),
    "Two thirds reviewed after, by errors a minute": lambda team: team.draw().audit().by_priority(2 / 3),
    "Reviews of wrong trees only, after": lambda team: team.draw().audit().hunt(),
    "The worst 5% passed over": lambda team: team.draw().audit(passed_over=_PASSED_OVER),
    "Pruned to half": lambda team: team.draw().audit().prune(),
}


def run(bench: Bench) -> None:
    targets = sorted(bench.data.glob("*/target.*"))
    report({path.parent.name: _convert(bench, path) for path in targets if _is_chosen(bench, path)})


def report(tasks: dict[str, tuple[Scored, Scored]]) -> None:
    cells = {name: [_cells(steps, *task) for task in tasks.values()] for name, steps in CAMPAIGNS.items()}
    for measure, title in enumerate(("share of finished trees", "F1")):
        print_table(
            f"Audits of {_SIZE} trees, {title}: % of {_AUDITS} intervals that hold the truth (width, bias)",
            ["", *tasks],
            ([name, *(cell[measure] for cell in row)] for name, row in cells.items()),
        )
    rows = zip(*(_trees_to_goal(first) for first, _ in tasks.values()), strict=True)
    names = "Really needed", "Forecast", "% of ranges that hold it"
    print_table(
        f"Trees to {_GOAL}", ["", *tasks], ([name, *row] for name, row in zip(names, rows, strict=True))
    )


def _trees_to_goal(first: Scored) -> tuple[int, int, float]:
    """After an audit, in the queue's order. The first two are means."""
    results = []
    for seed in range(_AUDITS):
        team = Campaign(first, first, np.random.default_rng(seed)).draw().audit()
        left = np.flatnonzero(~team.reviewed)
        left = left[np.argsort(-first.priority[left])]
        found = estimate(team.known())
        assert found is not None
        outlook = forecast(found, first.words[left], first.changes[left], first.p_finished[left], Pace())
        trees, fewest, most = outlook.remaining(_GOAL)
        gains = 100 * np.cumsum([0, *first.faults[left, UNFINISHED]]) / len(first.words)
        needed = int(np.argmax(team.truth()[0] + gains >= _GOAL.percent))
        results.append((needed, trees, 100 * (fewest <= needed <= most)))
    needed, trees, held = np.mean(results, axis=0).tolist()
    return round(needed), round(trees), held


def _is_chosen(bench: Bench, target: Path) -> bool:
    return target.parent.name in bench.chosen or not bench.chosen


def _convert(bench: Bench, target: Path) -> tuple[Scored, Scored]:
    """The scored part by the first model, and by one that has learned from the other part."""
    parts = [
        (read_dependencies(target.with_name(f"{name}.conllu")), read_trees(target.with_stem(f"{name}.gold")))
        for name in ("source", "dev")
    ]
    first = train_converter(parts[0][0], read_trees(target), Settings(finish=True))
    (sentences, gold), other = parts[::-1] if bench.use_dev else parts
    learned = adapt_converter(first, list(zip(*other, strict=True))[:_REVIEWS])
    return Scored.of(first.convert(sentences), gold), Scored.of(learned.convert(sentences), gold)


def _cells(steps: Callable[[Campaign], Campaign], first: Scored, learned: Scored) -> list[str]:
    """Each interval is taken less its truth."""
    value, low, high = np.array([*_misses(steps, first, learned)]).T
    held = (low <= 0) & (high >= 0)
    return [
        f"{100 * held[at].mean():.1f} ({(high - low)[at].mean():.1f}, {value[at].mean():+.1f})"
        for at in (0, 1)
    ]


def _misses(steps: Callable[[Campaign], Campaign], first: Scored, learned: Scored) -> Iterator[Doubles]:
    for seed in range(_AUDITS):
        campaign = steps(Campaign(first, learned, np.random.default_rng(seed)))
        found = estimate(campaign.known())
        assert found is not None
        yield np.array([found.finished, found.f1]) - np.array(campaign.truth())[:, None]
