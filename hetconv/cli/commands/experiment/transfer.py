"""The tables and the learning curve of Zeman and Resnik (2008)."""

import argparse

import hetconv
from hetconv.cli.commands import transfer
from hetconv.cli.commands.experiment.kind import Experiment
from hetconv.cli.options.checks import refuse_options
from hetconv.cli.options.shared import add_scheduler, add_sizes
from hetconv.experiments.driver import Tables
from hetconv.experiments.settings import TRANSFER_TABLES
from hetconv.progress import Progress

_PREFIX = "transfer-"


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--treebank", metavar="FILE", required=True, help="the related language's dependency or phrase trees"
    )
    parser.add_argument("--test", metavar="FILE", required=True, help="trees of the new language to score on")
    parser.add_argument("--curve", metavar="FILE", help="other trees of the new language, for figure3")
    add_sizes(parser, "those trees", default="the paper's, and all")
    parser.add_argument(
        "--only",
        action="append",
        choices=TRANSFER_TABLES,
        help="make this table; may be repeated (default: all that the files allow). "
        "figure3 alone is for the one system that --via and --self-train describe",
    )
    transfer.add_via(parser)
    parser.add_argument("--no-rerank", action="store_true", help="leave out a phrase parser's reranker")
    transfer.add_shared_arguments(parser, default_kind="phrase")
    add_scheduler(parser, "parse the test trees and any text")


def _run(arguments: argparse.Namespace, progress: Progress) -> Tables:
    from hetconv.formats.read import read_treebank

    only = set(arguments.only or TRANSFER_TABLES)
    if not arguments.curve:
        refuse_options(arguments, ["sizes"], "goes with --curve FILE")
    if "figure3" not in only:
        refuse_options(arguments, ["curve"], "is for figure3, which --only leaves out")
    if only != {"figure3"}:
        refuse_options(arguments, ["via"], "goes with --only figure3, since the tables compare every route")
    if arguments.parser != "phrase":
        refuse_options(arguments, ["no_rerank"], "is for phrase parsers")
    rerank = arguments.parser == "phrase" and not arguments.no_rerank
    settings = transfer.settings_of(arguments, rerank)
    test = read_treebank(arguments.test, encoding=arguments.encoding)
    curve = read_treebank(arguments.curve, encoding=arguments.encoding) if arguments.curve else ()
    tables = hetconv.transfer_tables(
        transfer.data_of(arguments, progress),
        test,
        settings,
        tables=arguments.only or (),
        curve=curve,
        sizes=arguments.sizes,
        jobs=arguments.jobs,
        progress=progress,
    )
    return ((_PREFIX + name, table) for name, table in tables)


EXPERIMENTS = (
    Experiment(
        name="transfer",
        help="a related language's treebank via plain, gloss and delex, and the trees that this is worth",
        add_arguments=_add_arguments,
        inputs=(*transfer.INPUTS, "test", "curve"),
        run=_run,
        tables=tuple(_PREFIX + name for name in TRANSFER_TABLES),
    ),
)
