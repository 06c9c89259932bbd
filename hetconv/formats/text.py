"""Reads text with one sentence a line: tokenised, or tagged as word/TAG or word_TAG."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from hetconv.errors import Excerpt, FormatError, Problem
from hetconv.formats.entry import Entry
from hetconv.formats.format import Format
from hetconv.formats.limits import MAX_WORDS, too_many_words
from hetconv.trees.dependency import Sentence

TEXT_KINDS = ("tokens", "tagged")

_SEPARATORS = ("/", "_")
#: Text is tagged if more than this share of its tokens are. The others are then mistakes.
_TAGGED_SHARE = 0.7
# A no-break space stays inside its word, as in a treebank.
_SENTENCE_MARK = re.compile(r"^\s*<s(?:\s[^<>]*)?>|</s>\s*$", re.IGNORECASE)
_TOKEN = re.compile("[^ \t\f\v\u3000]+")


def find_separator(lines: Sequence[str], kind: str | None) -> str | None:
    """What parts each word from its tag, or None if the text is only tokenised."""
    if kind == "tokens":
        return None
    tokens = [token for line in lines for token in _tokens(line)]
    counts = {mark: sum(all(token.rpartition(mark)) for token in tokens) for mark in _SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    return best if kind == "tagged" or counts[best] > _TAGGED_SHARE * len(tokens) else None


def scan_text(chunks: Iterable[str], name: str, separator: str | None) -> Iterator[Entry | Problem]:
    lines = (line for chunk in chunks for line in chunk.removesuffix("\n").split("\n"))
    try:
        for number, line in enumerate(lines, 1):
            if line.strip() and any(_tokens(line)):
                found = _read_line(line, separator)
                if isinstance(found, str):
                    yield Problem(name, number, found, Excerpt(number, line))
                else:
                    yield Entry(found, number)
    except FormatError as error:
        yield from error.problems


#: Not in the registry: it is read only where sentences will do, and only if the file is no treebank.
TEXT = Format(
    name="text",
    title="text",
    kind="text",
    recognise=len,
    read=lambda file: scan_text(file.chunks, file.name, find_separator(file.sample, None)),
)


def _tokens(line: str) -> Iterator[str]:
    return (token[0] for token in _TOKEN.finditer(_SENTENCE_MARK.sub("", line) if "<" in line else line))


def _read_line(line: str, separator: str | None) -> Sentence | str:
    """The sentence, or what is wrong with it."""
    found = _tokens(line)
    tokens = list(islice(found, MAX_WORDS))
    if more := sum(1 for _ in found):
        return f"{too_many_words(MAX_WORDS + more)}; put each sentence on its own line"
    if separator is None:
        return Sentence(words=tuple(tokens))
    parts = [token.rpartition(separator) for token in tokens]
    for token, (word, _, tag) in zip(tokens, parts, strict=True):
        if not word or not tag:
            return f"{token[:40]!r} is not word{separator}TAG; if the text has no tags, add --text tokens"
    words, _, tags = zip(*parts, strict=True)
    return Sentence(words=words, xpos=tags)
