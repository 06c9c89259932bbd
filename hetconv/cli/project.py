"""Create a project, import into it, convert or parse, retrain, export and back it up, without the browser."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from hetconv.cli import conversion_options, interruption
from hetconv.cli.options import add_encoding, add_jobs, add_seed, check_outputs, fraction, percentage
from hetconv.errors import HetconvError
from hetconv.workspace.project import SUFFIX, Project
from hetconv.workspace.status import Status
from hetconv.workspace.wording import counted

if TYPE_CHECKING:
    from hetconv.workspace.jobs import Task

_ROLES = {
    "source": "dependency trees to convert",
    "target": "phrase trees in the scheme to learn",
    "gold": "correct phrase trees for source sentences",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    def add(name: str, act: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        action = actions.add_parser(name, help=act.__doc__, description=act.__doc__)
        action.add_argument(
            "project",
            metavar="PROJECT",
            help=f"a name in the projects folder, or the path of a {SUFFIX} file",
        )
        action.set_defaults(act=act)
        return action

    add("create", _create)

    importing = add("import", _import)
    files = importing.add_mutually_exclusive_group(required=True)
    for role, meaning in _ROLES.items():
        files.add_argument(f"--{role}", nargs="+", action="extend", metavar="FILE", help=meaning)
    files.add_argument(
        "--corrected",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="trees that were corrected in another editor",
    )
    importing.add_argument(
        "--replace", action="store_true", help="replace the treebank instead of adding to it"
    )
    importing.add_argument("--annotator", metavar="NAME", help="whose corrected trees they are")
    importing.add_argument(
        "--include-unchanged", action="store_true", help="count trees that were not changed as accepted too"
    )
    add_encoding(importing)

    converting = add("convert", _convert)
    conversion_options.add_training(converting)
    conversion_options.add_selection(converting)
    converting.epilog = "A project keeps every tree. To prune, see hetconv project export."
    add_seed(converting)
    add_jobs(converting)

    parsing = add("parse", _parse)
    parsing.add_argument("text", metavar="TEXT", help="CoNLL, brackets, or text with a sentence a line")
    parsing.add_argument(
        "--model", metavar="M", help="a model from hetconv train or transfer (default: the project's own)"
    )
    kinds = parsing.add_mutually_exclusive_group()
    kinds.add_argument("--text", dest="kind", choices=("tokens", "tagged"), help="read TEXT as this")
    kinds.add_argument(
        "--raw", dest="kind", action="store_const", const="raw", help="TEXT is raw text: tokenise it"
    )
    add_encoding(parsing)
    add_jobs(parsing)

    add_jobs(add("retrain", _retrain))
    add("status", _status)

    exporting = add("export", _export)
    exporting.add_argument("-o", "--output", metavar="OUT", help="the trees (- for standard output)")
    exporting.add_argument("--table", metavar="FILE.tsv", help="each tree's id, status and annotator")
    exporting.add_argument("--source", metavar="FILE", help="the source as it was imported")
    exporting.add_argument("--corrected-source", metavar="FILE", help="the source with corrected arcs")
    exporting.add_argument(
        "--status", type=_statuses, default=(), metavar="LIST", help=f"only some of: {','.join(Status)}"
    )
    exporting.add_argument(
        "--keep",
        type=percentage,
        metavar="PERCENT",
        help="prune the trees that nobody has seen to this share (default: the project's, at first 100)",
    )
    exporting.add_argument(
        "--min-agreement",
        type=fraction,
        default=0.0,
        metavar="X",
        help="prune the trees that nobody has seen and that agree less than this, from 0 to 1",
    )
    exporting.add_argument("--annotator", default="", metavar="NAME", help="this person's versions")
    exporting.add_argument("--pretty", action="store_true", help="indent the trees over several lines")
    exporting.add_argument("--ids", action="store_true", help="add ID nodes (always, if OUT ends in .psd)")

    add("backup", _backup).add_argument("copy", metavar="COPY", help="a new file")


def run(arguments: argparse.Namespace) -> int:
    return int(arguments.act(arguments))


def _statuses(text: str) -> tuple[Status, ...]:
    try:
        return tuple(Status(name.strip()) for name in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"the statuses are {', '.join(Status)}") from None


def _project(name: str, *, create: bool = False) -> Project:
    if name.endswith(SUFFIX):
        return Project.create(name) if create else Project.open(name)
    if Path(name).name != name:
        raise HetconvError(f"{name}: the path of a project ends in {SUFFIX}")
    from hetconv.workspace.folder import ProjectFolder, default_folder

    folder = ProjectFolder(default_folder())
    if not create and name not in folder.names():
        raise HetconvError(f"{folder.path} has no project called {name}. For a file elsewhere, add {SUFFIX}.")
    return folder.create(name) if create else folder.open(name)


def _exists(name: str) -> bool:
    from hetconv.workspace.folder import ProjectFolder, default_folder

    return Path(name).exists() if name.endswith(SUFFIX) else name in ProjectFolder(default_folder()).names()


def _tell(message: object) -> None:
    print(message, file=sys.stderr)


def _create(arguments: argparse.Namespace) -> int:
    """Make an empty project, and print its path."""
    print(_project(arguments.project, create=True).path)
    return 0


def _import(arguments: argparse.Namespace) -> int:
    """Import a treebank's files, or an annotator's corrected trees."""
    from hetconv.workspace.languages import project_language_warning
    from hetconv.workspace.treebanks import Role, import_files

    if arguments.corrected:
        return _import_corrected(arguments)
    if arguments.annotator or arguments.include_unchanged:
        raise HetconvError("--annotator and --include-unchanged go with --corrected.")
    role = next(role for role in Role if getattr(arguments, role))
    project = _project(arguments.project)
    report = import_files(
        project,
        role,
        getattr(arguments, role),
        replace=arguments.replace,
        encoding=arguments.encoding,
    )
    for warning in report.warnings:
        _tell(warning)
    if role != Role.GOLD and (languages := project_language_warning(project)):
        _tell(f"Warning: {languages}")
    print(f"Imported {counted(report.sentences, 'sentence')} into the {role}.")
    changes = report.changes
    if changes.unchanged or changes.gone:
        print(
            f"{changes.unchanged:,} unchanged ({changes.reviews_kept:,} reviewed), "
            f"{changes.new:,} new, {changes.gone:,} gone."
        )
    for version in report.set_aside:
        sentence = f"{version.imported.sent_id} {' '.join(version.imported.words)}".strip()
        print(f"Set aside ({version.status}, {version.author}): {sentence}")
    return 0


def _import_corrected(arguments: argparse.Namespace) -> int:
    from hetconv.workspace.outside import import_version

    if not arguments.annotator or arguments.replace:
        raise HetconvError("--corrected needs --annotator NAME, and takes no --replace.")
    report = import_version(
        _project(arguments.project),
        arguments.corrected,
        arguments.annotator,
        include_unchanged=arguments.include_unchanged,
        encoding=arguments.encoding,
    )
    for problem in report.unmatched:
        _tell(problem)
    print(
        f"Imported {counted(report.imported, 'tree')}; {report.unchanged:,} unchanged, "
        f"{len(report.unmatched):,} not matched."
    )
    return 1 if report.unmatched else 0


def _convert(arguments: argparse.Namespace) -> int:
    """Train a model and convert the source."""
    from hetconv.workspace.jobs import Convert

    settings, selection = conversion_options.chosen(arguments)
    return _follow(
        _project(arguments.project), Convert(settings=settings, selection=selection, cores=arguments.jobs)
    )


def _parse(arguments: argparse.Namespace) -> int:
    """Open a parser's trees of a text for review. The project is created if it is new."""
    from dataclasses import replace

    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.scan import held_in_memory
    from hetconv.workspace.parses import add_text, read_model
    from hetconv.workspace.uploads import read_text

    text, _ = held_in_memory(arguments.text, arguments.encoding)
    sentences = read_text(text, arguments.encoding, arguments.kind)
    model = read_model(arguments.model) if arguments.model else None
    is_new = model is not None and not _exists(arguments.project)
    project = _project(arguments.project, create=is_new)
    with ProgressBars() as progress:
        task = add_text(project, text, sentences, model, arguments.jobs, progress)
    return _follow(project, replace(task, cores=arguments.jobs))


