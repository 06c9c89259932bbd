"""The `nbest` method, with and without retraining."""

import time
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Bench, f1_text
from hetconv import Converter, Selection, Settings, Tree, train_converter
from hetconv.convert.nbest import convert_and_retrain


def run(bench: Bench) -> None:
    bench.print_per_task("The nbest method", _rows)


def _rows(bench: Bench, task: str) -> Iterator[tuple[str, str]]:
    source, target, gold = bench.treebanks(task)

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
