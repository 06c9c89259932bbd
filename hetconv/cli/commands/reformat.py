"""Write a treebank in another format, or again in its own."""

import argparse
import sys

from hetconv.cli.options.checks import check_outputs
from hetconv.cli.options.shared import (
    add_encoding,
    add_format,
    add_output_encoding,
    add_pretty,
    write_options,
)
from hetconv.workspace.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file, folder or archive (- for standard input)")
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="the trees (- for standard output)"
    )
    add_format(parser, "IN")
    add_pretty(parser)
    add_encoding(parser)
    add_output_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.formats.write import reformat

    check_outputs([arguments.input], [arguments.output])
    count = reformat(arguments.input, write_options(arguments), encoding=arguments.encoding)
    print(f"Wrote {counted(count, 'tree')}.", file=sys.stderr)
    return 0
