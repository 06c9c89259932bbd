"""Convert a dependency treebank into the scheme of a phrase-structure treebank."""

import argparse
from contextlib import ExitStack
from pathlib import Path

from hetconv.cli import conversion_options
from hetconv.cli.options import add_encoding, add_jobs, add_seed, check_outputs, fraction, percentage
from hetconv.errors import HetconvError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="SOURCE", help="the dependency trees to convert (- for standard input)"
    )
    scheme = parser.add_mutually_exclusive_group(required=True)
    scheme.add_argument("--target", help="phrase trees in the scheme to learn")
    scheme.add_argument("--model", metavar="M", help="a model saved earlier with --save-model")
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="the trees (- for standard output)"
    )
    parser.add_argument("--pretty", action="store_true", help="indent the trees over several lines")
    parser.add_argument("--report", metavar="FILE.tsv", help="each sentence's doubt, agreement and rank")

    training = parser.add_argument_group("training, with --target")
    conversion_options.add_training(training)
    training.add_argument("--save-model", metavar="M", help="keep the trained model")

    choosing = parser.add_argument_group("choosing among candidates")
    conversion_options.add_selection(choosing)
    choosing.add_argument(
        "--keep",
        type=percentage,
        default=100.0,
        metavar="PERCENT",
        help="write only this share of the trees: those that agree best with the source",
    )
    choosing.add_argument(
        "--min-agreement",
        type=fraction,
        default=0.0,
        metavar="X",
        help="write only the trees whose agreement with the source is at least this, from 0 to 1",
    )
    add_seed(parser)
    add_jobs(parser)
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.output import atomic_output
    from hetconv.formats.read import iter_dependencies, read_trees

    for name in conversion_options.TRAINING:
        if arguments.model and getattr(arguments, name) is not None:
            raise HetconvError(f"--{name} is a setting for training, so it needs --target, not --model.")
    settings, selection = conversion_options.chosen(arguments, arguments.encoding)
    check_outputs(
        (arguments.source, arguments.target, arguments.model, arguments.heads),
        (arguments.output, arguments.report, arguments.save_model),
    )

    with ExitStack() as stack:
        # Open every output and read the input first: a mistake should not cost a training run.
        output = stack.enter_context(atomic_output(arguments.output))
        report = stack.enter_context(atomic_output(arguments.report)) if arguments.report else None
        model_file = (
            stack.enter_context(atomic_output(arguments.save_model, True)) if arguments.save_model else None
        )
        streamed = iter_dependencies(arguments.source, encoding=arguments.encoding)
        source = list(streamed) if arguments.target else []
        target = read_trees(arguments.target, encoding=arguments.encoding) if arguments.target else []
        progress = stack.enter_context(ProgressBars())

        from hetconv.convert.converter import Converter
        from hetconv.convert.output import write_conversions

        if arguments.model:
            converter = Converter.load(arguments.model)
        else:
            from hetconv.convert.training import train_converter

            converter = train_converter(
                source,
                target,
                settings,
                selection=selection,
                source_name=Path(arguments.source).name,
                target_name=Path(arguments.target).name,
                jobs=arguments.jobs,
                progress=progress,
            )
        if model_file is not None:
            converter.save(model_file)
        conversions = converter.stream(
            source or streamed,
            selection,
            agreement=report is not None or arguments.keep < 100 or arguments.min_agreement > 0,
            jobs=arguments.jobs,
            progress=progress,
        )
        written, count = write_conversions(
            conversions,
            output,
            report,
            arguments.keep,
            min_agreement=arguments.min_agreement,
            pretty=arguments.pretty,
        )
    pruned = f" of {count:,}" if written < count else ""
    progress.note(f"Wrote {written:,}{pruned} {'tree' if count == 1 else 'trees'}.")
    return 0
