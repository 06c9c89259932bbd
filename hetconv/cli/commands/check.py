"""Check a treebank file, and list every problem with its line."""

from __future__ import annotations

import argparse
import json
import sys
from typing import TYPE_CHECKING

from hetconv.cli.options.checks import check_outputs
from hetconv.cli.options.shared import add_encoding, given_rules
from hetconv.errors import Problem
from hetconv.workspace.wording import counted

if TYPE_CHECKING:
    from hetconv.evaluate.rules.files import Breach


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a treebank's file, folder or .zip (- for standard input)"
    )
    parser.add_argument("--rules", metavar="RULES", help="also list where the trees break these rules")
    parser.add_argument("--json", action="store_true", help="print the counts and problems as JSON")
    add_encoding(parser)
    # Checking goes on past bad sentences anyway, so the option is not offered.
    parser.set_defaults(skip_invalid=False)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.formats.scan import summarise

    breaches: list[Breach] = []
    if arguments.rules is None:
        file = summarise(arguments.file, encoding=arguments.encoding)
    else:
        from hetconv.evaluate.rules.files import FileChecker
        from hetconv.formats.files.source import source_name

        check_outputs((arguments.file, arguments.rules), ())
        checker = FileChecker(given_rules(arguments), source_name(arguments.file))
        file = summarise(arguments.file, encoding=arguments.encoding, visit=checker.add)
        breaches = checker.breaches()
    errors = sum(one.rule.level == "error" for one in breaches)
    if arguments.json:
        report = {
            "format": file.format and file.format.title,
            "sentences": file.sentences,
            "words": file.words,
            "problems": _as_data(file.problems, file.name),
            "warnings": _as_data(file.warnings, file.name),
            "violations": [_violation(one, file.name) for one in breaches],
        }
        print(json.dumps(report, ensure_ascii=False))
    else:
        for warning in file.warnings:
            print(warning, file=sys.stderr)
        for problem in (*file.problems, *breaches):
            print(problem)
        if file.format is not None:
            counts = f"{counted(file.sentences, 'valid sentence')}, {counted(file.words, 'word')}"
            counts += f", {counted(len(file.problems), 'problem')}"
            if arguments.rules is not None:
                counts += f"; by the rules, {counted(errors, 'error')}"
                counts += f" and {counted(len(breaches) - errors, 'warning')}"
            print(f"{file.name}: {file.format.title}, {counts}")
    return 1 if file.problems or errors else 0


def _violation(one: Breach, name: str) -> dict[str, object]:
    rule = one.rule
    data: dict[str, object] = {
        "line": one.line,
        "rule": rule.name,
        "level": rule.level,
        "message": rule.message,
    }
    return data | ({} if one.file == name else {"file": one.file})


def _as_data(problems: tuple[Problem, ...], name: str) -> list[dict[str, object]]:
    """In a folder or an archive, each also names its file."""
    return [
        {"line": one.line, "message": one.message} | ({} if one.file == name else {"file": one.file})
        for one in problems
    ]
