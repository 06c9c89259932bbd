"""The learning curve of a phrase parser or of a converter."""

import argparse

import hetconv
from hetconv.cli.commands.experiment.kind import Experiment
from hetconv.cli.options import conversion as conversion_options
from hetconv.cli.options.checks import refuse_options, warn_of_options
from hetconv.cli.options.shared import (
    add_params,
    add_rerank,
    add_run_options,
    add_sizes,
    add_steps,
    read_given,
    scoring_parameters,
)
from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.experiments.driver import Tables
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import Progress

_CONVERTER_OPTIONS = ("method", "rounds", "heads", "n_best", "source", "source_gold")


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--target", required=True, help="phrase trees in the scheme to learn")
    add_sizes(parser, "target trees")
    parsing = parser.add_argument_group("a parser's curve")
    parsing.add_argument("--test", metavar="FILE", help="phrase trees to score on")
    add_rerank(parsing)
    converting = parser.add_argument_group("a converter's curve")
    converting.add_argument("--source", metavar="FILE", help="dependency trees to convert")
    converting.add_argument("--source-gold", metavar="FILE", help="their right phrase trees")
    conversion_options.add_method(converting)
    conversion_options.add_rounds_and_heads(converting)
    conversion_options.add_n_best(converting)
    add_steps(parser, "the parser, or that of --method nbest")
    add_params(parser)
    add_run_options(parser)


def _run(arguments: argparse.Namespace, progress: Progress) -> Tables:
    settings: ParserSettings | Settings
    if arguments.source and arguments.source_gold:
        refuse_options(arguments, ("test", "rerank"), "is not for a converter's curve")
        settings = conversion_options.settings_of(arguments, arguments.encoding)
        if settings.method != "nbest":
            warn_of_options(arguments, ("heads", "n_best", "steps"), f"on the curve of {settings.method}")
    elif arguments.test:
        refuse_options(arguments, _CONVERTER_OPTIONS, "is not for a parser's curve")
        settings = ParserSettings(rerank=arguments.rerank, steps=arguments.steps, seed=arguments.seed)
    else:
        raise HetconvError(
            "A curve needs --test for a parser, or --source and --source-gold for a converter."
        )
    encoding = arguments.encoding
    table = hetconv.learning_curve(
        hetconv.read_trees(arguments.target, encoding=encoding),
        hetconv.read_trees(arguments.test or arguments.source_gold, encoding=encoding),
        settings,
        source=read_given(hetconv.read_dependencies, arguments, "source"),
        selection=Selection(n_best=arguments.n_best),
        sizes=arguments.sizes,
        parameters=scoring_parameters(arguments),
        jobs=arguments.jobs,
        progress=progress,
    )
    yield "curve", table


EXPERIMENTS = (
    Experiment(
        name="curve",
        help="F1 of a phrase parser or a converter, by the size of the target",
        add_arguments=_add_arguments,
        inputs=("target", "test", "source", "source_gold", "params", "heads"),
        run=_run,
    ),
)
