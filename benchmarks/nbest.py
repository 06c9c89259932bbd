"""The `nbest` method, with and without retraining."""

import time
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Bench, f1_text, print_table
from hetconv import (
    Converter,
    Selection,
    Settings,
    Tree,
    read_dependencies,
    read_trees,
    train_converter,
)
from hetconv.convert.nbest import convert_and_retrain

Row = tuple[str, str]


def run(bench: Bench) -> None:
    for task in bench.tasks:
        print_table(f"The nbest method, {task}", ["", "result"], _nbest_rows(bench, task))


def _nbest_rows(bench: Bench, task: str) -> Iterator[Row]:
    folder = bench.data / task
    target, source = read_trees(folder / "target.mrg"), read_dependencies(folder / "source.conllu")
    gold = read_trees(folder / "source.gold.mrg")

    def converted(converter: Converter, jobs: int | None = None) -> list[Tree]:
        return [one.tree for one in converter.convert(source, jobs=jobs)]

    first = train_converter(source, target, Settings(method="nbest", rounds=0))
    first.convert(source[:1])  # loads the kernels
    started = time.perf_counter()
    trees = converted(first, jobs=1)
    yield "seconds for 200-best lists and selection, one core", f"{time.perf_counter() - started:.0f}"
    yield "F1, Q = 0", f1_text(gold, trees)
    last = convert_and_retrain(replace(first, settings=Settings(method="nbest")), source, target, Selection())
    yield "F1, Q = 10", f1_text(gold, converted(last))
    yield "development F1 by round", ", ".join(f"{score:.2f}" for score in last.round_scores)
