"""Opens a saved parser of any kind, and writes its parses in the format that suits them."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Protocol

from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.conll.writer import format_sentence
from hetconv.learn.model_file import load_one_of
from hetconv.parsers.constituency import parser as phrase_parser
from hetconv.parsers.constituency.parser import Parse
from hetconv.parsers.dependency import parser as dependency_parser
from hetconv.parsers.dependency.parser import DependencyParse
from hetconv.progress import Progress
from hetconv.transfer import parser as transferred_parser
from hetconv.trees.dependency import Sentence

AnyParse = Parse | DependencyParse


class Parser(Protocol):
    def n_best(
        self, sentences: Iterable[Sentence], count: int, *, jobs: int | None = ..., progress: Progress = ...
    ) -> Iterator[Sequence[AnyParse]]: ...


_KINDS: dict[str, type[Parser]] = {
    phrase_parser.KIND: phrase_parser.PhraseParser,
    dependency_parser.KIND: dependency_parser.DependencyParser,
    transferred_parser.KIND: transferred_parser.TransferredParser,
}


def load_parser(path: str | Path | IO[bytes]) -> Parser:
    return load_one_of(_KINDS, path)


def is_phrase_parser(parser: Parser) -> bool:
    if isinstance(parser, transferred_parser.TransferredParser):
        return parser.phrase is not None
    return isinstance(parser, phrase_parser.PhraseParser)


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
