"""How many converted trees are finished, whether `p_finished` says so, and what finishing costs."""

import statistics
import time
from collections.abc import Callable

import numpy as np

from benchmarks.harness import Bench, print_table
from hetconv import Converter, Settings, read_dependencies, read_trees, train_converter
from hetconv.evaluate.finished import MEASURES, score_finished

_SURE = 0.9
_REPEATS = 5


def run(bench: Bench) -> None:
    targets = sorted(path for path in bench.data.glob("*/target.*") if path.suffix in (".mrg", ".psd"))
    columns = {
        path.parent.name: _measure(bench, path.parent.name, path.suffix)
        for path in targets
        if path.parent.name in bench.chosen or not bench.chosen
    }
    names = dict.fromkeys(name for column in columns.values() for name in column)
    rows = [[name, *(column.get(name) for column in columns.values())] for name in names]
    print_table("Finished trees", ["", *columns], rows)


def _measure(bench: Bench, task: str, suffix: str) -> dict[str, object]:
    folder, (scored_path, gold_path) = bench.data / task, bench.scored_files(task)
    source, target = read_dependencies(folder / "source.conllu"), read_trees(folder / f"target{suffix}")
    scored, gold = read_dependencies(scored_path), read_trees(gold_path.with_suffix(suffix))
    train_converter(source[:20], target[:200], Settings(finish=True, rounds=1), jobs=1)  # Loads the kernels.
    converters: list[Converter] = []

    def train(finish: bool) -> float:
        return _seconds(
            lambda: converters.append(train_converter(source, target, Settings(finish=finish), jobs=1))
        )

    def convert(converter: Converter) -> float:
        return _seconds(lambda: [one.text for one in converter.convert(scored, jobs=1)])

    training = train(False), train(True)
    # In turns, so that both meet the same noise.
    slowing = [convert(converters[1]) / convert(converters[0]) for _ in range(_REPEATS)]
    plain, conversions = (converter.convert(scored) for converter in converters)
    before, scores = (score_finished(gold, [one.tree for one in found]) for found in (plain, conversions))
    chances = np.array([one.p_finished for one in conversions])
    is_finished = np.array([sentence.is_finished for sentence in scores.sentences])
    sure = is_finished[chances >= _SURE]
    return {
        "**Finished, %**": scores.finished,
        "without `--finish`": before.finished,
        "**Changes a sentence**": f"{scores.changes:.2f}",
        "without `--finish` ": f"{before.changes:.2f}",
        **{f"{name}, F1": scores.f1(measure) for measure, name in MEASURES.items()},
        "Mean `p_finished`, %": 100 * float(chances.mean()),
        f"Trees at {_SURE} or more": len(sure),
        "of which finished, %": 100 * float(sure.mean()) if len(sure) else None,
        "Training time, times that without `--finish`": f"{training[1] / training[0]:.2f}",
        "Conversion time, likewise": f"{statistics.median(slowing):.2f}",
    }


def _seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started
