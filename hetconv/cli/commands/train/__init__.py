"""Train a phrase or dependency parser on one or more treebanks."""

import argparse
from pathlib import Path
from typing import Any

from hetconv.cli.commands.train import dependencies, phrases
from hetconv.cli.options.checks import check_outputs, refuse_options
from hetconv.cli.options.shared import add_encoder, add_run_options, add_text_kind
from hetconv.cli.options.values import list_of
from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.trees.any_tree import kind_of
from hetconv.workspace.wording import counted

_KINDS = {"phrase": phrases, "dependency": dependencies}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "treebanks",
        nargs="+",
        metavar="TREEBANK",
        help="phrase trees or dependency trees; the first treebank is in the scheme to learn",
    )
    parser.add_argument("-o", "--output", metavar="M", required=True, help="the model")
    parser.add_argument(
        "--weights",
        type=list_of(float),
        default=(),
        metavar="10,1",
        help="how much a sentence of each treebank counts (default: all the same)",
    )
    parser.add_argument(
        "--self-train", metavar="TEXT", help="parse this text, and train again with the result"
    )
    parser.add_argument(
        "--dev",
        metavar="TREEBANK",
        help="trees of the text's domain; --self-train is tuned on them, and kept only if it helps",
    )
    add_text_kind(parser)
    add_encoder(parser)
    add_run_options(parser, "with --self-train, parse the text")
    for module in _KINDS.values():
        module.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.files.output import atomic_output
    from hetconv.formats.languages import language_warning
    from hetconv.formats.read import read_treebank

    paths = [*arguments.treebanks, *(arguments.support or ())]
    if arguments.weights and len(arguments.weights) != len(paths):
        raise HetconvError(
            f"--weights needs one number for each treebank: {len(paths)}, not {len(arguments.weights)}."
        )
    if arguments.self_train is None:
        options = (*phrases.SELF_TRAINING_OPTIONS, *dependencies.SELF_TRAINING_OPTIONS, "dev", "text")
        refuse_options(arguments, (*options, "scheduler"), "goes with --self-train TEXT")
    check_outputs([*paths, arguments.self_train, arguments.dev], [arguments.output])

    # Open the output and read every input first: a mistake should not cost a training run.
    with atomic_output(arguments.output, True) as output, ProgressBars() as progress:
        treebanks = [read_treebank(path, encoding=arguments.encoding) for path in paths]
        kind = _common_kind(paths, treebanks)
        for other, module in _KINDS.items():
            if other != kind:
                reason = f"is for {other} parsers, and {paths[0]} has {kind} trees"
                refuse_options(arguments, module.OPTIONS, reason)
        for path, other_trees in zip(paths[1:], treebanks[1:], strict=True):
            if warning := language_warning(treebanks[0], other_trees, (paths[0], path)):
                progress.note(f"Warning: {warning}")
        _KINDS[kind].train(arguments, treebanks, [Path(path).name for path in paths], progress).save(output)
    progress.note(f"Trained a {kind} parser on {counted(sum(map(len, treebanks)), 'tree')}.")
    return 0


def _common_kind(paths: list[str], treebanks: list[Any]) -> str:
    kinds = [kind_of(trees[0]) for trees in treebanks]
    for path, kind in zip(paths, kinds, strict=True):
        if kind != kinds[0]:
            remedy = "hetconv dependencies" if kind == "phrase" else "hetconv convert"
            message = (
                f"this file has {kind} trees, but {paths[0]} has {kinds[0]} trees; "
                f"make {kinds[0]} trees from it with {remedy}"
            )
            raise FormatError([Problem(path, 0, message)])
    return kinds[0]
