"""The plain parser, its reranker, and what a converted source adds to a parser.

Here source.gold.mrg and dev.gold.mrg are both test sets.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Bench, f1_text, print_table
from hetconv import (
    Progress,
    read_dependencies,
    read_trees,
    train_converter,
)
from hetconv.parsers.parser_training import train_parser
from hetconv.parsers.settings import ParserSettings

Row = tuple[str, str]


def run(bench: Bench) -> None:
    for task in bench.tasks:
        print_table(f"Parsing, {task}", ["", "result"], _parser_rows(bench, task))


def _parser_rows(bench: Bench, task: str) -> Iterator[Row]:
    folder = bench.data / task
    target, source = read_trees(folder / "target.mrg"), read_dependencies(folder / "source.conllu")
    gold = read_trees(folder / "source.gold.mrg")
    development, development_gold = (
        read_dependencies(folder / "dev.conllu"),
        read_trees(folder / "dev.gold.mrg"),
    )
    clock = _Clock()
    reranking = train_parser([target], ParserSettings(rerank=True), progress=clock)
    plain = replace(reranking, reranker=None)
    yield "seconds to train the parser", f"{clock.starts['Training the reranker'] - clock.started:.0f}"
    yield (
        "seconds more for the reranker",
        f"{time.perf_counter() - clock.starts['Training the reranker']:.0f}",
    )
    yield "F1 on the source's words and tags", f1_text(gold, plain.parse(source))
    yield "with the reranker", f1_text(gold, reranking.parse(source))
    yield "F1 on dev", f1_text(development_gold, plain.parse(development))
    converted = [one.tree for one in train_converter(source, target).convert(source)]
    yield (
        "with the source, converted by guided",
        f1_text(development_gold, train_parser([target, converted]).parse(development)),
    )


class _Clock(Progress):
    def __init__(self) -> None:
        self.started = time.perf_counter()
        self.starts: dict[str, float] = {}

    def start(self, stage: str, total: int | None = None) -> None:
        self.starts[stage] = time.perf_counter()
