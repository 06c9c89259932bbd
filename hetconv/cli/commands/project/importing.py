"""`hetconv project import`."""

import argparse
import sys

from hetconv.cli.commands.project.names import open_project
from hetconv.cli.options.shared import add_encoding
from hetconv.errors import HetconvError
from hetconv.workspace.wording import counted

_ROLES = {
    "source": "dependency trees to convert",
    "target": "phrase trees in the scheme to learn",
    "gold": "correct phrase trees for source sentences",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files = parser.add_mutually_exclusive_group(required=True)
    for role, meaning in _ROLES.items():
        files.add_argument(f"--{role}", nargs="+", action="extend", metavar="FILE", help=meaning)
    files.add_argument(
        "--corrected",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="trees that were corrected in another editor",
    )
    files.add_argument("--rules", metavar="FILE", help="the team's rules, in place of any earlier ones")
    files.add_argument("--guidelines", metavar="FILE", help="the team's guidelines in Markdown, likewise")
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--replace", action="store_true", help="replace the treebank instead of adding to it")
    how.add_argument("--update", action="store_true", help="replace just the files that these revise")
    how.add_argument("--add", action="store_true", help="add the files even if they look like revisions")
    parser.add_argument("--annotator", metavar="NAME", help="whose corrected trees they are")
    parser.add_argument(
        "--new-annotator", action="store_true", help="NAME is not the annotator with almost the same name"
    )
    parser.add_argument(
        "--include-unchanged", action="store_true", help="count trees that were not changed as accepted too"
    )
    parser.add_argument(
        "--include-earlier",
        action="store_true",
        help="take trees that may just be from an earlier export too",
    )
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    """Import a treebank's files, an annotator's corrected trees, or the team's rules or guidelines."""
    from hetconv.workspace.corpus.languages import project_language_warning
    from hetconv.workspace.corpus.treebanks import LooksRevised, Role, import_files

    if arguments.corrected:
        return _import_corrected(arguments)
    for option in ("annotator", "new_annotator", "include_unchanged", "include_earlier"):
        if getattr(arguments, option):
            raise HetconvError(f"--{option.replace('_', '-')} goes with --corrected.")
    if arguments.rules is not None or arguments.guidelines is not None:
        return _import_text(arguments)
    role = next(role for role in Role if getattr(arguments, role))
    project = open_project(arguments.project)
    try:
        report = import_files(
            project,
            role,
            getattr(arguments, role),
            replace=arguments.replace,
            revisions="update" if arguments.update else "add" if arguments.add else "refuse",
            encoding=arguments.encoding,
        )
    except LooksRevised as found:
        raise HetconvError(
            f"{found} Nothing was imported. Give --update to put it in that place, "
            f"--replace to make it the whole {role}, or --add to have those sentences twice."
        ) from None
    for warning in report.warnings:
        print(warning, file=sys.stderr)
    if role != Role.GOLD and (languages := project_language_warning(project)):
        print(f"Warning: {languages}", file=sys.stderr)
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


def _import_text(arguments: argparse.Namespace) -> int:
    from hetconv.formats.files.source import refusal, source_name
    from hetconv.workspace.rules.guidelines import guidelines_of, save_guidelines
    from hetconv.workspace.rules.saving import save_rules
    from hetconv.workspace.rules.texts import Kind, current_text, file_text
    from hetconv.workspace.rules.violations import count_violators

    kind = Kind.GUIDELINES if arguments.rules is None else Kind.RULES
    if arguments.update or arguments.add:
        raise HetconvError(f"--{kind} replaces the project's {kind}, and takes no --update or --add.")
    project, path = open_project(arguments.project), getattr(arguments, kind)
    if not (content := file_text(path, arguments.encoding)).strip():
        raise refusal(source_name(path), "the file is empty")
    if kind == Kind.GUIDELINES:
        save_guidelines(project, current_text(project, kind), content)
        print(f"Imported guidelines with headings for: {', '.join(guidelines_of(project).names)}")
        return 0
    save_rules(project, current_text(project, kind), content, file_name=source_name(path))
    counts = count_violators(project)
    print(f"Imported {counted(len(counts), 'rule')}.")
    for name in filter(counts.get, counts):
        print(f"{name}: broken in {counted(counts[name], 'tree')}")
    return 0


def _import_corrected(arguments: argparse.Namespace) -> int:
    from hetconv.workspace.corpus.outside import import_version
    from hetconv.workspace.team.namesakes import namesake

    if not arguments.annotator or arguments.replace or arguments.update or arguments.add:
        raise HetconvError("--corrected needs --annotator NAME, and takes no --replace, --update or --add.")
    project = open_project(arguments.project)
    if not arguments.new_annotator and (known := namesake(project, arguments.annotator)):
        raise HetconvError(
            f"The project has work by {known}. If that is the same person, spell the name so. "
            "If not, add --new-annotator."
        )
    report = import_version(
        project,
        arguments.corrected,
        arguments.annotator,
        include_unchanged=arguments.include_unchanged,
        include_earlier=arguments.include_earlier,
        encoding=arguments.encoding,
    )
    for problem in (*report.unmatched, *report.earlier):
        print(problem, file=sys.stderr)
    print(
        f"Imported {counted(report.imported, 'tree')}; {report.unchanged:,} unchanged, "
        f"{len(report.unmatched):,} not matched."
    )
    for remark in report.remarks:
        print(remark)
    if report.earlier:
        count = counted(len(report.earlier), "tree")
        print(f"Left out as possibly old: {count}. If they are corrections, repeat with --include-earlier.")
    return 1 if report.unmatched or report.earlier else 0
