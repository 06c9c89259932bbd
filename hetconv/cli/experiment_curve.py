"""The learning curve of a phrase parser or of a converter."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING

from hetconv.cli.experiment_kind import Experiment
from hetconv.cli.options import add_encoding, add_jobs, add_seed, list_of, positive_integer
from hetconv.cli.search import head_table_of, scoring_parameters
from hetconv.convert.settings import METHODS, Selection, Settings
from hetconv.errors import HetconvError
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import Progress

if TYPE_CHECKING:
    from hetconv.adapt.tables import Table

_CONVERTER_OPTIONS = ("method", "rounds", "heads", "n_best", "source", "source_gold")


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--target", required=True, help="phrase trees in the scheme to learn")
    parser.add_argument(
        "--sizes",
        type=list_of(positive_integer),
        default=(),
        metavar="100,200",
        help="numbers of target trees (default: all, and four halvings)",
    )
    parsing = parser.add_argument_group("a parser's curve")
    parsing.add_argument("--test", metavar="FILE", help="phrase trees to score on")
    parsing.add_argument("--rerank", action="store_true", help="give the parser a reranker")
    converting = parser.add_argument_group("a converter's curve")
    converting.add_argument("--source", metavar="FILE", help="dependency trees to convert")
    converting.add_argument("--source-gold", metavar="FILE", help="their right phrase trees")
    converting.add_argument("--method", choices=METHODS, help=f"default: {Settings.method}")
    converting.add_argument("--rounds", type=int, metavar="Q", help="as in hetconv convert")
    converting.add_argument("--heads", metavar="english|chinese|FILE", help="as in hetconv convert")
    converting.add_argument("--n-best", type=positive_integer, metavar="N", help="as in hetconv convert")
    parser.add_argument("--steps", type=positive_integer, metavar="N", help="as in hetconv train")
    parser.add_argument("--params", metavar="FILE.prm", help="EVALB parameters (default: as COLLINS.prm)")
    add_seed(parser)
    add_jobs(parser)
    add_encoding(parser)


def _run(arguments: argparse.Namespace, progress: Progress) -> Iterable[tuple[str, Table]]:
    from hetconv.adapt.curves import learning_curve
    from hetconv.formats.read import read_dependencies, read_trees

    settings: ParserSettings | Settings
    if arguments.source and arguments.source_gold:
        _refuse(arguments, ("test", "rerank"), "a converter's curve")
        settings = Settings(
            method=arguments.method or Settings.method,
            rounds=arguments.rounds,
            head_table=head_table_of(arguments),
            steps=arguments.steps,
            seed=arguments.seed,
        )
    elif arguments.test:
        _refuse(arguments, _CONVERTER_OPTIONS, "a parser's curve")
        settings = ParserSettings(rerank=arguments.rerank, steps=arguments.steps, seed=arguments.seed)
    else:
        raise HetconvError(
            "A curve needs --test for a parser, or --source and --source-gold for a converter."
        )
    encoding = arguments.encoding
    table = learning_curve(
        read_trees(arguments.target, encoding=encoding),
        read_trees(arguments.test or arguments.source_gold, encoding=encoding),
        settings,
        source=read_dependencies(arguments.source, encoding=encoding) if arguments.source else (),
        selection=Selection(n_best=arguments.n_best),
        sizes=arguments.sizes,
        parameters=scoring_parameters(arguments),
        jobs=arguments.jobs,
        progress=progress,
    )
    return [("curve", table)]


def _refuse(arguments: argparse.Namespace, names: Iterable[str], use: str) -> None:
    for name in names:
        if (value := getattr(arguments, name)) is not False and value is not None:
            raise HetconvError(f"--{name.replace('_', '-')} is not for {use}.")


EXPERIMENTS = (
    Experiment(
        name="curve",
        help="F1 of a phrase parser or a converter, by the size of the target",
        add_arguments=_add_arguments,
        inputs=("target", "test", "source", "source_gold", "params", "heads"),
        run=_run,
    ),
)
