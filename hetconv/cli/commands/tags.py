"""Map a file's part-of-speech tags to another tag set."""

import argparse
import sys
from collections.abc import Mapping

from hetconv.cli.options.checks import check_outputs
from hetconv.cli.options.shared import add_encoding, add_format, write_options
from hetconv.errors import HetconvError
from hetconv.workspace.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="CoNLL, Penn brackets or tagged text (- for standard input)"
    )
    parser.add_argument(
        "--from", dest="source", metavar="TAGSET", help="the file's tag set (default: recognise it)"
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "--to",
        dest="target",
        metavar="TAGSET",
        help="upos, penn, parole, suc, a table's file, or a hybrid of two, such as parole+suc",
    )
    what.add_argument("--draft", action="store_true", help="write a table of the file's tags, to fill in")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help="trees of the same kind (- for standard output)",
    )
    add_format(parser, "FILE")
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.formats.files.output import atomic_output
    from hetconv.formats.format import DEPENDENCIES, PHRASES
    from hetconv.formats.read import read_trees
    from hetconv.formats.scan import held_in_memory, scan
    from hetconv.formats.sentences import read_sentences
    from hetconv.formats.write import write_treebank
    from hetconv.normalising.tagsets.mapping import (
        TAG_SETS,
        load_tag_set,
        map_tags,
        recognise_tag_set,
        retagged,
    )
    from hetconv.normalising.tagsets.usage import draft_table

    check_outputs((arguments.file, arguments.source, arguments.target), [arguments.output])
    encoding = arguments.encoding
    target = None if arguments.draft else load_tag_set(arguments.target, encoding=encoding)
    source = load_tag_set(arguments.source, encoding=encoding) if arguments.source else None
    # Standard input can be read only once.
    file, warnings = held_in_memory(arguments.file, encoding)
    for warning in warnings:
        print(warning, file=sys.stderr)
    sentences = read_sentences(file, encoding=encoding)
    source = source or recognise_tag_set(sentences)
    if target is None:
        with atomic_output(arguments.output) as output:
            output.write(draft_table(sentences, source))
        return 0
    if source is None:
        raise HetconvError(
            f"{file.name}: its tags are none of {', '.join(TAG_SETS)}; "
            "name a tag set or a table with --from, or start a table with --draft"
        )
    mapped = map_tags(sentences, source, target)
    found = scan(file, encoding=encoding).format
    if found and found.kind == PHRASES:
        pairs = zip(read_trees(file, encoding=encoding), mapped.sentences, strict=True)
        trees = [retagged(tree, target.tags_of(one)) for tree, one in pairs]
        write_treebank(PHRASES, trees, write_options(arguments, file))
    else:
        write_treebank(DEPENDENCIES, mapped.sentences, write_options(arguments, file))
    print(
        f"Mapped {counted(len(sentences), 'sentence')} from {source.name} to {target.name}.", file=sys.stderr
    )
    report_unknown(mapped.unknown)
    return 0


def report_unknown(unknown: Mapping[str, int]) -> None:
    if unknown:
        lines = (f"{count:>9,}  {tag}" for tag, count in unknown.items())
        print("Unknown tags, which were kept and read as the class X:", *lines, sep="\n", file=sys.stderr)
