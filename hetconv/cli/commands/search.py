"""Find how best to train a parser on a target and a converted source: corpus weight, lambda or pruning."""

import argparse
from contextlib import ExitStack

import hetconv
from hetconv.cli.options.checks import check_outputs, warn_of_options
from hetconv.cli.options.conversion import add_n_best, add_rounds_and_heads, head_table_of, warn_of_n_best
from hetconv.cli.options.shared import (
    add_params,
    add_rerank,
    add_run_options,
    add_steps,
    read_given,
    scoring_parameters,
)
from hetconv.cli.options.values import fraction, list_of, percentage
from hetconv.errors import HetconvError
from hetconv.experiments.niu2009.settings import SEARCH_KINDS, SEARCH_METHODS, Search


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=SEARCH_KINDS, help="what to vary; lambda varies the weight too")
    parser.add_argument("--source", required=True, help="dependency trees to convert")
    parser.add_argument(
        "--trials",
        default="trials.jsonl",
        metavar="FILE",
        help="keeps each trial, so that the search can be resumed (default: %(default)s)",
    )
    parser.add_argument("-o", "--output", metavar="M", help="save the best trial's parser")
    add_rerank(parser, "the saved parser")
    parser.add_argument("--csv", metavar="FILE.csv", help="also write the table of trials as CSV")
    parser.add_argument(
        "--method", choices=SEARCH_METHODS, default=Search.method, help="the converter (default: %(default)s)"
    )
    add_search_options(parser)


def add_search_options(parser: argparse.ArgumentParser) -> None:
    """Those that `hetconv experiment` has too."""
    parser.add_argument("--target", required=True, help="phrase trees in the scheme to learn")
    parser.add_argument(
        "--dev", metavar="FILE", help="phrase trees to choose by (default: the target's last tenth)"
    )
    grids = parser.add_argument_group("values to try, instead of those of Niu, Wang and Wu (2009)")
    for name, kind, example, meaning in (
        ("--weights", float, "1,10", "how much a target tree counts against a converted one"),
        ("--lambdas", fraction, "0,0.5", "weights of the parser's probability against agreement"),
        ("--keep", percentage, "100,50", "percentages of the converted trees to keep"),
    ):
        grids.add_argument(name, type=list_of(kind), default=(), metavar=example, help=meaning)
    training = parser.add_argument_group("training")
    add_rounds_and_heads(training)
    add_n_best(training)
    add_steps(training)
    add_params(parser)
    add_run_options(parser, "convert and run trials")


def read_search(arguments: argparse.Namespace, kind: str, method: str) -> Search:
    return Search(
        kind=kind,
        weights=arguments.weights,
        lambdas=arguments.lambdas,
        keep_percents=arguments.keep,
        method=method,
        rounds=arguments.rounds,
        head_table=head_table_of(arguments, arguments.encoding),
        n_best=arguments.n_best,
        steps=arguments.steps,
        seed=arguments.seed,
    )


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.files.output import atomic_output

    search, encoding = read_search(arguments, arguments.kind, arguments.method), arguments.encoding
    points = search.points()
    warn_of_n_best(arguments, (point.lambda_ for point in points))
    if all(point.lambda_ == 1 and point.keep_percent == 100 for point in points):
        warn_of_options(arguments, ["heads"], "at lambda 1 without pruning")
    if arguments.rerank and not arguments.output:
        raise HetconvError("--rerank is for the saved parser, so it needs -o M.")
    if "-" in (arguments.trials, arguments.output, arguments.csv):
        raise HetconvError("The table goes to standard output, so -o, --csv and --trials must name files.")
    check_outputs(
        (arguments.source, arguments.target, arguments.dev, arguments.params, arguments.heads),
        (arguments.trials, arguments.output, arguments.csv),
    )
    with ExitStack() as stack:
        # Open every output and read the input first: a mistake should not cost a search.
        model = stack.enter_context(atomic_output(arguments.output, True)) if arguments.output else None
        csv = stack.enter_context(atomic_output(arguments.csv)) if arguments.csv else None
        source = hetconv.read_dependencies(arguments.source, encoding=encoding)
        target = hetconv.read_trees(arguments.target, encoding=encoding)
        development = read_given(hetconv.read_trees, arguments, "dev") or None
        parameters, store = scoring_parameters(arguments), hetconv.TrialFile(arguments.trials)
        progress = stack.enter_context(ProgressBars())
        progress.note(f"Trials are kept in {arguments.trials}. If the search stops, run it again to resume.")

        result = hetconv.run_search(
            search,
            source,
            target,
            store,
            development=development,
            parameters=parameters,
            jobs=arguments.jobs,
            progress=progress,
        )
        table = result.table()
        if csv is not None:
            csv.write(table.csv())
        if model is not None:
            result.parser(rerank=arguments.rerank).save(model)
    print(table.markdown(), end="")
    return 0
