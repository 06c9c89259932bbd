"""The options that `hetconv convert` and `hetconv project convert` share."""

import argparse

from hetconv.cli.options import positive_integer
from hetconv.convert.settings import DEFAULTS, METHODS, Selection, Settings
from hetconv.errors import HetconvError

#: The options of `add_training`. Each is None unless it was given.
TRAINING = ("method", "rounds", "heads", "steps")


def add_training(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--method", choices=METHODS, help=f"default: {Settings.method}")
    parser.add_argument(
        "--rounds", type=int, metavar="Q", help=f"rounds of learning from the result ({_defaults('rounds')})"
    )
    parser.add_argument(
        "--heads",
        metavar="english|chinese|FILE",
        help="the head table by which agreement is measured (default: learn the source's heads)",
    )
    parser.add_argument(
        "--steps", type=positive_integer, metavar="N", help="training updates of the parser of --method nbest"
    )


def add_selection(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--lambda",
        dest="lambda_",
        type=float,
        metavar="X",
        help=f"weight of the parser's probability against agreement with the source ({_defaults('lambda_')})",
    )
    parser.add_argument(
        "--n-best",
        type=positive_integer,
        metavar="N",
        help=f"candidates per sentence ({_defaults('n_best')})",
    )


def chosen(arguments: argparse.Namespace, encoding: str | None = None) -> tuple[Settings, Selection]:
    from hetconv.formats.head_table import read_head_table

    if arguments.steps is not None and arguments.method != "nbest":
        raise HetconvError("--steps goes with --method nbest.")
    settings = Settings(
        method=arguments.method or Settings.method,
        rounds=arguments.rounds,
        head_table="" if arguments.heads is None else read_head_table(arguments.heads, encoding=encoding),
        steps=arguments.steps,
        seed=arguments.seed,
    )
    return settings, Selection(lambda_=arguments.lambda_, n_best=arguments.n_best)


def _defaults(name: str) -> str:
    return "default: " + ", ".join(f"{getattr(row, name):g} for {method}" for method, row in DEFAULTS.items())
