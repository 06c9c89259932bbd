"""Parse CoNLL, tagged or tokenised text with a saved phrase or dependency parser."""

import argparse

from hetconv.cli.options.checks import check_outputs
from hetconv.cli.options.shared import (
    add_encoding,
    add_format,
    add_jobs,
    add_pretty,
    add_scheduler,
    add_text_kind_or_raw,
    write_options,
)
from hetconv.cli.options.values import n_best
from hetconv.workspace.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input",
        metavar="INPUT",
        help="CoNLL, brackets, or text with a sentence a line (- for standard input)",
    )
    parser.add_argument("--model", metavar="M", required=True, help="a model from hetconv train or transfer")
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="the trees (- for standard output)"
    )
    parser.add_argument(
        "--n-best",
        type=n_best,
        metavar="N",
        help="write up to N trees per sentence, each after its rank and probability",
    )
    add_format(parser, "INPUT")
    add_pretty(parser)
    add_text_kind_or_raw(parser)
    add_jobs(parser)
    add_scheduler(parser, "parse")
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.files.output import atomic_output
    from hetconv.formats.sentences import iter_sentences
    from hetconv.transfer.tokenising import cut_anew

    check_outputs((arguments.input, arguments.model), [arguments.output])
    with atomic_output(arguments.output) as output, ProgressBars() as progress:
        text = "tokens" if arguments.raw else arguments.text
        sentences = iter_sentences(arguments.input, encoding=arguments.encoding, text=text)
        if arguments.raw:
            sentences = map(cut_anew, sentences)

        from hetconv.transfer.saved_parsers import cut_for, load_parser, write_parses

        parser = load_parser(arguments.model)
        if arguments.raw:
            sentences = cut_for(parser, sentences)
        lists = parser.n_best(sentences, arguments.n_best or 1, jobs=arguments.jobs, progress=progress)
        number = write_parses(
            parser, lists, output, write_options(arguments, arguments.input), ranked=bool(arguments.n_best)
        )
    progress.note(f"Parsed {counted(number, 'sentence')}.")
    return 0
