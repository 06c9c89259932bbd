"""One corpus in UD and in SUD: what each is worth to the other's parser, and conversion between them."""

from benchmarks.harness import Bench, print_table
from hetconv import (
    DependencyData,
    DependencyStudy,
    read_dependencies,
    run_dependency_study,
    score_dependencies,
    train_dependency_converter,
)
from hetconv.parsers.dependency.settings import ADAPT_METHODS

_STYLES = ("ud", "sud")


def run(bench: Bench) -> None:
    training, scored = (
        [read_dependencies(bench.data / "two-styles" / f"{style}.{part}.conllu") for style in _STYLES]
        for part in ("train", "dev" if bench.use_dev else "test")
    )
    rows = []
    for target, source in ((0, 1), (1, 0)):
        converter = train_dependency_converter(training[source] + scored[source], training[target])
        before, after = (
            score_dependencies(scored[target], trees)
            for trees in (scored[source], converter.convert(scored[source]))
        )
        direction = f"{_STYLES[source]} to {_STYLES[target]}"
        rows.append([direction, *(f"{score:.2f}" for score in (before.uas, after.uas, after.las))])
    print_table("Conversion between styles", ["", "UAS before", "UAS", "LAS"], rows)

    study = DependencyStudy(name="adapt-curve", methods=ADAPT_METHODS, sizes=(100, len(training[0])))
    for _, table in run_dependency_study(
        study, DependencyData(treebanks=training, tests=scored, names=_STYLES)
    ):
        print(f"\n{table.markdown()}", flush=True)
