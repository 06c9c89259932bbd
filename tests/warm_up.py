"""`python -m tests.warm_up PART` compiles kernels into numba's cache.

Without it, the workers, jobs and servers of a first test run would each compile them at the same time.
A kernel that no part reaches is still compiled when a test needs it.
"""

import sys

import hetconv
from hetconv.resources import SAMPLE_DATA


def converter(source, target):
    for settings in (hetconv.Settings(rounds=1), hetconv.Settings(method="flat")):
        trained = hetconv.train_converter(source, target, settings, jobs=1)
        trained.convert(source, agreement=True, jobs=1)
    source = hetconv.read_dependencies(SAMPLE_DATA / "crossing/source.conllu")[:8]
    target = hetconv.read_trees(SAMPLE_DATA / "crossing/target.export")[:8]
    trained = hetconv.train_converter(source, target, hetconv.Settings(rounds=1, finish=True), jobs=1)
    trained.convert(source, agreement=True, jobs=1)


def parser(source, target):
    settings = hetconv.ParserSettings(steps=2, rerank=True)
    hetconv.train_parser([target], settings, jobs=1).parse(source, jobs=1)


def dependencies(source, _):
    for method in ("combined", "joint"):
        settings = hetconv.DependencySettings(adapt=method, passes=1)
        list(hetconv.train_dependency_parser([source, source], settings, jobs=1).assess(source, jobs=1))


if __name__ == "__main__":
    {"converter": converter, "parser": parser, "dependencies": dependencies}[sys.argv[1]](
        hetconv.read_dependencies(SAMPLE_DATA / "source.conllu")[:8],
        hetconv.read_trees(SAMPLE_DATA / "target.mrg")[:8],
    )