def _retrain(arguments: argparse.Namespace) -> int:
    """Learn from the corrections, and convert again what is unreviewed."""
    from hetconv.workspace.jobs import Retrain

    return _follow(_project(arguments.project), Retrain(cores=arguments.jobs))


def _follow(project: Project, task: Task) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.workspace import jobs

    try:
        job = jobs.submit(project, task)
        if job.state == jobs.JobState.QUEUED:
            _tell("Waiting for an earlier job...")
        with ProgressBars() as progress:
            job = jobs.wait(project, job.id, progress)
    except KeyboardInterrupt:
        # The job may have been queued before `submit` could say so.
        with interruption.finishing():
            for listed in jobs.list_jobs(project):
                if listed.is_active and listed.task == task:
                    jobs.cancel(project, listed.id)
        raise
    if job.state != jobs.JobState.DONE:
        raise HetconvError(job.message)
    print(job.message)
    return 0


def _status(arguments: argparse.Namespace) -> int:
    """Show the treebanks, the progress and the next step."""
    from hetconv.workspace.jobs import list_jobs
    from hetconv.workspace.overview import overview
    from hetconv.workspace.treebanks import list_files

    project = _project(arguments.project)
    now = overview(project)
    for file in list_files(project):
        print(f"{file.role}: {file.name} ({file.format}, {counted(file.sentences, 'sentence')})")
    print(f"converted: {now.converted:,} of {now.sentences:,}")
    for status, count in now.statuses.items():
        if count:
            print(f"{status}: {count:,}")
    if now.conflicts:
        print(f"stale saves to resolve: {now.conflicts:,}")
    for job in reversed(list_jobs(project, limit=5)):
        detail = f"{job.stage} {job.fraction:.0%}" if job.stage and job.is_active else job.message
        print(f"job {job.id}: {job.task.title}, {job.state}. {detail}".rstrip())
    print(f"next step: {now.next_step}")
    return 0


