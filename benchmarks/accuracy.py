"""How right the converted trees are, and how well doubt finds the wrong ones."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import Bench, print_table
from benchmarks.peers import CONVERSION_F1
from hetconv import (
    Conversion,
    Converter,
    Tree,
    read_dependencies,
    read_trees,
    score_brackets,
    train_converter,
)

_REVIEWED_SHARE = 0.2


def run(bench: Bench) -> None:
    columns = {task: _measure(bench, task) for task in bench.tasks}
    names = dict.fromkeys(name for column in columns.values() for name in column)
    rows = [[name, *(column.get(name) for column in columns.values())] for name in names]
    rows += [[name, *(scores.get(task) for task in columns)] for name, scores in CONVERSION_F1.items()]
    if bench.use_dev:
        del rows[len(names) :]  # The peers' figures are for the test files.
    print_table("Labelled F1", ["", *columns], rows)


def _measure(bench: Bench, task: str) -> dict[str, object]:
    source_path, gold_path = bench.scored_files(task)
    source, gold = read_dependencies(source_path), read_trees(gold_path)
    folder = bench.data / task

    def f1(conversions: Sequence[Conversion], function_tags: bool = False) -> str:
        trees = [conversion.tree for conversion in conversions]
        return f"{score_brackets(gold, trees, function_tags=function_tags).f1:.2f}"

    guided = Converter.load(bench.model(task)).convert(source)
    bench.train(folder / "source.conllu", folder / "target.mrg", "flat", "--method", "flat")
    found: dict[str, object] = {
        "**guided**": f1(guided),
        "with function tags": f1(guided, function_tags=True),
        "exact match, %": score_brackets(gold, [conversion.tree for conversion in guided]).exact_match,
        "% of errors in the most doubtful 20% of the words": error_share(guided, gold),
    }
    if any(tag != "_" for sentence in source for tag in sentence.upos):
        without_xpos = [replace(sentence, xpos=()) for sentence in source]
        found["with the XPOS column blanked"] = f1(_train_without_xpos(folder).convert(without_xpos))
    else:
        found["with the XPOS column blanked"] = None
    return found | {"flat": f1(Converter.load(bench.scratch / "flat.model").convert(source))}


def _train_without_xpos(folder: Path) -> Converter:
    source = [replace(sentence, xpos=()) for sentence in read_dependencies(folder / "source.conllu")]
    return train_converter(source, read_trees(folder / "target.mrg"))


def error_share(conversions: Sequence[Conversion], gold: Sequence[Tree]) -> float:
    """The percentage of missing and extra brackets in the most doubtful sentences that fit the budget."""
    scores = score_brackets(gold, [conversion.tree for conversion in conversions]).sentences
    lengths = [len(tree.words()) for tree in gold]
    budget, found = _REVIEWED_SHARE * sum(lengths), 0
    for number in sorted(range(len(gold)), key=lambda number: -conversions[number].doubt):
        budget -= lengths[number]
        if budget < 0:
            break
        found += scores[number].errors
    return 100 * found / max(sum(sentence.errors for sentence in scores), 1)
