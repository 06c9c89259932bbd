"""How many errors a simulated annotator mends in equal time, in each order of the queue.

The annotator mends every error of a tree, in the time of one of `_ANNOTATORS`. The model stays the same.
"""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.harness import Bench, print_table
from hetconv import Converter, read_dependencies, read_trees
from hetconv.evaluate.finished import compare_finished
from hetconv.workspace.review.expected_changes import expected_changes
from hetconv.workspace.review.pace import LEAST_REVIEWS, Pace, Timed, fit_pace

#: Seconds for a tree of n words that needs c changes. The last is not linear, as `Pace` is.
_ANNOTATORS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "as assumed": lambda n, c: 8 + 0.5 * n + 8 * c,
    "slow to start": lambda n, c: 30 + 0.2 * n + 3 * c,
    "close reader": lambda n, c: 1 + 3 * n + 3 * c,
    "lost in long trees": lambda n, c: 3 + 0.1 * n**1.5 + (4 + 0.4 * n) * c**0.7,
}
#: Each time is also multiplied by a lognormal factor, and now and then the annotator is called away.
_SCATTER = 0.4
_CALLED_AWAY, _AWAY_SECONDS = 0.05, 300
#: Shares of the time that all trees would take. The first is shown for each task.
_BUDGETS = (0.1, 0.25)
_REPEATS = 10
_TOP = 50


class Trees(NamedTuple):
    lengths: np.ndarray
    doubts: np.ndarray
    p_finished: np.ndarray
    expected: np.ndarray
    changes: np.ndarray


def run(bench: Bench) -> None:
    targets = sorted(bench.data.glob("*/target.*"))
    tasks = {
        path.parent.name: _converted(bench, path)
        for path in targets
        if path.parent.name in bench.chosen or not bench.chosen
    }
    for name, seconds in _ANNOTATORS.items():
        found = [_simulate(trees, seconds(trees.lengths, trees.changes)) for trees in tasks.values()]
        print_table(
            f"% of errors mended in {_BUDGETS[0]:.0%} of the time for all trees: {name}",
            ["", *tasks, "mean", *(f"mean in {budget:.0%}" for budget in _BUDGETS[1:])],
            (
                [order, *(one[order][0] for one in found), *np.mean([one[order] for one in found], axis=0)]
                for order in found[0]
            ),
        )
    tops = [
        {name: np.median(trees.lengths[order[:_TOP]]) for name, order in _fixed_orders(trees).items()}
        | {"all trees": np.median(trees.lengths)}
        for trees in tasks.values()
    ]
    rows = ([name, *(f"{top[name]:.0f}" for top in tops)] for name in tops[0])
    print_table(f"Median words in the first {_TOP} trees", ["", *tasks], rows)
    means = [
        [name, *(f"{getattr(trees, name).mean():.2f}" for trees in tasks.values())]
        for name in ("expected", "changes")
    ]
    print_table("Changes a tree", ["", *tasks], means)


def _converted(bench: Bench, target: Path) -> Trees:
    task = target.parent.name
    if not (model := bench.scratch / f"{task}--finish.model").exists():
        bench.train(target.with_name("source.conllu"), target, model.stem, "--finish")
    source_path, gold_path = bench.scored_files(task)
    source, gold = read_dependencies(source_path), read_trees(gold_path.with_suffix(target.suffix))
    rows = [
        (
            len(sentence),
            one.doubt,
            one.p_finished,
            expected_changes(len(sentence), one.doubt, one.marks),
            compare_finished(right, one.tree).changes,
        )
        for sentence, right, one in zip(source, gold, Converter.load(model).convert(source), strict=True)
    ]
    return Trees(*np.array(rows).T)


def _simulate(trees: Trees, usual: np.ndarray) -> dict[str, np.ndarray]:
    """For each order, the mean percentage of errors mended within each budget."""
    found: dict[str, list[np.ndarray]] = {}
    for seed in range(_REPEATS):
        random = np.random.default_rng(seed)
        seconds = usual * random.lognormal(0, _SCATTER, len(usual))
        clocked = seconds + _AWAY_SECONDS * random.random(len(usual)) * (
            random.random(len(usual)) < _CALLED_AWAY
        )
        orders = {
            "random": random.permutation(len(usual)),
            **_fixed_orders(trees),
            "errors a minute, measured pace": _at_measured_pace(trees, seconds, clocked),
            "oracle": _highest_first(trees.changes / usual),
        }
        for name, order in orders.items():
            spent, mended = (
                np.append(0, np.cumsum(each[order])) / each.sum() for each in (seconds, trees.changes)
            )
            found.setdefault(name, []).append(100 * np.interp(_BUDGETS, spent, mended))
    return {name: np.mean(each, axis=0) for name, each in found.items()}


def _fixed_orders(trees: Trees) -> dict[str, np.ndarray]:
    return {
        "by doubt": _highest_first(trees.doubts),
        "by `p_finished`": _highest_first(-trees.p_finished),
        "errors a minute, assumed pace": _by_priority(trees, Pace()),
    }


def _at_measured_pace(trees: Trees, seconds: np.ndarray, clocked: np.ndarray) -> np.ndarray:
    """The rest is ordered anew as often as a project learns in the background."""
    done = np.zeros(0, np.int64)
    while True:
        timed = list(map(Timed, trees.lengths[done], trees.changes[done], clocked[done]))
        order = _by_priority(trees, fit_pace(timed))
        rest = order[~np.isin(order, done)]
        if seconds[done].sum() >= max(_BUDGETS) * seconds.sum():
            return np.append(done, rest)
        done = np.append(done, rest[: max(LEAST_REVIEWS, len(done) // 10)])


def _by_priority(trees: Trees, pace: Pace) -> np.ndarray:
    return _highest_first(
        np.array(list(map(pace.changes_per_minute, trees.lengths.tolist(), trees.expected.tolist())))
    )


def _highest_first(values: np.ndarray) -> np.ndarray:
    return np.argsort(-values, kind="stable")
