"""Find and rank how the annotation conventions of two treebanks differ."""

import argparse
import json

from hetconv.cli.options.shared import add_encoding
from hetconv.formats.files.source import check_standard_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="a dependency or phrase treebank (- for standard input)")
    parser.add_argument("b", metavar="B", help="another, of either kind; they need share no sentence")
    parser.add_argument("--json", action="store_true", help="print the findings as JSON, unrounded")
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.evaluate.styles.compare import compare_styles
    from hetconv.evaluate.styles.report import format_styles, report_data
    from hetconv.evaluate.styles.treebank import read_sample

    check_standard_input((arguments.a, arguments.b))
    first, second = (read_sample(path, encoding=arguments.encoding) for path in (arguments.a, arguments.b))
    report = compare_styles(first, second)
    print(json.dumps(report_data(report), ensure_ascii=False) if arguments.json else format_styles(report))
    return 0
