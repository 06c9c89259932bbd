"""Tables 2 to 7 of Niu, Wang and Wu (2009): conversion, and parsers that learn from it."""

import argparse
from functools import partial
from pathlib import Path

import hetconv
from hetconv.cli.commands.experiment.kind import Experiment
from hetconv.cli.commands.search import add_search_options, read_search
from hetconv.cli.options.checks import flag, warn_of_options
from hetconv.cli.options.shared import add_text_kind, read_given, scoring_parameters
from hetconv.errors import HetconvError
from hetconv.experiments.driver import Tables
from hetconv.experiments.niu2009 import settings
from hetconv.progress import Progress

_TRIALS = "trials.jsonl"
_METHOD = "nbest"
_SUBJECTS = {
    "table2": "the accuracy of each converter",
    "table3": "the same, on a second source",
    "table4": "the search for the target's weight",
    "table5": "a parser with the converted source",
    "table6": "the same, at the best lambda",
    "table7": "the same, self-trained",
    "all": "each of these tables whose files are given",
}
_INPUTS = {
    "source": "dependency trees to convert",
    "source_gold": "the source's right phrase trees, for table2",
    "large_source": "a second, larger source, for table3",
    "large_gold": "its right phrase trees",
    "test": "phrase trees to score parsers on, for tables 5 to 7",
    "self_train": "unlabelled text, for table7",
}


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, meaning in _INPUTS.items():
        parser.add_argument(flag(name), metavar="TEXT" if name == "self_train" else "FILE", help=meaning)
    add_text_kind(parser)
    parser.add_argument(
        "--method",
        choices=settings.SEARCH_METHODS,
        help=f"the converter of tables 4 to 7 (default: {_METHOD})",
    )
    add_search_options(parser)


def _run(arguments: argparse.Namespace, progress: Progress) -> Tables:
    from hetconv.experiments.niu2009.tables import Experiments

    if not arguments.source:
        raise HetconvError("The tables need --source.")
    _warn_of_unused(arguments)
    search, encoding = read_search(arguments, "weight", arguments.method or _METHOD), arguments.encoding
    trees, text = partial(read_given, hetconv.read_trees, arguments), arguments.self_train
    data = hetconv.ExperimentData(
        source=read_given(hetconv.read_dependencies, arguments, "source"),
        large_source=read_given(hetconv.read_dependencies, arguments, "large_source"),
        development=trees("dev") or None,
        self_train=hetconv.read_sentences(text, encoding=encoding, text=arguments.text) if text else (),
        **{name: trees(name) for name in ("target", "test", "source_gold", "large_gold")},
    )
    store, parameters = hetconv.TrialFile(Path(arguments.output, _TRIALS)), scoring_parameters(arguments)
    experiments = Experiments(
        data, search, store, parameters=parameters, jobs=arguments.jobs, progress=progress
    )
    return experiments.tables(arguments.name)


def _warn_of_unused(arguments: argparse.Namespace) -> None:
    if not arguments.self_train:
        warn_of_options(arguments, ["text"], "without --self-train")
    if (name := arguments.name) == "all":
        return
    unused = [one for one in _INPUTS if one not in ("source", *settings.EXPERIMENT_NEEDS[name])]
    if name in ("table2", "table3"):
        unused += ["method", "dev", "weights", "keep"]
    if name not in ("table6", "table7"):
        unused.append("lambdas")
    warn_of_options(arguments, unused, f"on {name}")


EXPERIMENTS = tuple(
    Experiment(
        name=name,
        help=f"Niu, Wang and Wu (2009): {subject}",
        add_arguments=_add_arguments,
        inputs=(*_INPUTS, "target", "dev", "params", "heads"),
        run=_run,
        tables=settings.EXPERIMENTS if name == "all" else (),
        other_outputs=(_TRIALS,),
    )
    for name, subject in _SUBJECTS.items()
)
