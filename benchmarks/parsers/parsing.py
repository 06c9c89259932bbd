"""The plain parser, its reranker, and what a converted source adds to a parser.

Here source.gold.mrg and dev.gold.mrg are both test sets.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Bench, f1_text
from hetconv import ParserSettings, Progress, read_dependencies, read_trees, train_converter, train_parser


def run(bench: Bench) -> None:
    bench.print_per_task("Parsing", _rows)


def _rows(bench: Bench, task: str) -> Iterator[tuple[str, str]]:
    source, target, gold = bench.treebanks(task)
    folder = bench.data / task
    dev, dev_gold = read_dependencies(folder / "dev.conllu"), read_trees(folder / "dev.gold.mrg")
    clock, started = _Clock(), time.perf_counter()
    reranking = train_parser([target], ParserSettings(rerank=True), progress=clock)
    ended, between = time.perf_counter(), clock.starts["Training the reranker"]
    plain = replace(reranking, reranker=None)
    yield "seconds to train the parser", f"{between - started:.0f}"
    yield "seconds more for the reranker", f"{ended - between:.0f}"
    yield "F1 on the source's words and tags", f1_text(gold, plain.parse(source))
    yield "with the reranker", f1_text(gold, reranking.parse(source))
    yield "F1 on dev", f1_text(dev_gold, plain.parse(dev))
    yield "with the source's gold trees", f1_text(dev_gold, train_parser([target, gold]).parse(dev))
    converter = train_converter(source, target)
    for path in (folder / "source.conllu", folder / "extra.conllu"):
        if path.exists():
            converted = [one.tree for one in converter.convert(read_dependencies(path))]
            parser = train_parser([target, converted])
            yield f"with {path.name}, converted by guided", f1_text(dev_gold, parser.parse(dev))


class _Clock(Progress):
    def __init__(self) -> None:
        self.starts: dict[str, float] = {}

    def start(self, stage: str, total: int | None = None) -> None:
        self.starts[stage] = time.perf_counter()