def _export(arguments: argparse.Namespace) -> int:
    """Write the trees, their table, or the source."""
    from hetconv.formats.output import atomic_output
    from hetconv.workspace import exports
    from hetconv.workspace.team import annotators
    from hetconv.workspace.treebanks import Role, list_files

    project = _project(arguments.project)
    paths = (arguments.output, arguments.table, arguments.source, arguments.corrected_source)
    if not any(paths):
        raise HetconvError("Name something to write: -o, --table, --source or --corrected-source.")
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
    options = exports.ExportOptions(
        statuses=arguments.status,
        keep_percent=arguments.keep,
        min_agreement=arguments.min_agreement,
        pretty=arguments.pretty,
        ids=arguments.ids or (arguments.output or "").endswith(".psd"),
        annotator=arguments.annotator,
    )
    with ExitStack() as stack:
        output, table, corrected = (
            stack.enter_context(atomic_output(path)) if path else None
            for path in (arguments.output, arguments.table, arguments.corrected_source)
        )
        if arguments.source:
            exports.export_source(project, stack.enter_context(atomic_output(arguments.source, True)))
        if corrected:
            exports.export_corrected_source(project, corrected, arguments.annotator)
        report = exports.export_trees(project, output, options, table) if output or table else None
        if report and report.without_tree and not report.written:
            raise HetconvError("There are no trees yet. Convert the source first.")
    if report:
        counts = {
            **{str(status): count for status, count in report.statuses.items()},
            "pruned away": report.pruned,
            "left out as unconverted": report.without_tree,
        }
        details = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        _tell(f"Wrote {counted(report.written, 'tree')}{f' ({details})' if details else ''}.")
    return 0


def _backup(arguments: argparse.Namespace) -> int:
    """Copy the project safely, even while people work on it."""
    _project(arguments.project).back_up(arguments.copy)
    return 0
