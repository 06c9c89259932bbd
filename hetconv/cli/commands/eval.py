"""Score phrase or dependency trees against gold trees of the same sentences."""

import argparse
import json

from hetconv.cli.options.checks import warn_of_options
from hetconv.cli.options.shared import add_encoding, add_params, add_seed, scoring_parameters
from hetconv.cli.options.values import positive_integer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", metavar="GOLD", help="the right trees")
    parser.add_argument("test", metavar="TEST", help="the trees to score (- for standard input)")
    parser.add_argument(
        "--function-tags", action="store_true", help="labels match only with the same function tags"
    )
    add_params(parser)
    parser.add_argument(
        "--no-subtypes", action="store_true", help="LAS takes nsubj:pass for nsubj, as in CoNLL 2018"
    )
    parser.add_argument(
        "--skip-mismatched",
        action="store_true",
        help="report sentences whose words differ, and score the rest",
    )
    parser.add_argument("--json", action="store_true", help="print the figures as JSON, unrounded")
    parser.add_argument(
        "--against", metavar="OTHER", help="a second system's trees: test whether TEST differs significantly"
    )
    parser.add_argument(
        "--shuffles", type=positive_integer, metavar="N", help="for the test of --against (default: 10000)"
    )
    add_seed(parser)
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.evaluate.files import evaluate_files
    from hetconv.evaluate.report import format_report

    if arguments.against is None:
        warn_of_options(arguments, ["shuffles"], "without --against")
    report = evaluate_files(
        arguments.gold,
        arguments.test,
        against=arguments.against,
        parameters=None if arguments.params is None else scoring_parameters(arguments),
        function_tags=arguments.function_tags,
        subtypes=not arguments.no_subtypes,
        skip_mismatched=arguments.skip_mismatched,
        shuffles=arguments.shuffles,
        seed=arguments.seed,
        encoding=arguments.encoding,
    )
    print(json.dumps(report, ensure_ascii=False) if arguments.json else format_report(report))
    return 0
