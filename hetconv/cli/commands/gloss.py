"""Make a table of glosses for hetconv transfer from a parallel text."""

import argparse

from hetconv.cli.options.checks import check_outputs
from hetconv.cli.options.shared import add_encoding
from hetconv.workspace.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help="raw text in the treebank's language, a sentence a line")
    parser.add_argument("new", metavar="NEW", help="the same lines in the new language")
    parser.add_argument(
        "-o", "--output", metavar="TABLE", required=True, help="words and glosses (- for standard output)"
    )
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.files.output import atomic_output
    from hetconv.transfer.glosses import format_glosses, learn_glosses

    check_outputs((arguments.old, arguments.new), [arguments.output])
    with atomic_output(arguments.output) as output, ProgressBars() as progress:
        glosses = learn_glosses(arguments.old, arguments.new, encoding=arguments.encoding, progress=progress)
        output.write(format_glosses(glosses))
    progress.note(f"Glossed {counted(len(glosses), 'word')}.")
    return 0
