"""Targets with crossing branches and edge labels: accuracy, and the cost beside a continuous target."""

import statistics
import time
from collections.abc import Callable
from typing import TypeVar

from benchmarks.harness import Bench, print_table
from hetconv import (
    Sentence,
    Settings,
    Tree,
    read_dependencies,
    read_trees,
    score_brackets,
    train_converter,
    train_parser,
)
from hetconv.evaluate.finished import score_finished
from hetconv.trees.crossing import without_crossing
from hetconv.trees.phrase import build_tree

_REPEATS = 5
_Result = TypeVar("_Result")


def run(bench: Bench) -> None:
    for path in sorted(bench.data.glob("*/target.export")):
        if path.parent.name in bench.chosen or not bench.chosen:
            _measure(bench, path.parent.name)


def _measure(bench: Bench, task: str) -> None:
    folder, (scored_path, gold_path) = bench.data / task, bench.scored_files(task)
    source, target = read_dependencies(folder / "source.conllu"), read_trees(folder / "target.export")
    scored, gold = read_dependencies(scored_path), read_trees(gold_path.with_suffix(".export"))
    raised = map(without_crossing, target)
    continuous = [build_tree(one.words(), one.tags(), one.brackets(), one.wrapper) for one in raised]
    settings = Settings(finish=True)
    train_converter(source[:20], target[:200], Settings(finish=True, rounds=1), jobs=1)  # Loads the kernels.

    converter, training = _timed(lambda: train_converter(source, target, settings, jobs=1))
    _, usual = _timed(lambda: train_converter(source, continuous, settings, jobs=1))
    turns = [_timed(lambda: [one.tree for one in converter.convert(scored, jobs=1)]) for _ in range(_REPEATS)]
    parsed = train_parser([target]).parse([Sentence(words=one.words(), xpos=one.tags()) for one in gold])
    found = {"`convert --finish`": turns[0][0], "`train` and `parse`, with gold tags": parsed}
    print_table(
        f"Crossing branches, {task}",
        ["", "F1", "discontinuous", "edge labels", "secondary edges", "exact match", "finished, %"],
        [[name, *_scores(gold, trees)] for name, trees in found.items()],
    )
    chances = [one.p_finished or 0 for one in converter.convert(scored)]
    rows: list[list[object]] = [
        ["Mean `p_finished`, %", 100 * statistics.mean(chances)],
        ["CPU seconds to train", training],
        ["times that for the same trees made continuous", f"{training / usual:.2f}"],
        ["Trees a CPU second, saved model", round(len(scored) / statistics.median(s for _, s in turns))],
    ]
    print_table(f"Its calibration and cost, {task}", ["", "result"], rows)


def _scores(gold: list[Tree], trees: list[Tree]) -> list[object]:
    scores = score_brackets(gold, trees)
    parts = (part and part.f1 for part in (scores.discontinuous, scores.edges, scores.secondary))
    return [scores.f1, *parts, scores.exact_match, score_finished(gold, trees).finished]


def _timed(work: Callable[[], _Result]) -> tuple[_Result, float]:
    started = time.process_time()
    return work(), time.process_time() - started
