"""Train a phrase parser on one or more treebanks."""

import argparse
from pathlib import Path

from hetconv.adapt.settings import SelfTraining
from hetconv.cli.options import (
    add_encoding,
    add_jobs,
    add_seed,
    add_text_kind,
    check_outputs,
    positive_integer,
)
from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.parsers.settings import ParserSettings
from hetconv.trees.phrase import Tree

_SELF_TRAINING_OPTIONS = ("min_words", "max_words", "labelled_weight")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "treebanks", nargs="+", metavar="TREEBANK", help="phrase trees; the first is in the scheme to learn"
    )
    parser.add_argument("-o", "--output", metavar="M", required=True, help="the model")
    parser.add_argument(
        "--weights",
        type=_weights,
        default=(),
        metavar="10,1",
        help="how much a sentence of each treebank counts (default: all the same)",
    )
    parser.add_argument("--rerank", action="store_true", help="also train a reranker of the N-best lists")
    parser.add_argument(
        "--steps",
        type=positive_integer,
        metavar="N",
        help="training updates (default: by the number of words)",
    )

    text = parser.add_argument_group("self-training")
    text.add_argument("--self-train", metavar="TEXT", help="parse this text, and train again with the result")
    for name, meaning in (("min", "shorter"), ("max", "longer")):
        text.add_argument(
            f"--{name}-words",
            type=positive_integer,
            metavar="N",
            help=f"leave out {meaning} sentences (default: {getattr(SelfTraining, f'{name}_words')})",
        )
    text.add_argument(
        "--labelled-weight",
        type=float,
        metavar="X",
        help="how much a sentence of the lightest treebank counts against one of the text "
        f"(default: {SelfTraining.labelled_weight:g})",
    )
    add_text_kind(text)
    add_seed(parser)
    add_jobs(parser)
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.output import atomic_output
    from hetconv.formats.sentences import iter_sentences
    from hetconv.workspace.wording import counted

    paths, text_path = arguments.treebanks, arguments.self_train
    settings = ParserSettings(
        weights=arguments.weights, rerank=arguments.rerank, steps=arguments.steps, seed=arguments.seed
    )
    if settings.weights and len(settings.weights) != len(paths):
        raise HetconvError(
            f"--weights needs one number for each treebank: {len(paths)}, not {len(settings.weights)}."
        )
    self_training = _self_training(arguments)
    check_outputs([*paths, text_path], [arguments.output])

    # Open the output and read every input first: a mistake should not cost a training run.
    with atomic_output(arguments.output, True) as output, ProgressBars() as progress:
        treebanks = [_read_phrase_trees(path, arguments.encoding) for path in paths]
        names = [Path(path).name for path in paths]
        if text_path is None:
            from hetconv.parsers.parser_training import train_parser

            parser = train_parser(treebanks, settings, names=names, jobs=arguments.jobs, progress=progress)
        else:
            from hetconv.adapt.self_training import self_train

            parser = self_train(
                treebanks,
                iter_sentences(text_path, encoding=arguments.encoding, text=arguments.text),
                settings,
                self_training,
                names=names,
                text_name=Path(text_path).name,
                jobs=arguments.jobs,
                progress=progress,
            )
        parser.save(output)
    progress.note(f"Trained a parser on {counted(sum(map(len, treebanks)), 'tree')}.")
    return 0


def _weights(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers such as 10,1") from None


def _self_training(arguments: argparse.Namespace) -> SelfTraining:
    for name in (*_SELF_TRAINING_OPTIONS, "text"):
        if getattr(arguments, name) is not None and arguments.self_train is None:
            raise HetconvError(f"--{name.replace('_', '-')} goes with --self-train TEXT.")
    given = {name: getattr(arguments, name) for name in _SELF_TRAINING_OPTIONS}
    return SelfTraining(**{name: value for name, value in given.items() if value is not None})


def _read_phrase_trees(path: str, encoding: str | None) -> list[Tree]:
    from hetconv.formats.read import valid_entries
    from hetconv.formats.scan import Format, scan

    file = scan(path, encoding=encoding)
    if file.format not in (None, Format.BRACKETS):
        message = (
            f"this file has dependency trees ({file.format}), but hetconv train needs phrase trees; "
            "make some from it with hetconv convert"
        )
        raise FormatError([Problem(file.name, 0, message)])
    return [entry.content for entry in valid_entries(file) if isinstance(entry.content, Tree)]
