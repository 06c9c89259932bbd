"""Options that mean the same in every command."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from hetconv.cli.options.values import list_of, positive_integer
from hetconv.errors import FormatError
from hetconv.evaluate.parameters import COLLINS, Parameters, read_parameters
from hetconv.formats.files.source import Source, source_name
from hetconv.formats.format import SAME, WriteOptions
from hetconv.formats.registry import FORMATS
from hetconv.formats.write import first_entry, following
from hetconv.learn.encoder.names import DEFAULT_ENCODER

if TYPE_CHECKING:
    from hetconv.evaluate.rules.checking import RuleSet

_Tree = TypeVar("_Tree")


def add_text_kind(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--text",
        choices=("tokens", "tagged"),
        help="read the text as this kind, a sentence a line (default: recognise it by its content)",
    )


def add_text_kind_or_raw(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_mutually_exclusive_group()
    add_text_kind(kinds)
    kinds.add_argument("--raw", action="store_true", help="the text is raw, a sentence a line: tokenise it")


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", metavar="NAME", help="encoding of input that is not UTF-8 or UTF-16")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the same seed gives the same result (default: 0)"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=positive_integer, metavar="N", help="cores to use (default: all)")


def add_scheduler(parser: argparse.ArgumentParser, work: str) -> None:
    """`main` connects to it, so the command itself has nothing to do."""
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help=f"{work} on the Dask cluster there, as in tcp://HOST:8786"
    )


def add_run_options(parser: argparse.ArgumentParser, cluster_work: str = "") -> None:
    """Those of every command that reads files and trains. `cluster_work` is what --scheduler can take on."""
    add_seed(parser)
    add_jobs(parser)
    if cluster_work:
        add_scheduler(parser, cluster_work)
    add_encoding(parser)


def add_pretty(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pretty", action="store_true", help="indent phrase trees over several lines")


def add_format(parser: argparse.ArgumentParser, whose: str) -> None:
    names = [one.name for one in FORMATS if one.writer]
    parser.add_argument(
        "--format",
        choices=(*names, SAME),
        metavar="F",
        help=f"{', '.join(names)}, or {SAME} for that of {whose} (default: by the extension of OUT)",
    )


def add_output_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--output-encoding",
        default=WriteOptions.encoding,
        metavar="NAME",
        help="encoding of OUT (default: UTF-8)",
    )


def write_options(arguments: argparse.Namespace, model: Source | None = None) -> WriteOptions:
    """`model` is the treebank whose format is "the same". A pipe cannot be one: it is read only once."""
    options = WriteOptions(
        format=arguments.format,
        path=arguments.output or "",
        pretty=getattr(arguments, "pretty", False),
        encoding=getattr(arguments, "output_encoding", WriteOptions.encoding),
    )
    if isinstance(model, str) and (model == "-" or not (Path(model).is_file() or Path(model).is_dir())):
        return options
    first = first_entry(model, arguments.encoding) if model else None
    return following(options, first, source_name(model)) if model and first else options


def add_steps(parser: argparse._ActionsContainer, whose: str = "a phrase parser") -> None:
    parser.add_argument(
        "--steps",
        type=positive_integer,
        metavar="N",
        help=f"training updates of {whose} (default: by the number of words)",
    )


def add_rerank(parser: argparse._ActionsContainer, whom: str = "a phrase parser") -> None:
    parser.add_argument("--rerank", action="store_true", help=f"give {whom} a reranker of its N-best lists")


def add_passes(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--passes",
        type=positive_integer,
        metavar="N",
        help="a dependency parser's passes over the trees (default: by their size)",
    )


def add_order(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--order", type=int, choices=(1, 2), help="1 scores arcs alone, 2 also pairs of arcs (default: 2)"
    )


def add_sizes(parser: argparse.ArgumentParser, trees: str, default: str = "all, and four halvings") -> None:
    parser.add_argument(
        "--sizes",
        type=list_of(positive_integer),
        default=(),
        metavar="100,200",
        help=f"numbers of {trees} (default: {default})",
    )


def add_params(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--params", metavar="FILE.prm", help="EVALB parameters (default: as COLLINS.prm)")


def read_given(read: Callable[..., list[_Tree]], arguments: argparse.Namespace, option: str) -> list[_Tree]:
    """The file that the option names, in the command's --encoding. Empty if the option was not given."""
    path = getattr(arguments, option)
    return read(path, encoding=arguments.encoding) if path else []


def scoring_parameters(arguments: argparse.Namespace) -> Parameters:
    return read_parameters(arguments.params, encoding=arguments.encoding) if arguments.params else COLLINS


def add_encoder(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--encoder",
        nargs="?",
        const=DEFAULT_ENCODER,
        metavar="NAME_OR_FOLDER",
        help="also learn from a pretrained transformer on the Hugging Face hub or in a folder; "
        f"needs hetconv[encoder] (without a name: {DEFAULT_ENCODER})",
    )


def given_rules(arguments: argparse.Namespace) -> "RuleSet":
    """Those of --rules. A treebank in an old encoding does not make its rules file so."""
    from hetconv.evaluate.rules.rule_file import read_rules

    try:
        rules = read_rules(arguments.rules)
    except FormatError:
        if arguments.encoding is None:
            raise
        rules = read_rules(arguments.rules, encoding=arguments.encoding)
    if not rules:
        print(f"Warning: {arguments.rules} has no rules, so no tree can break one.", file=sys.stderr)
    return rules
