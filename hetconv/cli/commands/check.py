"""Check a treebank file, and list every problem with its line."""

import argparse
import json
import sys

from hetconv.cli.options.shared import add_encoding
from hetconv.errors import Problem
from hetconv.workspace.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a treebank's file, folder or .zip (- for standard input)"
    )
    parser.add_argument("--json", action="store_true", help="print the counts and problems as JSON")
    add_encoding(parser)
    # Checking goes on past bad sentences anyway, so the option is not offered.
    parser.set_defaults(skip_invalid=False)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.formats.scan import summarise

    file = summarise(arguments.file, encoding=arguments.encoding)
    if arguments.json:
        report = {
            "format": file.format and file.format.title,
            "sentences": file.sentences,
            "words": file.words,
            "problems": _as_data(file.problems, file.name),
            "warnings": _as_data(file.warnings, file.name),
        }
        print(json.dumps(report, ensure_ascii=False))
    else:
        for warning in file.warnings:
            print(warning, file=sys.stderr)
        for problem in file.problems:
            print(problem)
        if file.format is not None:
            counts = f"{counted(file.sentences, 'valid sentence')}, {counted(file.words, 'word')}"
            print(f"{file.name}: {file.format.title}, {counts}, {counted(len(file.problems), 'problem')}")
    return 1 if file.problems else 0


def _as_data(problems: tuple[Problem, ...], name: str) -> list[dict[str, object]]:
    """In a folder or an archive, each also names its file."""
    return [
        {"line": one.line, "message": one.message} | ({} if one.file == name else {"file": one.file})
        for one in problems
    ]
