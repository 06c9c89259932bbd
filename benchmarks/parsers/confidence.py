"""A dependency parser of gum, self-trained on web text. How much to add is chosen on web/dev.conllu."""

from dataclasses import replace

from benchmarks.harness import Bench
from hetconv import DependencyData, DependencyStudy, read_dependencies, read_sentences, run_dependency_study

#: The most confident sentences of web text have a word or two, which any parser gets right.
_LEAST_WORDS = 5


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
    longer = replace(data, tests=[[tree for tree in test if len(tree) >= _LEAST_WORDS]], text=())
    for _, table in run_dependency_study(DependencyStudy(name="confidence"), longer):
        print("\n" + replace(table, title=f"{table.title} of {_LEAST_WORDS} words or more").markdown())
