"""Propose rules that a treebank keeps, for you to edit and to check other trees by."""

import argparse
import sys

from hetconv.cli.options.checks import check_outputs
from hetconv.cli.options.shared import add_encoding
from hetconv.workspace.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="TARGET", help="phrase trees in your scheme (- for standard input)")
    parser.add_argument(
        "-o", "--output", metavar="RULES", required=True, help="the rules file (- for standard output)"
    )
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.evaluate.rules.checking import ERROR
    from hetconv.evaluate.rules.proposing import propose_rules
    from hetconv.evaluate.rules.rule_file import HEADING, format_rules
    from hetconv.formats.files.output import atomic_output
    from hetconv.formats.read import read_trees

    check_outputs([arguments.target], [arguments.output])
    with atomic_output(arguments.output) as output:
        rules = propose_rules(read_trees(arguments.target, encoding=arguments.encoding))
        output.write(f"{HEADING}\n{format_rules(rules)}")
    errors = sum(rule.level == ERROR for rule in rules)
    levels = f"{counted(errors, 'error')} and {counted(len(rules) - errors, 'warning')}"
    print(
        f"Proposed {counted(len(rules), 'rule')}: {levels}. Read them before you use them.", file=sys.stderr
    )
    return 0
