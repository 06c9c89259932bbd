"""`hetconv project export`."""

import argparse
import sys
from contextlib import ExitStack

from hetconv.cli.commands.project.names import open_project
from hetconv.cli.options.checks import check_outputs, warn_of_options
from hetconv.cli.options.shared import add_format, add_output_encoding, add_pretty
from hetconv.cli.options.values import fraction, percentage
from hetconv.errors import HetconvError
from hetconv.formats.format import SAME
from hetconv.formats.write import encoded
from hetconv.workspace.review.status import Status
from hetconv.workspace.rules.violations import CHOICES, ONE_RULE
from hetconv.workspace.store.project import SUFFIX
from hetconv.workspace.wording import counted, unsettled_warning


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", help="the trees (- for standard output)")
    parser.add_argument("--table", metavar="FILE.tsv", help="each tree's id, status and annotator")
    parser.add_argument(
        "--statement", metavar="FILE.md", help="a data statement: sources, model, reviewers and quality"
    )
    parser.add_argument("--source", metavar="FILE", help="the source as it was imported")
    parser.add_argument("--corrected-source", metavar="FILE", help="the source with corrected arcs")
    parser.add_argument(
        "--status", type=_statuses, default=(), metavar="LIST", help=f"only some of: {','.join(Status)}"
    )
    parser.add_argument(
        "--keep",
        type=percentage,
        metavar="PERCENT",
        help="prune the trees that nobody has seen to this share (default: the project's, at first 100)",
    )
    parser.add_argument(
        "--min-agreement",
        type=fraction,
        metavar="X",
        help="prune the trees that nobody has seen and that agree less than this, from 0 to 1",
    )
    parser.add_argument(
        "--violations",
        type=_violations,
        metavar="WHICH",
        help=f"only trees with these violations: {', '.join(CHOICES)} or {ONE_RULE}NAME",
    )
    parser.add_argument("--annotator", metavar="NAME", help="this person's versions")
    add_format(parser, "the target")
    parser.add_argument(
        "--documents", action="store_true", help="OUT is a .zip, with a file for each document of the source"
    )
    add_output_encoding(parser)
    add_pretty(parser)
    parser.add_argument("--ids", action="store_true", help="add ID nodes (always, if OUT ends in .psd)")


def _statuses(text: str) -> tuple[Status, ...]:
    try:
        return tuple(Status(name.strip()) for name in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"the statuses are {', '.join(Status)}") from None


def _violations(text: str) -> str:
    if text in CHOICES or text.startswith(ONE_RULE):
        return text
    raise argparse.ArgumentTypeError(f"choose {', '.join(CHOICES)} or {ONE_RULE}NAME")


def _warn_of_unused(arguments: argparse.Namespace) -> None:
    if arguments.output:
        return
    warn_of_options(arguments, ("pretty", "ids", "format", "documents"), "without -o")
    if not arguments.table and not arguments.statement:
        choices = "status", "keep", "min_agreement", "violations"
        warn_of_options(arguments, choices, "without -o, --table or --statement")
        if not arguments.corrected_source:
            warn_of_options(arguments, ["annotator"], "on --source")


def run(arguments: argparse.Namespace) -> int:
    """Write the trees, their table, a data statement, or the source."""
    from hetconv.formats.files.output import atomic_output
    from hetconv.workspace.corpus.treebanks import Role, list_files
    from hetconv.workspace.exchange import exports
    from hetconv.workspace.exchange.originals import model_of
    from hetconv.workspace.exchange.statement import data_statement
    from hetconv.workspace.team.agreement import annotators

    project = open_project(arguments.project)
    paths = (
        arguments.output,
        arguments.table,
        arguments.statement,
        arguments.source,
        arguments.corrected_source,
    )
    if not any(paths):
        raise HetconvError(
            "Name something to write: -o, --table, --statement, --source or --corrected-source."
        )
    check_outputs([str(project.path)], paths)
    if any(path and path.endswith(SUFFIX) for path in paths):
        raise HetconvError(
            f"An export cannot end in {SUFFIX}. To copy a project, use hetconv project backup."
        )
    if arguments.annotator and arguments.annotator not in annotators(project):
        raise HetconvError(f"Nobody called {arguments.annotator} has reviewed a sentence.")
    if (
        arguments.source
        and len(list_files(project, Role.SOURCE)) > 1
        and not arguments.source.endswith(".zip")
    ):
        raise HetconvError("The source is several files, so give --source a name that ends in .zip.")
    if arguments.documents and not (arguments.output or ".zip").lower().endswith(".zip"):
        raise HetconvError("With --documents, give -o a name that ends in .zip.")
    _warn_of_unused(arguments)
    options = exports.ExportOptions(
        statuses=arguments.status,
        keep_percent=arguments.keep,
        min_agreement=arguments.min_agreement or 0.0,
        format=arguments.format or (SAME if arguments.documents and model_of(project, Role.TARGET) else None),
        encoding=arguments.output_encoding,
        path=arguments.output or "",
        pretty=arguments.pretty,
        ids=arguments.ids,
        annotator=arguments.annotator or "",
        violations=arguments.violations or "",
    )
    options = exports.like_target(project, options)
    with ExitStack() as stack:
        file = stack.enter_context(atomic_output(arguments.output, True)) if arguments.output else None
        table, corrected, statement = (
            stack.enter_context(atomic_output(path)) if path else None
            for path in (arguments.table, arguments.corrected_source, arguments.statement)
        )
        if arguments.source:
            exports.export_source(project, stack.enter_context(atomic_output(arguments.source, True)))
        if corrected:
            exports.export_corrected_source(project, corrected, options.annotator)
        if statement:
            statement.write(data_statement(project, options))
        report = None
        if file and arguments.documents:
            report = exports.export_documents(project, file, options, table)
        elif file or table:
            output = stack.enter_context(encoded(file, options.encoding)) if file else None
            report = exports.export_trees(project, output, options, table)
        if report and report.without_tree and not report.written:
            raise HetconvError("There are no trees yet. Convert the source first.")
    if report:
        counts = {
            **{str(status): count for status, count in report.statuses.items()},
            "pruned away": report.pruned,
            "left out by the rules": report.left_by_rules,
            "left out as unconverted": report.without_tree,
        }
        details = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        print(
            f"Wrote {counted(report.written, 'tree')}{f' ({details})' if details else ''}.", file=sys.stderr
        )
        if report.losses and arguments.output:
            print(f"Warning: {report.losses}", file=sys.stderr)
        if report.unsettled:
            print(f"{unsettled_warning(report.unsettled)} See the Team page of hetconv ui.", file=sys.stderr)
    return 0
