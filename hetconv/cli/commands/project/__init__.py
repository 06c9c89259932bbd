"""Create a project, import into it, convert or parse, retrain, export, back up and restore it."""

import argparse
from collections.abc import Callable

from hetconv.cli.commands.project import exporting, importing, jobs
from hetconv.cli.commands.project.names import new_project_path, open_project
from hetconv.cli.options.shared import add_jobs
from hetconv.workspace.store.project import SUFFIX
from hetconv.workspace.wording import counted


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
    importing.add_arguments(add("import", importing.run))
    jobs.add_convert_arguments(add("convert", jobs.convert))
    jobs.add_parse_arguments(add("parse", jobs.parse))
    add_jobs(add("retrain", jobs.retrain))
    add("status", _status)
    exporting.add_arguments(add("export", exporting.run))
    add("backup", _backup).add_argument("copy", metavar="COPY", help="a new file")
    add("restore", _restore).add_argument("backup", metavar="BACKUP", help="a backup, which stays as it is")


def run(arguments: argparse.Namespace) -> int:
    return int(arguments.act(arguments))


def _create(arguments: argparse.Namespace) -> int:
    """Make an empty project, and print its path."""
    print(open_project(arguments.project, create=True).path)
    return 0


def _status(arguments: argparse.Namespace) -> int:
    """Show the treebanks, the progress and the next step."""
    from hetconv.workspace.audit.audits import list_audits
    from hetconv.workspace.corpus.treebanks import list_files
    from hetconv.workspace.jobs import list_jobs
    from hetconv.workspace.overview import overview
    from hetconv.workspace.team.assignments import list_work, read_twice

    project = open_project(arguments.project)
    now = overview(project)
    for file in list_files(project):
        print(f"{file.role}: {file.name} ({file.format}, {counted(file.sentences, 'sentence')})")
    print(f"converted: {now.converted:,} of {now.sentences:,}")
    for status, count in now.statuses.items():
        if count:
            print(f"{status}: {count:,}")
    for work in list_work(project):
        print(f"assigned to {work.annotator}: {work.done:,} of {work.assigned:,} done ({work.title})")
    if (twice := read_twice(project)).sentences:
        print(f"annotated twice: {twice.sentences - twice.awaited:,} of {twice.sentences:,}")
    for audit in list_audits(project):
        if audit.ended_at is None:
            print(f"audit: {audit.decided:,} of {audit.size:,} done")
    if now.unsettled:
        print(f"to settle on the Team page: {now.unsettled:,}")
    if now.conflicts:
        print(f"stale saves to resolve: {now.conflicts:,}")
    for job in reversed(list_jobs(project, limit=5)):
        detail = f"{job.stage} {job.fraction:.0%}" if job.stage and job.is_active else job.message
        print(f"job {job.id}: {job.task.title}, {job.state}. {detail}".rstrip())
    print(f"next step: {now.next_step}")
    return 0


def _backup(arguments: argparse.Namespace) -> int:
    """Copy the project safely, even while people work on it."""
    open_project(arguments.project).back_up(arguments.copy)
    return 0


def _restore(arguments: argparse.Namespace) -> int:
    """Make a new project from a backup, and print its path. No project is ever replaced."""
    from hetconv.workspace.store.restoring import read_backup, restore

    backup = read_backup(arguments.backup)
    print(restore(backup, new_project_path(arguments.project)).path)
    return 0
