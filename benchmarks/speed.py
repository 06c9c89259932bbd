"""How long training and conversion take, and how much memory."""

import statistics
import time

from benchmarks.harness import Bench, print_table, run_hetconv
from benchmarks.peers import CONVERSION_SPEED
from hetconv import Converter, read_trees, score_brackets
from hetconv.convert.output import write_conversions
from hetconv.formats.files.output import atomic_output
from hetconv.formats.read import iter_dependencies

_REPEATS = 5


def run(bench: Bench) -> None:
    rows: list[list[object]] = []
    for task in bench.tasks:
        cost = bench.training_cost(task)
        rows.append(
            [f"guided, {task}", cost.seconds, f"{cost.megabytes:,.0f}", _sentences_per_second(bench, task)]
        )
    rows += [[f"{name}, wsj", seconds, None, rate] for name, (seconds, rate) in CONVERSION_SPEED.items()]
    print_table("Speed", ["", "train and convert, s", "peak MB", "sentences/s, saved model, one core"], rows)

    rows = []
    for task in bench.tasks:
        source, output = bench.data / task / "large.conllu", bench.scratch / "large.mrg"
        if source.exists():
            cost = run_hetconv("convert", source, "--model", bench.model(task), "-o", output)
            trees = read_trees(output)
            gold = source.with_name("large.gold.mrg")
            f1 = None if bench.use_dev else f"{score_brackets(read_trees(gold), trees).f1:.2f}"
            rows.append(
                [f"{task}/large, {len(trees):,} sentences", cost.seconds, f"{cost.megabytes:,.0f}", f1]
            )
    help_seconds = statistics.median(run_hetconv("--help").seconds for _ in range(_REPEATS))
    rows.append(["`hetconv --help`", f"{help_seconds:.2f}", None, None])
    print_table("Whole process", ["", "seconds", "peak MB", "labelled F1"], rows)


def _sentences_per_second(bench: Bench, task: str) -> str:
    """From the source file to the output file: the median of several runs, after one to load the kernels."""
    converter = Converter.load(bench.model(task))
    rates = []
    for _ in range(_REPEATS + 1):
        started = time.perf_counter()
        source = iter_dependencies(bench.data / task / "source.conllu")
        with atomic_output(bench.scratch / "timed.mrg") as output:
            _, count = write_conversions(converter.stream(source, jobs=1), output)
        rates.append(count / (time.perf_counter() - started))
    return f"{statistics.median(rates[1:]):,.0f}"
