"""Parse CoNLL, tagged or tokenised text with a model from hetconv train."""

import argparse

from hetconv.cli.options import add_encoding, add_jobs, add_text_kind, check_outputs, positive_integer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input",
        metavar="INPUT",
        help="CoNLL, brackets, or text with a sentence a line (- for standard input)",
    )
    parser.add_argument("--model", metavar="M", required=True, help="a model made by hetconv train")
    parser.add_argument(
        "-o", "--output", metavar="OUT", required=True, help="the trees (- for standard output)"
    )
    parser.add_argument(
        "--n-best",
        type=positive_integer,
        metavar="N",
        help="write up to N trees per sentence, each after a line with its rank and probability",
    )
    parser.add_argument("--pretty", action="store_true", help="indent the trees over several lines")
    add_text_kind(parser)
    add_jobs(parser)
    add_encoding(parser)


def run(arguments: argparse.Namespace) -> int:
    from hetconv.cli.progress_bars import ProgressBars
    from hetconv.formats.brackets import format_tree
    from hetconv.formats.output import atomic_output
    from hetconv.formats.sentences import iter_sentences
    from hetconv.workspace.wording import counted

    check_outputs((arguments.input, arguments.model), [arguments.output])
    with atomic_output(arguments.output) as output, ProgressBars() as progress:
        sentences = iter_sentences(arguments.input, encoding=arguments.encoding, text=arguments.text)

        from hetconv.parsers.phrase_parser import PhraseParser

        parser = PhraseParser.load(arguments.model)
        lists = parser.n_best(sentences, arguments.n_best or 1, jobs=arguments.jobs, progress=progress)
        number = 0
        for number, parses in enumerate(lists, 1):
            for rank, parse in enumerate(parses, 1):
                if arguments.n_best:
                    named = f" sent_id={parse.sent_id}" if parse.sent_id else ""
                    output.write(
                        f"# sentence={number} rank={rank} probability={parse.probability:.6g}{named}\n"
                    )
                text = format_tree(parse.tree, pretty=True) + "\n" if arguments.pretty else parse.text
                output.write(text + "\n")
    progress.note(f"Parsed {counted(number, 'sentence')}.")
    return 0
