"""Show how two versions of the same sentences differ: scores, error types and the sentences."""

from __future__ import annotations

import argparse
import json
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from hetconv.cli.options.checks import check_outputs, refuse_options
from hetconv.cli.options.shared import add_encoding, add_params, add_seed, scoring_parameters
from hetconv.cli.options.values import positive_integer
from hetconv.errors import HetconvError

if TYPE_CHECKING:
    from hetconv.evaluate.diff.corpus import CorpusDiff

_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="A", help="phrase or dependency trees; the reference unless --gold")
    parser.add_argument("second", metavar="B", help="another version of them (- for standard input)")
    parser.add_argument("--gold", metavar="GOLD", help="score both against these, and test the difference")
    parser.add_argument("--html", metavar="FILE", help="also write a report that needs no server or network")
    parser.add_argument("--json", action="store_true", help="print every figure and difference as JSON")
    listing = parser.add_argument_group("sentences to print")
    listing.add_argument("--type", metavar="NAME", help='those with this error type, such as "PP attachment"')
    listing.add_argument("--sentence", metavar="N|ID", help="this one, by its number in A or its ID")
    listing.add_argument(
        "--show",
        type=_count,
        metavar="N|all",
        help=f"how many, the shortest (default: {_SHOWN}; with --type, all)",
    )
    listing.add_argument(
        "--draw",
        type=positive_integer,
        metavar="N",
        help="draw the trees of this many in the report, and only list the rest (default: 1000)",
    )
    counting = parser.add_argument_group("what counts")
    detail = counting.add_mutually_exclusive_group()
    detail.add_argument("--function-tags", action="store_true", help="function tags too")
    detail.add_argument(
        "--exact",
        action="store_true",
        help="function tags, indices, tags, empty elements and punctuation too",
    )
    add_params(counting)
    counting.add_argument(
        "--no-punctuation",
        action="store_true",
        help="leave punctuation out of the scores of dependency trees",
    )
    add_seed(parser)
    add_encoding(parser)


def _count(text: str) -> int:
    return sys.maxsize if text == "all" else 0 if text == "0" else positive_integer(text)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.evaluate.diff.report import diff_report, format_left_out
    from hetconv.formats.files.output import atomic_output

    paths = [arguments.first, arguments.second, *filter(None, [arguments.gold])]
    check_outputs([*paths, arguments.params], [arguments.html])
    if arguments.json:
        refuse_options(
            arguments, ("type", "sentence", "show"), "does not go with --json, which prints everything"
        )
    if arguments.html == "-":
        reason = "does not go with --html -, which prints only the report"
        refuse_options(arguments, ("json", "type", "sentence", "show"), reason)
    if arguments.html is None:
        refuse_options(arguments, ["draw"], "goes with --html FILE")
    with nullcontext() if arguments.html is None else atomic_output(arguments.html) as report:
        diff = _diff(arguments, paths)
        if diff.left_out:
            print(format_left_out(diff), file=sys.stderr)
        if not diff.sentences:
            raise HetconvError(
                "These files have no sentence in common. `hetconv styles` compares such files."
            )
        text = json.dumps(diff_report(diff), ensure_ascii=False) if arguments.json else _text(diff, arguments)
        if report:
            from hetconv.ui.compare.html_report import DRAWN, html_report

            report.write(html_report(diff, arguments.draw or DRAWN))
    if arguments.html != "-":
        print(text)
    return 0


def _diff(arguments: argparse.Namespace, paths: list[str]) -> CorpusDiff:
    from hetconv.evaluate.diff.corpus import diff_treebanks
    from hetconv.evaluate.diff.matching import read_version
    from hetconv.evaluate.diff.model import Detail, DiffSettings

    encoding = arguments.encoding
    versions = [
        read_version(path, title="" if path == "-" else title, encoding=encoding)
        for path, title in zip(paths, _short_names(paths), strict=True)
    ]
    detail = Detail.FUNCTIONS if arguments.function_tags else Detail.CATEGORIES
    settings = DiffSettings(
        detail=Detail.EVERYTHING if arguments.exact else detail,
        parameters=scoring_parameters(arguments),
        punctuation=not arguments.no_punctuation,
        seed=arguments.seed,
    )
    diff = diff_treebanks(*versions, settings=settings)
    if diff.kind == "phrase" and arguments.no_punctuation:
        raise HetconvError("--no-punctuation is for dependency trees; in phrase trees only --exact counts it")
    if diff.kind != "phrase" and (arguments.function_tags or arguments.exact or arguments.params):
        raise HetconvError("--function-tags, --exact and --params are for phrase trees, and these are not")
    return diff


def _short_names(paths: list[str]) -> list[str]:
    """With as few folders as tell the files apart."""
    parts = [Path(path).parts for path in paths]
    depth = 1
    while len({one[-depth:] for one in parts}) < len(set(parts)):
        depth += 1
    return [str(Path(*one[-depth:])) for one in parts]


def _text(diff: CorpusDiff, arguments: argparse.Namespace) -> str:
    from hetconv.evaluate.diff.model import words_of
    from hetconv.evaluate.diff.report import format_sentence, format_summary

    error_type, parts = _error_type(diff, arguments.type) if arguments.type else "", []
    if wanted := arguments.sentence:
        chosen = [at for at, item in enumerate(diff.sentences) if wanted in (item.id, str(item.number))]
        if not chosen:
            raise HetconvError(f"No sentence that was compared has the number or ID {wanted}.")
    elif error_type:
        tallies = filter(None, (pairing.error_types.get(error_type) for pairing in diff.scored))
        chosen = sorted({at for tally in tallies for at in tally.sentences})
    else:
        chosen = diff.pairings[-1].differing
        parts.append(format_summary(diff))
    limit = arguments.show if arguments.show is not None else len(chosen) if error_type else _SHOWN
    if len(chosen) > limit:
        chosen = sorted(chosen, key=lambda at: len(words_of(diff.sentences[at].tree)))
    parts += ["\n".join(format_sentence(diff, at, error_type)) for at in chosen[:limit]]
    if len(chosen) > limit > 0:
        parts.append(f"These are the {limit:,} shortest of {len(chosen):,}. --show all prints every one.")
    return "\n\n".join(parts)


def _error_type(diff: CorpusDiff, name: str) -> str:
    known = {found.lower(): found for pairing in diff.scored for found in pairing.error_types}
    if name.lower() not in known:
        raise HetconvError(
            f"No error is of the type {name!r}. These occur: {', '.join(known.values()) or 'none'}."
        )
    return known[name.lower()]
