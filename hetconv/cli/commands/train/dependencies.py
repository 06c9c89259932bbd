"""The part of `hetconv train` that is for dependency treebanks."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

import hetconv
from hetconv.cli.options.shared import add_order, add_passes, read_given
from hetconv.cli.options.values import list_of, percentage
from hetconv.parsers.dependency.settings import ADAPT_METHODS, SUPPORT_METHOD, DependencySettings
from hetconv.progress import Progress
from hetconv.self_training.settings import CONFIDENCES, ConfidentSelfTraining
from hetconv.trees.dependency import DependencyTree

SELF_TRAINING_OPTIONS = ("confidence", "add")
OPTIONS = ("support", "adapt", "order", "passes", *SELF_TRAINING_OPTIONS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("dependency parsers")
    group.add_argument(
        "--support", action="append", metavar="TREEBANK", help="a treebank in another style; may be repeated"
    )
    group.add_argument(
        "--adapt",
        choices=ADAPT_METHODS,
        help="how to use the treebanks after the first "
        f"(default: {SUPPORT_METHOD} with --support, else concat)",
    )
    add_order(group)
    add_passes(group)
    group.add_argument(
        "--confidence",
        choices=CONFIDENCES,
        help=f"how --self-train ranks the parses (default: {ConfidentSelfTraining.confidence})",
    )
    group.add_argument(
        "--add",
        type=list_of(percentage),
        metavar="10,50",
        help="the percentage of the text that --self-train adds, or several to try on --dev "
        "(default: 50; with --dev, the best of 10,25,50,75)",
    )


def train(
    arguments: argparse.Namespace,
    treebanks: Sequence[Sequence[DependencyTree]],
    names: Sequence[str],
    progress: Progress,
) -> hetconv.DependencyParser:
    from hetconv.formats.sentences import iter_sentences

    settings = DependencySettings(
        order=arguments.order or DependencySettings.order,
        # Files that are not given as --support are parts of one treebank.
        adapt=arguments.adapt or (None if arguments.support else "concat"),
        weights=arguments.weights,
        passes=arguments.passes,
        seed=arguments.seed,
        encoder=arguments.encoder or "",
    )
    if arguments.self_train is None:
        return hetconv.train_dependency_parser(
            treebanks, settings, names=names, jobs=arguments.jobs, progress=progress
        )
    result = hetconv.self_train_dependencies(
        treebanks,
        iter_sentences(arguments.self_train, encoding=arguments.encoding, text=arguments.text),
        settings,
        ConfidentSelfTraining(
            confidence=arguments.confidence or ConfidentSelfTraining.confidence, percents=arguments.add or ()
        ),
        development=read_given(hetconv.read_dependencies, arguments, "dev"),
        names=names,
        text_name=Path(arguments.self_train).name,
        jobs=arguments.jobs,
        progress=progress,
    )
    if result.percent:
        progress.note(f"The parser also learnt from {result.percent:g}% of the text.")
    return result.parser
