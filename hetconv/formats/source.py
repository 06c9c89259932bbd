"""Turns a file, as people have it, into clean text: unpacked, decoded, with \\n and no byte order marks."""

import codecs
import gzip
import io
import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from hetconv.errors import FormatError, Problem


@dataclass(frozen=True, slots=True)
class MemoryFile:
    """The bytes of a file that is not on disk, such as an upload. Messages call it `name`."""

    name: str
    content: bytes = field(repr=False)


#: A path, "-" for standard input, or a file in memory.
Source = str | os.PathLike[str] | MemoryFile

_CHUNK_BYTES = 1 << 20
_GZIP = b"\x1f\x8b"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Starts like the next one, so it comes first.
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OFFICE = "this is a word processor's or spreadsheet's file; save it as plain text (UTF-8)"
_ARCHIVE = "this is an archive; unpack it first"
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": _OFFICE,
    b"{\\rtf": _OFFICE,
    b"%PDF-": "this is a PDF file, not a treebank in plain text",
    b"PK\x03\x04": _ARCHIVE,
    b"\xfd7zXZ": _ARCHIVE,
    b"7z\xbc\xaf": _ARCHIVE,
    b"Rar!\x1a": _ARCHIVE,
    b"BZh91AY": _ARCHIVE,
}
_OFFICE_MEMBERS = (b"[Content_Types].xml", b"word/document.xml", b"vnd.oasis.opendocument", b"Index/Document")
_CONTROL_BYTE = re.compile(rb"[\x00-\x08]")
_LEADING_MARKS = re.compile("^\ufeff+", re.MULTILINE)
_TOKEN = re.compile(r"\S+")


@dataclass
class _Undecodable(Exception):
    encoding: str
    text_before: str


def source_name(source: Source) -> str:
    """What messages call the file."""
    if isinstance(source, MemoryFile):
        return source.name
    return "<stdin>" if source == "-" else os.fspath(source)


def read_chunks(source: Source, encoding: str | None = None) -> Iterator[str]:
    """The file's text in pieces of whole lines. Raises FormatError if it cannot be read as text."""
    name = source_name(source)
    try:
        yield from _whole_lines(_decode(_read_bytes(source), name, encoding), name)
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise _refusal(name, "the compressed file is damaged or cut short") from None
    except FileNotFoundError:
        raise _refusal(name, "no such file") from None
    except OSError as error:
        raise _refusal(name, f"cannot read the file: {error.strerror or error}") from None


def compose_accents(text: str) -> str:
    """Join letters and their separate accents, as NFC does.

    Full NFC would also swap look-alikes such as the ohm sign, and the words would no longer be the corpus's.
    """
    if unicodedata.is_normalized("NFC", text):
        return text
    return _TOKEN.sub(lambda token: min(token[0], unicodedata.normalize("NFC", token[0]), key=len), text)


def _refusal(name: str, message: str, line: int = 0) -> FormatError:
    return FormatError([Problem(name, line, message)])


def _read_bytes(source: Source) -> Iterator[bytes]:
    with ExitStack() as opened:
        stream: io.BufferedIOBase
        if isinstance(source, MemoryFile):
            stream = io.BufferedReader(io.BytesIO(source.content))
        elif source == "-":
            stream = opened.enter_context(open(sys.stdin.fileno(), "rb", closefd=False))
        elif Path(source).is_dir():
            raise _refusal(source_name(source), "this is a folder; name a file in it")
        else:
            stream = opened.enter_context(Path(source).open("rb"))
        if stream.peek(2).startswith(_GZIP):
            stream = opened.enter_context(gzip.GzipFile(fileobj=stream))
        while chunk := stream.read(_CHUNK_BYTES):
            yield chunk


def _evident_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every tab, digit and bracket.
    even, odd = start[0:2000:2].count(0), start[1:2000:2].count(0)
    if max(even, odd) > len(start[:2000]) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_other_files(start: bytes, name: str) -> None:
    for signature, message in _SIGNATURES.items():
        if start.startswith(signature):
            is_office = any(member in start for member in _OFFICE_MEMBERS)
            raise _refusal(name, _OFFICE if is_office else message)
    if start[257:263] in (b"ustar\0", b"ustar "):
        raise _refusal(name, _ARCHIVE)
    if _evident_encoding(start) is None and _CONTROL_BYTE.search(start, 0, 1000):
        raise _refusal(name, "this is a binary file, not a treebank in plain text")


def _is_utf8(chunk: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(chunk).isascii()
    except UnicodeDecodeError:
        return False


def _decode(chunks: Iterator[bytes], name: str, named: str | None) -> Iterator[str]:
    """Decode strictly. One --encoding serves all of a command's files, so UTF-8 and UTF-16 overrule it."""
    try:
        "".encode(named or "utf-8")
    except (LookupError, ValueError):
        raise _refusal(name, f"--encoding {named} is not a known text encoding") from None
    start = next(chunks, b"")
    _refuse_other_files(start, name)
    evident = _evident_encoding(start)
    encoding = evident or named or "utf-8"
    undecided = named is not None and evident is None
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in chain([start], chunks, [b""]):
        if undecided and not chunk.isascii():
            undecided = False
            if _is_utf8(chunk):
                encoding, decoder = "utf-8", codecs.getincrementaldecoder("utf-8")()
        try:
            yield decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            good = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            raise _Undecodable(encoding, good.decode(encoding, "replace")) from None


def _whole_lines(pieces: Iterator[str], name: str) -> Iterator[str]:
    lines_given, rest = 0, ""
    try:
        for piece in pieces:
            text = rest + piece
            # A final \r may be half of a line end, so it waits for the next piece.
            cut = max(text.rfind("\n"), text.rstrip("\r").rfind("\r")) + 1
            text, rest = _clean(text[:cut]), text[cut:]
            if text:
                lines_given += text.count("\n")
                yield text
    except _Undecodable as error:
        line = lines_given + _clean(rest + error.text_before).count("\n") + 1
        message = (
            f"this is not {error.encoding.upper()} text; name the file's encoding with --encoding "
            "(such as cp1252, latin-1 or gb18030)"
        )
        raise _refusal(name, message, line) from None
    # Old Windows tools end a file with Ctrl-Z.
    if rest := _clean(rest).rstrip("\n\x1a"):
        yield rest + "\n"


def _clean(text: str) -> str:
    if "\r" in text:
        # \r\r\n is what Windows makes of \r\n when a program writes it in text mode.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\ufeff" in text:
        text = _LEADING_MARKS.sub("", text)
    return compose_accents(text)
