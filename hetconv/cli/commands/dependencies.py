"""Convert phrase trees into dependency trees, in a source's style or by a head table."""

import argparse

import hetconv
from hetconv.cli.options.checks import check_outputs
from hetconv.cli.options.shared import add_encoding, add_format, add_jobs, add_seed, write_options
from hetconv.workspace.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trees", metavar="TREES", help="the phrase trees to convert (- for standard input)")
    style = parser.add_mutually_exclusive_group(required=True)
    style.add_argument("--source", help="dependency trees whose heads and relations to learn")
    style.add_argument("--model", metavar="M", help="a model saved by hetconv convert --save-model")
    style.add_argument("--heads", metavar="english|chinese|FILE", help="a head table; it gives no relations")
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="the trees (- for standard output)"
    )
    add_format(parser, "the source")
    add_seed(parser)
    add_jobs(parser)
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.files.output import atomic_output
    from hetconv.formats.format import DEPENDENCIES
    from hetconv.formats.head_table import read_head_table
    from hetconv.formats.read import read_dependencies, read_trees_with_ids
    from hetconv.formats.write import tree_writer

    check_outputs((arguments.trees, arguments.source, arguments.model, arguments.heads), [arguments.output])
    encoding = arguments.encoding
    with atomic_output(arguments.output) as output, ProgressBars() as progress:
        head_table = read_head_table(arguments.heads, encoding=encoding) if arguments.heads else None
        trees, ids = read_trees_with_ids(arguments.trees, encoding=encoding)
        source = read_dependencies(arguments.source, encoding=encoding) if arguments.source else None

        sentences = hetconv.to_dependencies(
            trees,
            source=source,
            converter=hetconv.Converter.load(arguments.model) if arguments.model else None,
            head_table=head_table,
            ids=ids,
            seed=arguments.seed,
            jobs=arguments.jobs,
            progress=progress,
        )
        with tree_writer(DEPENDENCIES, output, write_options(arguments, arguments.source)) as writer:
            for sentence in sentences:
                writer.write(sentence)
    progress.note(f"Wrote {counted(len(sentences), 'sentence')}.")
    return 0
