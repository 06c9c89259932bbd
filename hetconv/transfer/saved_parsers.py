"""Opens a saved parser of any kind, and writes its parses in the format that suits them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO

from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.conll.writer import format_sentence
from hetconv.learn.model_file import load_one_of
from hetconv.parsers.constituency.parser import Parse, PhraseParser
from hetconv.parsers.dependency.parser import DependencyParse, DependencyParser
from hetconv.transfer.parser import TransferredParser

AnyParse = Parse | DependencyParse
Parser = PhraseParser | DependencyParser | TransferredParser


def load_parser(path: str | Path | IO[bytes]) -> Parser:
    kinds: list[type[Parser]] = [PhraseParser, DependencyParser, TransferredParser]
    return load_one_of(kinds, path)


def is_phrase_parser(parser: Parser) -> bool:
    return isinstance(parser.phrase if isinstance(parser, TransferredParser) else parser, PhraseParser)


def write_parses(
    lists: Iterable[Sequence[AnyParse]], output: IO[str], *, ranked: bool = False, pretty: bool = False
) -> int:
    """Penn brackets or CoNLL-U. `ranked` puts a comment before each tree. Returns the number of lists."""
    number = 0
    for number, parses in enumerate(lists, 1):
        for rank, parse in enumerate(parses, 1):
            place = {"sentence": number, "rank": rank, "probability": f"{parse.probability:.6g}"}
            if isinstance(parse, Parse):
                named = f" sent_id={parse.sent_id}" if parse.sent_id else ""
                comment = "# " + " ".join(f"{key}={value}" for key, value in place.items()) + named + "\n"
                text = (format_tree(parse.tree, pretty=True) + "\n" if pretty else parse.text) + "\n"
            elif pretty:
                raise HetconvError("Only phrase trees can be indented, and this is a dependency parser.")
            else:
                comment = "".join(f"# {key} = {value}\n" for key, value in place.items())
                text = format_sentence(parse.tree)
            output.write(comment + text if ranked else text)
    return number
