"""Opens a saved parser of any kind, and writes its parses in the format that suits them."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO

from hetconv.errors import HetconvError
from hetconv.formats.format import DEPENDENCIES, PHRASES, WriteOptions
from hetconv.formats.write import tree_writer
from hetconv.learn.model_file import load_one_of
from hetconv.parsers.constituency.parser import Parse, PhraseParser
from hetconv.parsers.core.clitics import split_clitics
from hetconv.parsers.dependency.parser import DependencyParse, DependencyParser
from hetconv.transfer.parser import TransferredParser
from hetconv.trees.dependency import Sentence

AnyParse = Parse | DependencyParse
Parser = PhraseParser | DependencyParser | TransferredParser


def load_parser(path: str | Path | IO[bytes]) -> Parser:
    kinds: list[type[Parser]] = [PhraseParser, DependencyParser, TransferredParser]
    return load_one_of(kinds, path)


def is_phrase_parser(parser: Parser) -> bool:
    return isinstance(parser.phrase if isinstance(parser, TransferredParser) else parser, PhraseParser)


def cut_for(parser: Parser, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Tokenised raw text, with clitics split as in the parser's treebank, if that is of its language."""
    clitics = () if isinstance(parser, TransferredParser) else parser.trained_on[0].clitics
    return (Sentence(words=split_clitics(sentence.words, clitics)) for sentence in sentences)


def write_parses(
    parser: Parser,
    lists: Iterable[Sequence[AnyParse]],
    output: IO[str],
    options: WriteOptions | None = None,
    *,
    ranked: bool = False,
) -> int:
    """`ranked` puts a comment before each tree. Returns the number of lists."""
    kind = PHRASES if is_phrase_parser(parser) else DEPENDENCIES
    if options and options.pretty and kind != PHRASES:
        raise HetconvError("Only phrase trees can be indented, and this is a dependency parser.")
    number = 0
    with tree_writer(kind, output, options) as writer:
        for number, parses in enumerate(lists, 1):
            for rank, parse in enumerate(parses, 1):
                tree_id = parse.sent_id if isinstance(parse, Parse) else ""
                if ranked:
                    place = {"sentence": number, "rank": rank, "probability": f"{parse.probability:.6g}"}
                    output.write(writer.comment(place, tree_id))
                output.write(writer.format_result(parse, tree_id))
    return number
