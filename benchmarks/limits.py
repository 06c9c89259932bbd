"""What the largest inputs and settings cost before they finish or are refused."""

from collections.abc import Iterator, Sequence

from benchmarks.harness import Bench, print_table, run_hetconv
from hetconv.formats.limits import MAX_WORDS
from hetconv.parsers.core.limits import MAX_N_BEST
from hetconv.resources import SAMPLE_DATA

_HEADS = {
    "each word heads the next": range(MAX_WORDS),
    "each word heads the last": [*range(2, MAX_WORDS + 1), 0],
    "one word heads all": [*[MAX_WORDS] * (MAX_WORDS - 1), 0],
}
_TREES = {
    "flat": f"( (S {'(NN w) ' * MAX_WORDS}))",
    "deep": f"( {'(NP (NN w) ' * MAX_WORDS}{')' * MAX_WORDS})",
}
_LINES = {"words": "(T w) ", "empty elements": "(-NONE- *) ", "open brackets": "(S (T w) "}
_LINE_CHARACTERS = 49_900_000


def run(bench: Bench) -> None:
    rows = []
    for name, is_refused, arguments in _cases(bench):
        cost = run_hetconv(*arguments, is_refused=is_refused)
        outcome = "refused" if is_refused else "finishes"
        rows.append([name, outcome, cost.seconds, cost.cpu_seconds, f"{cost.megabytes:,.0f}"])
    print_table("Limits", ["", "", "seconds", "CPU seconds", "peak MB"], rows)


def _cases(bench: Bench) -> Iterator[tuple[str, bool, Sequence[object]]]:
    source, target = SAMPLE_DATA / "source.conllu", SAMPLE_DATA / "target.mrg"
    file, output = bench.scratch / "extreme", ("-o", bench.scratch / "extreme.mrg")
    bench.train(source, target, "sample")
    with_model = ("--model", bench.scratch / "sample.model", *output, "--report", bench.scratch / "r.tsv")
    for count in (MAX_N_BEST, 1_000_000):
        options = ("--lambda", 0.5, "--n-best", count)
        yield f"`--n-best {count}`", count > MAX_N_BEST, ("convert", source, *with_model, *options)
    for name, heads in _HEADS.items():
        rows = (f"{n}\tword{n % 50}\t_\tNOUN\tNN\t_\t{head}\tnmod\t_\t_\n" for n, head in enumerate(heads, 1))
        file.write_text("".join(rows), encoding="utf-8")
        yield f"{MAX_WORDS:,} words, {name}", False, ("convert", file, *with_model)
    for name, tree in _TREES.items():
        file.write_text(target.read_text(encoding="utf-8") + tree, encoding="utf-8")
        yield (
            f"a {name} {MAX_WORDS:,}-word target tree",
            False,
            ("convert", source, "--target", file, *output),
        )
    for name, part in _LINES.items():
        file.write_text(f"(S (T w) {part * (_LINE_CHARACTERS // len(part))})\n", encoding="utf-8")
        yield f"a 50 MB line of {name}", True, ("check", file)
