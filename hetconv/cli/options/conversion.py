"""The options of a converter, for every command that trains one."""

import argparse
from collections.abc import Iterable

from hetconv.cli.options.checks import warn_of_options
from hetconv.cli.options.shared import add_encoder, add_steps
from hetconv.cli.options.values import n_best
from hetconv.convert.settings import DEFAULTS, METHODS, Selection, Settings
from hetconv.errors import HetconvError

#: The options of `add_training`. Each is None unless it was given.
TRAINING = ("method", "rounds", "heads", "steps", "encoder", "keep_tags", "retag")


def add_training(parser: argparse._ActionsContainer) -> None:
    add_method(parser)
    add_rounds_and_heads(parser)
    add_steps(parser, "the parser of --method nbest")
    add_encoder(parser)
    parser.add_argument(
        "--finish",
        action=argparse.BooleanOptionalAction,
        help="give the trees all that the target has: empty elements, links, lemmas, split or joined words",
    )
    for option, fate in (("--keep-tags", "keep as they are"), ("--retag", "leave to the tagger")):
        parser.add_argument(option, metavar="'TAG ...'|all", help=f"the source's tags to {fate}")


def add_method(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--method", choices=METHODS, help=f"the converter (default: {Settings.method})")


def add_rounds_and_heads(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--rounds", type=int, metavar="Q", help=f"rounds of learning from the result ({_defaults('rounds')})"
    )
    parser.add_argument(
        "--heads",
        metavar="english|chinese|FILE",
        help="the head table by which agreement is measured (default: learn the source's heads)",
    )


def add_selection(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--lambda",
        dest="lambda_",
        type=float,
        metavar="X",
        help=f"weight of the parser's probability against agreement with the source ({_defaults('lambda_')})",
    )
    add_n_best(parser)


def add_n_best(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--n-best", type=n_best, metavar="N", help=f"candidates per sentence ({_defaults('n_best')})"
    )


def chosen(arguments: argparse.Namespace, encoding: str | None = None) -> tuple[Settings, Selection]:
    if arguments.steps is not None and arguments.method != "nbest":
        raise HetconvError("--steps goes with --method nbest.")
    return settings_of(arguments, encoding), Selection(lambda_=arguments.lambda_, n_best=arguments.n_best)


def settings_of(arguments: argparse.Namespace, encoding: str | None) -> Settings:
    if arguments.method == "flat":
        warn_of_options(arguments, ["rounds"], "with --method flat")
    return Settings(
        method=arguments.method or Settings.method,
        rounds=arguments.rounds,
        head_table=head_table_of(arguments, encoding),
        steps=arguments.steps,
        seed=arguments.seed,
        encoder=getattr(arguments, "encoder", None) or "",
        finish=bool(getattr(arguments, "finish", False)),
        keep_tags=getattr(arguments, "keep_tags", None) or "",
        retag=getattr(arguments, "retag", None) or "",
    )


def head_table_of(arguments: argparse.Namespace, encoding: str | None) -> str:
    from hetconv.formats.head_table import read_head_table

    return "" if arguments.heads is None else read_head_table(arguments.heads, encoding=encoding)


def warn_of_n_best(arguments: argparse.Namespace, lambdas: Iterable[float]) -> None:
    if min(lambdas) == 1:
        warn_of_options(arguments, ["n_best"], "at lambda 1, which takes the most probable tree")


def _defaults(name: str) -> str:
    return "default: " + ", ".join(f"{getattr(row, name):g} for {method}" for method, row in DEFAULTS.items())
