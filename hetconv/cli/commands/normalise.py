"""Rewrite a dependency treebank's conventions, by name or to be like another treebank's."""

import argparse
import sys

import hetconv
from hetconv.cli.options.checks import check_outputs
from hetconv.cli.options.shared import add_encoding, add_format, write_options
from hetconv.cli.options.values import name_list
from hetconv.errors import HetconvError
from hetconv.workspace.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "treebank", metavar="TREEBANK", nargs="?", help="dependency trees (- for standard input)"
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--like", metavar="TREES", help="dependency trees in the style to aim at")
    what.add_argument(
        "--rewrites", type=name_list, default=(), metavar="A,B", help="the rewrites to apply, in this order"
    )
    what.add_argument("--list", action="store_true", help="list the rewrites")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="the trees (- for standard output); without it, only count the changes",
    )
    parser.add_argument(
        "--tags", metavar="TAGSET", help="the treebank's tag set or table (default: recognise it)"
    )
    add_format(parser, "TREEBANK")
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.commands.tags import report_unknown
    from hetconv.formats.format import DEPENDENCIES
    from hetconv.formats.write import write_treebank
    from hetconv.trees.rewrites.catalogue import REWRITES

    width = max(map(len, REWRITES))
    if arguments.list:
        if arguments.treebank or arguments.output or arguments.tags:
            raise HetconvError("--list only lists the rewrites, so it takes no TREEBANK, -o or --tags.")
        print("\n".join(f"{name:{width}}  {rewrite.description}" for name, rewrite in REWRITES.items()))
        return 0
    if arguments.treebank is None:
        raise HetconvError("name the treebank to rewrite: hetconv normalise TREEBANK ...")
    check_outputs((arguments.treebank, arguments.like, arguments.tags), [arguments.output])
    encoding = arguments.encoding
    tag_set = hetconv.load_tag_set(arguments.tags, encoding=encoding) if arguments.tags else None
    trees = hetconv.read_dependencies(arguments.treebank, encoding=encoding)
    like = hetconv.read_dependencies(arguments.like, encoding=encoding) if arguments.like else []
    proposals = hetconv.propose_rewrites(trees, like, tag_set=tag_set) if arguments.like else []
    reasons = {proposal.name: f"\n    {proposal.reason}" for proposal in proposals}
    names = list(reasons) or arguments.rewrites
    result = hetconv.normalise(trees, names, tag_set=tag_set, like=like)
    if arguments.output:
        write_treebank(DEPENDENCIES, result.trees, write_options(arguments, arguments.treebank))

    lines = [
        f"{one.name:{width}}  {counted(one.arcs, 'arc')} in {counted(len(one.sentences), 'sentence')}"
        + reasons.get(one.name, "")
        for one in result.changes
    ] or ["There is no rewrite to apply."]
    lines.append(
        f"Wrote {counted(len(trees), 'sentence')}."
        if arguments.output
        else "Nothing was written; add -o OUT."
    )
    print("\n".join(lines), file=sys.stderr)
    report_unknown(result.unknown_tags)
    return 0
