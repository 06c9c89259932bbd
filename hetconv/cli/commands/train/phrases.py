"""The part of `hetconv train` that is for phrase treebanks."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

import hetconv
from hetconv.cli.options.shared import add_rerank, add_steps, read_given
from hetconv.cli.options.values import positive_integer
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import Progress
from hetconv.self_training.settings import SelfTraining
from hetconv.trees.phrase import Tree

SELF_TRAINING_OPTIONS = ("min_words", "max_words", "labelled_weight")
OPTIONS = ("rerank", "steps", *SELF_TRAINING_OPTIONS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("phrase parsers")
    add_rerank(group)
    add_steps(group)
    for name, meaning in (("min", "shorter"), ("max", "longer")):
        group.add_argument(
            f"--{name}-words",
            type=positive_integer,
            metavar="N",
            help=f"--self-train leaves out {meaning} sentences "
            f"(default: {getattr(SelfTraining, f'{name}_words')})",
        )
    group.add_argument(
        "--labelled-weight",
        type=float,
        metavar="X",
        help="how much a sentence of the lightest treebank counts against one of the text "
        f"(default: {SelfTraining.labelled_weight:g})",
    )


def train(
    arguments: argparse.Namespace,
    treebanks: Sequence[Sequence[Tree]],
    names: Sequence[str],
    progress: Progress,
) -> hetconv.PhraseParser:
    from hetconv.formats.sentences import iter_sentences

    settings = ParserSettings(
        weights=arguments.weights,
        rerank=arguments.rerank,
        steps=arguments.steps,
        seed=arguments.seed,
        encoder=arguments.encoder or "",
    )
    if arguments.self_train is None:
        return hetconv.train_parser(treebanks, settings, names=names, jobs=arguments.jobs, progress=progress)
    given = {name: getattr(arguments, name) for name in SELF_TRAINING_OPTIONS}
    return hetconv.self_train(
        treebanks,
        iter_sentences(arguments.self_train, encoding=arguments.encoding, text=arguments.text),
        settings,
        SelfTraining(**{name: value for name, value in given.items() if value is not None}),
        development=read_given(hetconv.read_trees, arguments, "dev"),
        names=names,
        text_name=Path(arguments.self_train).name,
        jobs=arguments.jobs,
        progress=progress,
    )
