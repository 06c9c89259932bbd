"""Reads the sentences of any file that a parser can take: a treebank, or text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise

from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.formats.brackets.penn import PENN
from hetconv.formats.conll.columns import MALT
from hetconv.formats.conll.reader import SENT_ID
from hetconv.formats.entry import Entry
from hetconv.formats.files.source import Source, read_chunks, source_name
from hetconv.formats.format import Sample
from hetconv.formats.read import valid_entries
from hetconv.formats.registry import EMPTY_FILE, first_lines, take_start, unknown_format
from hetconv.formats.scan import Scan, scan_chunks, scan_with
from hetconv.formats.text import TEXT, TEXT_KINDS, find_separator, scan_text
from hetconv.trees.dependency import Sentence

_NESTED_BRACKETS = re.compile(r"\([^\s()]*\s*\([^\s()/_]+\s")
_MARKUP = re.compile(r'\s*(?:<(?!/?s[\s>])[^<>]+>\s*$|[{\[]\s*["{])')
#: A file with this share of lines that only a treebank would have is not taken for text.
_ODD_SHARE = 0.25
_FEW_COLUMNS = 4
_FEW_ROWS = 6
_FORCING = "if this is text with one sentence a line, add --text tokens or --text tagged"


def read_sentences(source: Source, *, encoding: str | None = None, text: str | None = None) -> list[Sentence]:
    """The sentences of CoNLL with or without heads, of Penn brackets, or of tagged or tokenised text.

    The content says which it is, unless `text` is "tokens" or "tagged".
    """
    return list(iter_sentences(source, encoding=encoding, text=text))


def iter_sentences(
    source: Source, *, encoding: str | None = None, text: str | None = None
) -> Iterator[Sentence]:
    """Like `read_sentences`, in constant memory. It fails as `iter_dependencies` does."""
    if text is not None and text not in TEXT_KINDS:
        raise HetconvError(f"The kind of text must be {' or '.join(TEXT_KINDS)}, not {text!r}.")
    file = scan_with(partial(_scan_file, encoding=encoding, text=text), source)
    return map(_sentence, valid_entries(file))


def _scan_file(source: Source, encoding: str | None, text: str | None) -> Scan:
    name, rest = source_name(source), read_chunks(source, encoding)
    try:
        start = take_start(rest)
    except FormatError as error:
        return Scan(name, None, iter(error.problems))
    chunks, lines = chain([start], rest), first_lines(start)
    if not lines:
        return Scan(name, None, iter([Problem(name, 0, EMPTY_FILE)]))
    if text is not None or _is_text(start, lines, name):
        return Scan(name, TEXT, scan_text(chunks, name, find_separator(lines, text)))
    file = scan_chunks(chunks, name, require_heads=False)
    if file.format is None or not _has_treebank_lines(start, lines):
        return replace(file, items=_with_forcing_hint(file))
    return file


def _sentence(entry: Entry) -> Sentence:
    if isinstance(entry.content, Sentence):
        return entry.content
    return Sentence(words=entry.content.words(), xpos=entry.content.tags(), sent_id=entry.id)


def _is_text(start: str, lines: Sample, name: str) -> bool:
    """In doubt it is not: an error costs the user one option, and a treebank read as text gives nonsense."""
    if _has_treebank_lines(start, lines):
        return False
    file = scan_chunks(iter([start]), name, require_heads=False)
    if file.format is None:
        return any(isinstance(item, Problem) and item.message == unknown_format() for item in file.items)
    # A few lines of text can outvote the rest by chance: "( loud laughter )" or "It costs 5 ."
    if file.format is PENN:
        return not _NESTED_BRACKETS.search(start) and not all(line.lstrip()[0] == "(" for line in lines)
    return file.format is MALT and len({len(line.split()) for line in lines}) > 2


def _has_treebank_lines(start: str, lines: Sample) -> bool:
    """Whether there are nested brackets, columns or markup, be they ever so broken."""
    rows = [line.split() for line in lines]
    odd = sum(
        bool("\t" in line.strip() or _NESTED_BRACKETS.search(line) or _MARKUP.match(line)) for line in lines
    )
    numbers = [int(row[0]) if row[0].isdecimal() and len(row[0]) < 5 else -1 for row in rows]
    counting = sum(0 < first == second - 1 for first, second in pairwise(numbers))
    widths = set(map(len, rows))
    is_word_a_line = (
        len(rows) >= _FEW_ROWS
        and len(widths) == 1
        and max(widths) <= _FEW_COLUMNS
        and 0 < start.strip().count("\n\n") < start.count("\n") / 3
    )
    return max(odd, counting) >= _ODD_SHARE * len(lines) or is_word_a_line or bool(SENT_ID.search(start))


def _with_forcing_hint(file: Scan) -> Iterator[Entry | Problem]:
    problems = entries = 0
    for item in file.items:
        problems += isinstance(item, Problem)
        entries += isinstance(item, Entry)
        yield item
    # Where most of it reads as a treebank it is one, and its bad sentences can be skipped.
    if problems >= entries:
        yield Problem(file.name, 0, _FORCING)
