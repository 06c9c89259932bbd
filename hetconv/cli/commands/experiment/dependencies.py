"""The studies of dependency parsers that learn from other treebanks, or from unlabelled text."""

import argparse
from dataclasses import fields
from functools import partial
from pathlib import Path

import hetconv
from hetconv.cli.commands.experiment.kind import Experiment
from hetconv.cli.options.shared import add_order, add_passes, add_run_options, add_sizes, add_text_kind
from hetconv.cli.options.values import list_of, name_list, percentage, positive_integer
from hetconv.experiments.driver import Tables
from hetconv.experiments.settings import STUDIES, DependencyData, DependencyStudy
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.progress import Progress
from hetconv.self_training.settings import CONFIDENCES


def _add_arguments(name: str, parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(dev=None, self_train=None, order=DependencySettings.order)
    if STUDIES[name].has_support:
        _add_support_arguments(name, parser)
    else:
        _add_domain_arguments(name, parser)
    if name == "joint":
        parser.add_argument(
            "--orders",
            type=list_of(positive_integer),
            metavar="1,2",
            help="the orders to study (default: both)",
        )
    else:
        add_order(parser)
    add_passes(parser)
    add_run_options(parser, "parse, and try any shares of text,")


def _add_support_arguments(name: str, parser: argparse.ArgumentParser) -> None:
    _add_files(parser, "--treebank", "dependency trees; give it once for each style")
    _add_files(
        parser, "--test", "trees to score on: in the first treebank's style, then in the second's, ..."
    )
    if name != "joint":
        usual = ",".join(DependencyStudy(name=name).compared_methods())
        parser.add_argument(
            "--methods",
            type=name_list,
            metavar="A,B",
            help=f"what to compare with the baseline (default: {usual})",
        )
    if name == "adapt-curve":
        add_sizes(parser, "primary trees")
    else:
        parser.add_argument(
            "--size", type=positive_integer, metavar="N", help="use only the primary treebank's first N trees"
        )
    parser.add_argument(
        "--no-punctuation",
        dest="punctuation",
        action="store_false",
        help="leave punctuation out of the scores",
    )


def _add_domain_arguments(name: str, parser: argparse.ArgumentParser) -> None:
    self_trains = name == "self-training"
    _add_files(parser, "--treebank", "dependency trees to train on")
    parser.add_argument("--dev", metavar="FILE", required=True, help="trees of the new domain, to tune on")
    _add_files(parser, "--test", "other trees of that domain, to score on", required=self_trains)
    if not self_trains:
        return
    parser.add_argument("--self-train", metavar="TEXT", required=True, help="unlabelled text of that domain")
    add_text_kind(parser)
    parser.add_argument(
        "--confidences",
        type=name_list,
        metavar="A,B",
        help=f"the measures to compare (default: {','.join(CONFIDENCES)})",
    )
    parser.add_argument(
        "--add",
        dest="percents",
        type=list_of(percentage),
        metavar="10,50",
        help="percentages of the text to try (default: 10,25,50,75)",
    )


def _add_files(parser: argparse.ArgumentParser, option: str, help: str, required: bool = True) -> None:
    parser.add_argument(option, action="append", default=[], metavar="FILE", required=required, help=help)


def _run(arguments: argparse.Namespace, progress: Progress) -> Tables:
    given = {field.name: getattr(arguments, field.name, None) for field in fields(DependencyStudy)}
    given["parser"] = DependencySettings(order=arguments.order, passes=arguments.passes, seed=arguments.seed)
    study = DependencyStudy(**{name: value for name, value in given.items() if value is not None})
    read, text = partial(hetconv.read_dependencies, encoding=arguments.encoding), arguments.self_train
    data = DependencyData(
        treebanks=list(map(read, arguments.treebank)),
        tests=list(map(read, arguments.test)),
        names=[Path(path).name for path in arguments.treebank],
        development=read(arguments.dev) if arguments.dev else (),
        text=hetconv.read_sentences(text, encoding=arguments.encoding, text=arguments.text) if text else (),
    )

    return hetconv.run_dependency_study(study, data, jobs=arguments.jobs, progress=progress)


EXPERIMENTS = tuple(
    Experiment(
        name=name,
        help=f"{kind.paper}: {kind.subject}",
        add_arguments=partial(_add_arguments, name),
        inputs=("treebank", "test", "dev", "self_train"),
        run=_run,
        tables=kind.tables,
    )
    for name, kind in STUDIES.items()
)
