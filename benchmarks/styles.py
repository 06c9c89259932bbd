"""Style differences: those that are known, none between halves, and the word classes behind them."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import style_frequencies
from benchmarks.harness import Bench, print_table
from hetconv import read_dependencies
from hetconv.evaluate.styles.classes import word_classes
from hetconv.evaluate.styles.compare import compare_styles
from hetconv.evaluate.styles.findings import Finding
from hetconv.evaluate.styles.treebank import Treebank, read_sample

_DDT, _DANISH_UD = "danish-swedish/da.ddt.conll", "danish-swedish/da.ud.conllu"
_SWEDISH = "danish-swedish/sv.dev.conllu"
_UD, _SUD = "two-styles/ud.train.conllu", "two-styles/sud.train.conllu"
#: Section 3 of Zeman and Resnik (2008).
_DANISH_HEADS = ("determiner-noun", "numeral-noun", "genitive", "coordination")
_KNOWN = {
    (_UD, _SUD): ("adposition-noun", "auxiliary-verb", "copula", "subordinator"),
    (_DDT, _DANISH_UD): _DANISH_HEADS,
    (_DDT, _SWEDISH): _DANISH_HEADS,
}
_HALVED = (_UD, _SUD, _DDT, _DANISH_UD, _SWEDISH, "danish-swedish/sv.curve.conllu", "web/dev.conllu")


def run(bench: Bench) -> None:
    for (first, second), expected in _KNOWN.items():
        if (bench.data / first).exists() and (bench.data / second).exists():
            _print_known(bench.data, first, second, expected)
    names = [
        *_HALVED,
        *(f"{task}/{name}" for task in bench.tasks for name in ("source.conllu", "target.mrg")),
    ]
    rows = ((name, *_halves(bench.data / name)) for name in names if (bench.data / name).exists())
    print_table("Differences between halves", ["treebank", "contiguous", "interleaved"], rows)
    style_frequencies.run(bench)
    if all((bench.data / name).exists() for name in (_DDT, _DANISH_UD, _SWEDISH)):
        print_table(
            "Word classes for Parole tags", ["reference", "words", "% as in UD"], _classes(bench.data)
        )


def _print_known(data: Path, first: str, second: str, expected: Sequence[str]) -> None:
    started = time.process_time()
    found = compare_styles(read_sample(data / first), read_sample(data / second)).differences
    seconds = time.process_time() - started
    rows = [_row(finding, finding.question.construction in expected) for finding in found]
    print_table(f"{first} against {second}", ["construction", "known", "A", "% of A", "B", "% of B"], rows)
    missed = set(expected) - {finding.question.construction for finding in found}
    print(f"\nMissed: {', '.join(sorted(missed)) or 'none'}. {seconds:.1f} CPU seconds.")


def _row(finding: Finding, is_known: bool) -> list[object]:
    cells = [cell for one in (finding.a, finding.b) for cell in (one.answer, 100 * one.rate(one.answer))]
    return [_name(finding), "yes" if is_known else "", *cells]


def _name(finding: Finding) -> str:
    return f"{finding.question.construction} ({finding.question.aspect})"


def _halves(path: Path) -> Iterator[str]:
    trees = read_sample(path).trees
    middle = len(trees) // 2
    for one, other in ((trees[:middle], trees[middle:]), (trees[::2], trees[1::2])):
        found = compare_styles(Treebank.of(one, "A"), Treebank.of(other, "B")).differences
        yield ", ".join(map(_name, found)) or "none"


def _classes(data: Path) -> Iterator[tuple[str, int, float]]:
    """Scored on the sentences that are in UD too, from the half that the reference does not hold."""
    danish, ud = read_dependencies(data / _DDT), read_dependencies(data / _DANISH_UD)
    middle = len(ud) // 2
    gold = {tree.words: tree.upos for tree in ud[middle:]}
    references = {"half of the Danish UD": ud[:middle], "Swedish UD": read_dependencies(data / _SWEDISH)}
    for name, reference in references.items():
        hits = [
            word_class.name == upos
            for tree, row in zip(danish, word_classes(danish, reference).sentences, strict=True)
            if tree.words in gold
            for word_class, upos in zip(row, gold[tree.words], strict=True)
        ]
        yield name, len(hits), 100 * sum(hits) / len(hits)
