"""Convert a dependency treebank into the scheme of a phrase treebank, or the style of another."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import IO, TYPE_CHECKING

from hetconv.cli.options import conversion as conversion_options
from hetconv.cli.options.checks import check_outputs, refuse_options
from hetconv.cli.options.shared import (
    add_encoding,
    add_format,
    add_jobs,
    add_pretty,
    add_scheduler,
    add_seed,
    given_rules,
    write_options,
)
from hetconv.cli.options.values import fraction, percentage
from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.formats.format import DEPENDENCIES, PHRASES, SAME
from hetconv.formats.registry import output_format
from hetconv.progress import Progress
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.wording import counted

if TYPE_CHECKING:
    from hetconv.convert.converter import Converter
    from hetconv.convert.restyling import DependencyConverter
    from hetconv.evaluate.rules.checking import RuleSet

_FOR_PHRASES = (
    "heads",
    "steps",
    "lambda_",
    "n_best",
    "keep",
    "min_agreement",
    "pretty",
    "finish",
    "encoder",
    "rules",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="SOURCE", help="the dependency trees to convert (- for standard input)"
    )
    scheme = parser.add_mutually_exclusive_group(required=True)
    scheme.add_argument("--target", help="phrase or dependency trees in the scheme to learn")
    scheme.add_argument("--model", metavar="M", help="a model saved earlier with --save-model")
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="the trees (- for standard output)"
    )
    add_format(parser, "the target")
    add_pretty(parser)
    parser.add_argument(
        "--report",
        metavar="FILE.tsv",
        help="each tree's chance of being finished, its doubt, agreement and rank",
    )

    training = parser.add_argument_group("training, with --target")
    conversion_options.add_training(training)
    training.add_argument("--save-model", metavar="M", help="keep the trained model")

    choosing = parser.add_argument_group("choosing among candidates")
    conversion_options.add_selection(choosing)
    choosing.add_argument("--rules", metavar="RULES", help="prefer candidates that break none of these rules")
    choosing.add_argument(
        "--keep",
        type=percentage,
        metavar="PERCENT",
        help="write only this share of the trees: the likeliest to be finished, or without --finish "
        "those that agree best with the source",
    )
    choosing.add_argument(
        "--min-agreement",
        type=fraction,
        metavar="X",
        help="write only the trees whose agreement with the source is at least this, from 0 to 1",
    )
    add_seed(parser)
    add_jobs(parser)
    add_scheduler(parser, "convert")
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.files.output import atomic_output
    from hetconv.formats.read import iter_dependencies, read_treebank

    if arguments.model:
        reason = "is a setting for training, so it needs --target, not --model"
        refuse_options(arguments, conversion_options.TRAINING, reason)
    settings, selection = conversion_options.chosen(arguments, arguments.encoding)
    check_outputs(
        (arguments.source, arguments.target, arguments.model, arguments.heads, arguments.rules),
        (arguments.output, arguments.report, arguments.save_model),
    )

    with ExitStack() as stack:
        # Open every output and read the input first: a mistake should not cost a training run.
        output = stack.enter_context(atomic_output(arguments.output))
        report = stack.enter_context(atomic_output(arguments.report)) if arguments.report else None
        model_file = (
            stack.enter_context(atomic_output(arguments.save_model, True)) if arguments.save_model else None
        )
        rules = None if arguments.rules is None else given_rules(arguments)
        streamed = iter_dependencies(arguments.source, encoding=arguments.encoding)
        source = list(streamed) if arguments.target else []
        target = read_treebank(arguments.target, encoding=arguments.encoding) if arguments.target else []
        if target:
            kind = PHRASES if isinstance(target[0], Tree) else DEPENDENCIES
            output_format(kind, write_options(arguments, arguments.target))
        progress = stack.enter_context(ProgressBars())

        from hetconv.convert.converter import Converter
        from hetconv.convert.saved_converters import load_converter

        if arguments.model:
            converter = load_converter(arguments.model)
            _check_finish(arguments, isinstance(converter, Converter) and converter.settings.finish)
        else:
            converter = _train(arguments, source, target, settings, selection, progress)
        if model_file is not None:
            converter.save(model_file)
        if isinstance(converter, Converter):
            written, count = _to_phrases(
                arguments, converter, source or streamed, selection, rules, output, report, progress
            )
        else:
            written = count = _restyle(arguments, converter, source or streamed, output, report, progress)
    kept = f"{written:,} of " if written < count else ""
    progress.note(f"Wrote {kept}{counted(count, 'tree')}.")
    return 0


def _check_finish(arguments: argparse.Namespace, finishes: bool) -> None:
    if arguments.finish not in (None, finishes):
        option, trained = ("--no-finish", "with") if finishes else ("--finish", "without")
        raise HetconvError(
            f"{arguments.model}: this model was trained {trained} --finish. "
            f"For {option}, train again with --target."
        )


def _train(
    arguments: argparse.Namespace,
    source: list[DependencyTree],
    target: list[Tree] | list[DependencyTree],
    settings: Settings,
    selection: Selection,
    progress: Progress,
) -> Converter | DependencyConverter:
    from hetconv.formats.languages import language_warning

    source_name, target_name = Path(arguments.source).name, Path(arguments.target).name
    if warning := language_warning(source, target, (arguments.source, arguments.target)):
        progress.note(f"Warning: {warning}")
    if phrase_trees := [tree for tree in target if isinstance(tree, Tree)]:
        from hetconv.convert.training import train_converter

        return train_converter(
            source,
            phrase_trees,
            settings,
            selection=selection,
            source_name=source_name,
            target_name=target_name,
            jobs=arguments.jobs,
            progress=progress,
        )
    from hetconv.convert.restyling import ROUNDS, train_dependency_converter

    _refuse_phrase_options(arguments)
    progress.note(f"{target_name} has dependency trees, so the source is rewritten in their style.")
    return train_dependency_converter(
        source,
        [tree for tree in target if isinstance(tree, DependencyTree)],
        rounds=ROUNDS if arguments.rounds is None else arguments.rounds,
        seed=arguments.seed,
        source_name=source_name,
        target_name=target_name,
        jobs=arguments.jobs,
        progress=progress,
    )


def _to_phrases(
    arguments: argparse.Namespace,
    converter: Converter,
    source: Iterable[DependencyTree],
    selection: Selection,
    rules: RuleSet | None,
    output: IO[str],
    report: IO[str] | None,
    progress: Progress,
) -> tuple[int, int]:
    from hetconv.convert.output import write_conversions

    lambda_, _ = selection.for_method(converter.settings.method)
    conversion_options.warn_of_n_best(arguments, [lambda_])
    keep, min_agreement = arguments.keep or 100, arguments.min_agreement or 0
    agreement = report is not None or keep < 100 or min_agreement > 0
    conversions = converter.stream(
        source, selection, agreement=agreement, rules=rules, jobs=arguments.jobs, progress=progress
    )
    return write_conversions(
        conversions,
        output,
        report,
        keep,
        min_agreement=min_agreement,
        finished=converter.settings.finish,
        options=write_options(arguments, arguments.target),
    )


def _restyle(
    arguments: argparse.Namespace,
    converter: DependencyConverter,
    source: Iterable[DependencyTree],
    output: IO[str],
    report: IO[str] | None,
    progress: Progress,
) -> int:
    from hetconv.convert.output import write_restyled
    from hetconv.formats.write import tree_writer

    _refuse_phrase_options(arguments)
    count = 0
    model = arguments.target if arguments.format == SAME else arguments.source
    with tree_writer(DEPENDENCIES, output, write_options(arguments, model)) as writer:
        if report is not None:
            assessed = converter.assess(source, jobs=arguments.jobs, progress=progress)
            return write_restyled(assessed, writer, report)
        for tree in converter.stream(source, jobs=arguments.jobs, progress=progress):
            writer.write(tree)
            count += 1
    return count


def _refuse_phrase_options(arguments: argparse.Namespace) -> None:
    reason = "is for conversion to phrase trees, and this target has dependency trees"
    refuse_options(arguments, _FOR_PHRASES, reason)
    if arguments.method not in (None, "guided"):
        raise HetconvError(f"--method {arguments.method} {reason}.")
