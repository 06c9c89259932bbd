"""A dependency parser of gum, self-trained on web text. How much to add is chosen on web/dev.conllu."""

from benchmarks.harness import Bench
from hetconv import DependencyData, DependencyStudy, read_dependencies, read_sentences, run_dependency_study


def run(bench: Bench) -> None:
    web = bench.data / "web"
    development = read_dependencies(web / "dev.conllu")
    if bench.use_dev:
        development, test = development[::2], development[1::2]
    else:
        test = read_dependencies(web / "test.conllu")
    data = DependencyData(
        treebanks=[read_dependencies(bench.data / "gum" / "source.conllu")],
        tests=[test],
        development=development,
        text=read_sentences(web / "unlabelled.txt"),
    )
    for _, table in run_dependency_study(DependencyStudy(name="self-training"), data):
        print(f"\n{table.markdown()}", flush=True)
