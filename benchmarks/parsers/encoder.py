"""What the default pretrained encoder adds. Each model is scored with it, and then with it taken out."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import hetconv
from benchmarks.harness import Bench, print_table
from benchmarks.parsers.dependencies import gum_files
from hetconv.evaluate.dependencies import score_dependencies
from hetconv.learn.encoder.names import DEFAULT_ENCODER

_Model = TypeVar("_Model", hetconv.Converter, hetconv.PhraseParser, hetconv.DependencyParser)


def run(bench: Bench) -> None:
    rows = [row for task in bench.tasks if task in ("wsj", "gum") for row in conversion(bench, task)]
    rows += phrase_parsing(bench, "wsj") if "wsj" in bench.tasks else []
    rows += dependency_parsing(bench, "gum") if "gum" in bench.tasks else []
    print_table(DEFAULT_ENCODER, ["", "without", "with", "CPU seconds to train"], rows)


def conversion(bench: Bench, task: str) -> list[list[object]]:
    source, target, _ = bench.treebanks(task)
    settings = hetconv.Settings(encoder=DEFAULT_ENCODER)
    model, seconds = _trained(
        bench, task, hetconv.Converter, lambda: hetconv.train_converter(source, target, settings, jobs=1)
    )
    scored, gold = _scored(bench, task)
    models = replace(model, phrase_model=replace(model.phrase_model, encoder=None)), model
    found = [[one.tree for one in each.convert(scored, jobs=1)] for each in models]
    return [
        [
            name,
            *(f"{hetconv.score_brackets(gold, trees, function_tags=tags).f1:.2f}" for trees in found),
            seconds,
        ]
        for name, tags in ((f"Conversion, {task}", False), ("with function tags", True))
    ]


def phrase_parsing(bench: Bench, task: str) -> list[list[object]]:
    target, settings = bench.treebanks(task)[1], hetconv.ParserSettings(encoder=DEFAULT_ENCODER)
    model, seconds = _trained(
        bench, task, hetconv.PhraseParser, lambda: hetconv.train_parser([target], settings, jobs=1)
    )
    scored, gold = _scored(bench, task)
    models = replace(model, phrase_model=replace(model.phrase_model, encoder=None)), model
    scores = [hetconv.score_brackets(gold, each.parse(scored, jobs=1)).f1 for each in models]
    return [[f"Phrase parser, {task}", *(f"{score:.2f}" for score in scores), seconds]]


def dependency_parsing(bench: Bench, task: str) -> list[list[object]]:
    """As in the suite `dependencies`, it learns the source and is scored on `dev.conllu`."""
    source, settings = bench.treebanks(task)[0], hetconv.DependencySettings(encoder=DEFAULT_ENCODER)
    model, seconds = _trained(
        bench,
        task,
        hetconv.DependencyParser,
        lambda: hetconv.train_dependency_parser([source], settings, jobs=1),
    )
    gold = gum_files(bench)[1]
    committee = replace(model.committee, model=replace(model.committee.model, encoder=None))
    scores = [
        score_dependencies(gold, each.parse(gold, jobs=1)).uas
        for each in (replace(model, committee=committee), model)
    ]
    return [[f"Dependency parser, {task}, UAS", *(f"{score:.2f}" for score in scores), seconds]]


def _scored(bench: Bench, task: str) -> tuple[list[hetconv.DependencyTree], list[hetconv.Tree]]:
    source, gold = bench.scored_files(task)
    return hetconv.read_dependencies(source), hetconv.read_trees(gold)


def _trained(
    bench: Bench, task: str, kind: type[_Model], train: Callable[[], _Model]
) -> tuple[_Model, float]:
    """It goes through its file. The time includes encoding only what is not in the cache of vectors."""
    path, started = bench.scratch / f"{task}.{kind.__name__}.encoder.model", time.process_time()
    if not path.exists():
        train().save(path)
    return kind.load(path), time.process_time() - started
