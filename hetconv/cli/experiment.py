"""Rerun Tables 2 to 7 of Niu, Wang and Wu (2009) on your own treebanks, or measure a learning curve."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from hetconv.adapt.settings import EXPERIMENTS
from hetconv.cli.options import add_text_kind, check_outputs, positive_integer
from hetconv.cli.search import add_search_options, head_table_of, list_of, read_search, scoring_parameters
from hetconv.convert.settings import METHODS, Selection, Settings
from hetconv.errors import HetconvError
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import Progress

if TYPE_CHECKING:
    from hetconv.adapt.tables import Table

_TRIALS = "trials.jsonl"
_INPUTS = {
    "source": "dependency trees to convert",
    "source_gold": "the source's right phrase trees, for table2 and a converter's curve",
    "large_source": "a second, larger source, for table3",
    "large_gold": "its right phrase trees",
    "test": "phrase trees to score parsers on, for tables 5 to 7 and a parser's curve",
    "self_train": "unlabelled text, for table7",
}
_TABLE_OPTIONS = ("dev", "weights", "lambdas", "keep", "large_source", "large_gold", "self_train", "text")
_CONVERTER_OPTIONS = ("method", "rounds", "heads", "n_best")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", choices=(*EXPERIMENTS, "all", "curve"), metavar="NAME", help="table2 to table7, all, or curve"
    )
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help="for NAME.md, NAME.csv and the trials"
    )
    for name, meaning in _INPUTS.items():
        parser.add_argument(_option(name), metavar="FILE", help=meaning)
    add_text_kind(parser)
    parser.add_argument(
        "--method",
        choices=METHODS,
        help="the converter of tables 4 to 7 (default: nbest) or a curve (guided)",
    )
    add_search_options(parser)
    curve = parser.add_argument_group("curve")
    curve.add_argument(
        "--sizes",
        type=list_of(positive_integer),
        default=(),
        metavar="100,200",
        help="numbers of target trees (default: all, and four halvings)",
    )
    curve.add_argument("--rerank", action="store_true", help="give the parser a reranker")


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.output import atomic_output

    folder = Path(arguments.output)
    names = EXPERIMENTS if arguments.name == "all" else (arguments.name,)
    outputs = [folder / _TRIALS, *(folder / f"{name}.{kind}" for name in names for kind in ("md", "csv"))]
    inputs = (getattr(arguments, name) for name in (*_INPUTS, "target", "dev", "params", "heads"))
    check_outputs(inputs, map(str, outputs))
    if arguments.output == "-" or folder.is_file():
        raise HetconvError(f"{folder}: name a folder to write the tables in")
    folder.mkdir(parents=True, exist_ok=True)
    with ProgressBars() as progress:
        for name, table in (_curve if arguments.name == "curve" else _tables)(arguments, progress):
            print(table.markdown(), flush=True)
            for kind, text in (("md", table.markdown()), ("csv", table.csv())):
                with atomic_output(folder / f"{name}.{kind}") as file:
                    file.write(text)
    return 0


def _tables(arguments: argparse.Namespace, progress: Progress) -> Iterable[tuple[str, Table]]:
    from hetconv.adapt.experiments import ExperimentData, Experiments
    from hetconv.adapt.trials import TrialFile
    from hetconv.formats.read import read_dependencies, read_trees
    from hetconv.formats.sentences import read_sentences

    _refuse(arguments, ("sizes", "rerank"), "the tables")
    if not arguments.source:
        raise HetconvError("The tables need --source.")
    search, encoding = read_search(arguments, "weight", arguments.method or "nbest"), arguments.encoding
    text, large = arguments.self_train, arguments.large_source
    data = ExperimentData(
        source=read_dependencies(arguments.source, encoding=encoding),
        large_source=read_dependencies(large, encoding=encoding) if large else (),
        development=read_trees(arguments.dev, encoding=encoding) if arguments.dev else None,
        self_train=read_sentences(text, encoding=encoding, text=arguments.text) if text else (),
        **{
            name: read_trees(path, encoding=encoding) if (path := getattr(arguments, name)) else ()
            for name in ("target", "test", "source_gold", "large_gold")
        },
    )
    store, parameters = TrialFile(Path(arguments.output, _TRIALS)), scoring_parameters(arguments)
    experiments = Experiments(
        data, search, store, parameters=parameters, jobs=arguments.jobs, progress=progress
    )
    return experiments.tables(arguments.name)


def _curve(arguments: argparse.Namespace, progress: Progress) -> Iterable[tuple[str, Table]]:
    from hetconv.adapt.curves import learning_curve
    from hetconv.formats.read import read_dependencies, read_trees

    settings: ParserSettings | Settings
    if arguments.source and arguments.source_gold:
        _refuse(arguments, (*_TABLE_OPTIONS, "test", "rerank"), "a converter's curve")
        settings = Settings(
            method=arguments.method or Settings.method,
            rounds=arguments.rounds,
            head_table=head_table_of(arguments),
            steps=arguments.steps,
            seed=arguments.seed,
        )
    elif arguments.test:
        _refuse(
            arguments, (*_TABLE_OPTIONS, *_CONVERTER_OPTIONS, "source", "source_gold"), "a parser's curve"
        )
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
        if (value := getattr(arguments, name)) is not False and value not in (None, ()):
            raise HetconvError(f"{_option(name)} is not for {use}.")


def _option(name: str) -> str:
    return f"--{name.replace('_', '-')}"
