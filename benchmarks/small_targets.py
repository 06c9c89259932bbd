"""How well a converter does with the few target trees that a new team has."""

from benchmarks.harness import Bench, f1_text, print_table
from hetconv import read_dependencies, read_trees, train_converter

_SIZES = (50, 200)


def run(bench: Bench) -> None:
    rows = [[size, *(_f1(bench, task, size) for task in bench.tasks)] for size in _SIZES]
    print_table("Labelled F1 with a small target", ["Target trees", *bench.tasks], rows)


def _f1(bench: Bench, task: str, size: int) -> str:
    """The trees are spread evenly over the target."""
    source, target, _ = bench.treebanks(task)
    scored, gold = bench.scored_files(task)
    converter = train_converter(source, target[:: len(target) // size][:size], jobs=1)
    return f1_text(read_trees(gold), [one.tree for one in converter.convert(read_dependencies(scored))])
