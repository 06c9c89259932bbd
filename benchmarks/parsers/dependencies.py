"""The dependency parser on gum: accuracy, training time and speed on one core.

It was tuned on extra.conllu, so here dev.conllu is the test set.
"""

import time
from pathlib import Path

from benchmarks.harness import Bench, print_table, run_hetconv
from hetconv import DependencyParser, DependencyTree, read_dependencies, score_dependencies
from hetconv.resources import SAMPLE_DATA

HEADER = ["", "UAS", "LAS", "training, s", "words/s"]
#: The scored sentences are parsed this often, so that the clock runs for a few seconds.
REPEATS = 5


def run(bench: Bench) -> None:
    training, gold = gum_files(bench)
    model = bench.scratch / "dependencies.model"
    run_hetconv("train", SAMPLE_DATA / "source.conllu", "-o", model)
    rows = []
    for order in (2, 1):
        cost = run_hetconv("train", training, "--order", order, "--jobs", 1, "-o", model)
        parser = DependencyParser.load(model)
        trees, started = parser.parse(gold, jobs=1), time.perf_counter()
        parser.parse(gold * REPEATS, jobs=1)
        rows.append(result_row(f"order {order}", gold, trees, cost.seconds, time.perf_counter() - started))
    print_table("Dependency parsing on gum, one core", HEADER, rows)


def gum_files(bench: Bench) -> tuple[Path, list[DependencyTree]]:
    """The file to train on, and the trees to score."""
    folder = bench.data / "gum"
    return folder / "source.conllu", read_dependencies(
        folder / f"{'extra' if bench.use_dev else 'dev'}.conllu"
    )


def result_row(
    name: str, gold: list[DependencyTree], trees: list[DependencyTree], training: float, parsing: float
) -> list[str]:
    scores = score_dependencies(gold, trees)
    speed = REPEATS * scores.words / parsing
    return [name, f"{scores.uas:.2f}", f"{scores.las:.2f}", f"{training:.0f}", f"{speed:,.0f}"]
