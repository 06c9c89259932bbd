"""Rerun a paper's tables on your own treebanks, or measure a learning curve."""

import argparse
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hetconv.cli.commands.experiment import conversion, curve, dependencies, transfer
from hetconv.cli.commands.experiment.kind import Experiment
from hetconv.cli.options.checks import check_outputs, named_paths
from hetconv.errors import HetconvError

#: Each module imports anything slow only when it runs.
EXPERIMENTS: tuple[Experiment, ...] = (
    *conversion.EXPERIMENTS,
    *curve.EXPERIMENTS,
    *dependencies.EXPERIMENTS,
    *transfer.EXPERIMENTS,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "hetconv experiment NAME --help lists an experiment's options."
    names = parser.add_subparsers(title="experiments", dest="name", metavar="NAME", required=True)
    for experiment in EXPERIMENTS:
        own = names.add_parser(experiment.name, help=experiment.help, description=experiment.help)
        own.add_argument(
            "-o", "--output", metavar="FOLDER", required=True, help="for each table, as .md and .csv"
        )
        experiment.add_arguments(own)
        own.set_defaults(experiment=experiment)

    # argparse wants a subcommand before its options, and NAME may stand anywhere among them.
    parse = parser.parse_known_args

    def parse_name_first(words: Sequence[str], namespace: Any = None) -> Any:
        return parse(_name_first(list(words), names.choices), namespace)

    parser.parse_known_args = parse_name_first  # type: ignore[method-assign, assignment]


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.files.output import atomic_output

    experiment: Experiment = arguments.experiment
    folder = Path(arguments.output)
    tables = [f"{name}.{kind}" for name in experiment.tables or (experiment.name,) for kind in ("md", "csv")]
    check_outputs(
        named_paths(arguments, experiment.inputs),
        (str(folder / name) for name in (*experiment.other_outputs, *tables)),
    )
    if arguments.output == "-" or folder.is_file():
        raise HetconvError(f"{folder}: name a folder to write the tables in")
    folder.mkdir(parents=True, exist_ok=True)
    with ProgressBars() as progress:
        for name, table in experiment.run(arguments, progress):
            print(table.markdown(), flush=True)
            for kind, text in (("md", table.markdown()), ("csv", table.csv())):
                with atomic_output(folder / f"{name}.{kind}") as file:
                    file.write(text)
    return 0


def _name_first(words: list[str], parsers: Mapping[str, argparse.ArgumentParser]) -> list[str]:
    for place, word in enumerate(words):
        if word in parsers and not (place and _takes_value(words[place - 1], parsers[word])):
            return [word, *(other for other in words[:place] if other != "--"), *words[place + 1 :]]
    return words


def _takes_value(word: str, parser: argparse.ArgumentParser) -> bool:
    """Whether the word is an option, perhaps abbreviated, whose value is the next word."""
    return len(word.strip("-")) > 0 and any(
        option.startswith(word) and action.nargs != 0
        for action in parser._actions
        for option in action.option_strings
    )
