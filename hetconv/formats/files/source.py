"""Turns a file, as people have it, into clean text: unpacked, decoded, with \\n and no byte order marks."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import tarfile
import unicodedata
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path, PureWindowsPath
from typing import IO, cast

from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.formats import limits


@dataclass(frozen=True, slots=True)
class MemoryFile:
    """The bytes of a file that is not on disk, such as an upload. Messages call it `name`."""

    name: str
    content: bytes = field(repr=False)


@dataclass(frozen=True, slots=True)
class Member:
    """A file in a folder or an archive, or a pipe that is already open."""

    name: str
    open: Callable[[], IO[bytes]] = field(repr=False)


#: A path, "-" for standard input, or a file that has no path.
Source = str | os.PathLike[str] | MemoryFile | Member

_CHUNK_BYTES = 1 << 20
_GZIP = b"\x1f\x8b"
_UNPACKERS: dict[re.Pattern[bytes], Callable[[IO[bytes]], io.BufferedIOBase]] = {
    re.compile(_GZIP): lambda stream: gzip.GzipFile(fileobj=stream, mode="rb"),
    re.compile(b"BZh[1-9](?:1AY&SY|\x17rE8P)"): bz2.BZ2File,
    re.compile(b"\xfd7zXZ"): lzma.LZMAFile,
}
#: No gzip file unpacks to more than this many times its size.
_BEST_COMPRESSION = 1032
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Starts like the next one, so it comes first.
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
OFFICE_FILE = "this is a word processor's or spreadsheet's file; save it as plain text (UTF-8)"
_ARCHIVE = "this kind of archive, or one inside another, is not read; unpack it first"
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": OFFICE_FILE,
    b"{\\rtf": OFFICE_FILE,
    b"\xffWPC": OFFICE_FILE,
    b"SQLite format 3": "this is a database, such as a hetconv project, not a treebank in plain text",
    b"%PDF-": "this is a PDF file, not a treebank in plain text",
    b"PK\x03\x04": _ARCHIVE,
    b"\xfd7zXZ": _ARCHIVE,
    b"7z\xbc\xaf": _ARCHIVE,
    b"Rar!\x1a": _ARCHIVE,
    b"BZh91AY": _ARCHIVE,
}
_OFFICE_MEMBERS = (b"[Content_Types].xml", b"word/document.xml", b"vnd.oasis.opendocument", b"Index/Document")
_OFFICE_MARKUP = re.compile(
    rb"\A\W*<.*urn:(?:schemas-microsoft-com:office|oasis:names:tc:opendocument)", re.S
)
#: ISO-2022 has only ASCII's bytes, so it would pass for UTF-8.
_ISO_2022_ESCAPE = re.compile(r"\x1b\$[@B()]")
#: How UTF-8's accented letters and curly quotes look in a Western encoding, where no text has such pairs.
_MISREAD_UTF8 = re.compile("Ã[¡-ª¬-º¼]|â[€\x80]")
_MIXED = (
    "the file is partly UTF-8 and partly {}, so no --encoding fits; save its parts alike and join them again"
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^<>]*encoding=["']([\w.-]+)""")
_CONTROL_BYTE = re.compile(rb"[\x00-\x08]")
_LEADING_MARKS = re.compile("^\ufeff+", re.MULTILINE)
_TOKEN = re.compile(r"\S+")


@dataclass
class _Undecodable(Exception):
    message: str
    text_before: str


def source_name(source: Source) -> str:
    """What messages call the file."""
    if isinstance(source, MemoryFile | Member):
        return source.name
    return "<stdin>" if source == "-" else os.fspath(source)


def extension(name: str) -> str:
    """In lower case, and without that of a compressed file. The name may have either kind of slash."""
    return PureWindowsPath(re.sub(r"\.(?:gz|bz2|xz)$", "", name.lower())).suffix


def check_standard_input(sources: Iterable[Source | None]) -> None:
    """It can be read only once, so a second file would seem to be empty."""
    if sum(source == "-" for source in sources) > 1:
        raise HetconvError("Only one file can come from standard input.")


def read_chunks(source: Source, encoding: str | None = None) -> Iterator[str]:
    """The file's text in pieces of whole lines. Raises FormatError if it cannot be read as text."""
    name = source_name(source)
    with read_errors(name):
        yield from _whole_lines(_decode(_read_bytes(source), name, encoding), name)


def open_bytes(source: Source) -> io.BufferedReader:
    if isinstance(source, MemoryFile | Member):
        stream = io.BytesIO(source.content) if isinstance(source, MemoryFile) else source.open()
        return (
            stream if isinstance(stream, io.BufferedReader) else io.BufferedReader(cast(io.RawIOBase, stream))
        )
    if source == "-":
        return open(sys.stdin.fileno(), "rb", closefd=False)
    if Path(source).is_dir():
        raise refusal(source_name(source), "this is a folder; name a file in it")
    return Path(source).open("rb")


@contextmanager
def read_errors(name: str) -> Iterator[None]:
    """Turns what the system and the unpackers raise into FormatError."""
    try:
        yield
    except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, lzma.LZMAError, tarfile.TarError, EOFError):
        raise refusal(name, "the compressed file is damaged or cut short") from None
    except FileNotFoundError:
        raise refusal(name, "no such file") from None
    except OSError as error:
        raise refusal(name, f"cannot read the file: {error.strerror or error}") from None


def compose_accents(text: str) -> str:
    """Join letters and their separate accents, as NFC does.

    Full NFC would also swap look-alikes such as the ohm sign, and the words would no longer be the corpus's.
    """
    if unicodedata.is_normalized("NFC", text):
        return text
    return _TOKEN.sub(lambda token: min(token[0], unicodedata.normalize("NFC", token[0]), key=len), text)


def refusal(name: str, message: str, line: int = 0) -> FormatError:
    return FormatError([Problem(name, line, message)])


def _read_bytes(source: Source) -> Iterator[bytes]:
    with open_bytes(source) as stream:
        if is_compressed(stream.peek(10)) and stream.seekable():
            start = stream.tell()
            is_gzip = stream.peek(2).startswith(_GZIP)
            if not is_gzip or stream.seek(0, os.SEEK_END) * _BEST_COMPRESSION > limits.MAX_UNPACKED_BYTES:
                # A dry run takes seconds, where reading trees up to the limit would take many minutes.
                stream.seek(start)
                deque(unpacked_chunks(stream, source_name(source)), maxlen=0)
            stream.seek(start)
        yield from unpacked_chunks(stream, source_name(source))


def is_compressed(start: bytes) -> bool:
    return any(signature.match(start) for signature in _UNPACKERS)


def unpacked_chunks(stream: io.BufferedReader, name: str) -> Iterator[bytes]:
    """The stream's bytes, through gzip, bzip2 or xz if it needs one. The stream stays open."""
    unpacker = next((one for signature, one in _UNPACKERS.items() if signature.match(stream.peek(10))), None)
    if unpacker is None:
        yield from iter(lambda: stream.read(_CHUNK_BYTES), b"")
        return
    with unpacker(stream) as unpacked:
        while chunk := unpacked.read(_CHUNK_BYTES):
            if unpacked.tell() > limits.MAX_UNPACKED_BYTES:
                raise refusal(name, limits.TOO_LARGE)
            yield chunk


def is_tar(start: bytes) -> bool:
    return start[257:263] in (b"ustar\0", b"ustar ")


def _evident_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every tab, digit and bracket.
    even, odd = start[0:2000:2].count(0), start[1:2000:2].count(0)
    if max(even, odd) > len(start[:2000]) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_encoding(start: bytes) -> str | None:
    """The legacy encoding that an XML file names for itself."""
    if found := _XML_ENCODING.match(start):
        with suppress(LookupError, ValueError):
            if b"<?".decode(name := found[1].decode()) == "<?" and codecs.lookup(name).name != "utf-8":
                return name
    return None


def _refuse_other_files(start: bytes, name: str, is_wide: bool) -> None:
    for signature, message in _SIGNATURES.items():
        if start.startswith(signature):
            is_office = any(member in start for member in _OFFICE_MEMBERS)
            raise refusal(name, OFFICE_FILE if is_office else message)
    if _OFFICE_MARKUP.match(start, 0, 3000):
        raise refusal(name, OFFICE_FILE)
    if is_tar(start):
        raise refusal(name, _ARCHIVE)
    if not is_wide and _CONTROL_BYTE.search(start, 0, 1000):
        raise refusal(name, "this is a binary file, not a treebank in plain text")


def _is_utf8(chunk: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(chunk).isascii()
    except UnicodeDecodeError:
        return False


def _decode(chunks: Iterator[bytes], name: str, named: str | None) -> Iterator[str]:
    """Decode strictly. One --encoding serves all of a command's files, so UTF-8 and UTF-16 overrule it."""
    try:
        "(".encode(named or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise refusal(name, f"--encoding {named} is not a known text encoding") from None
    start = next(chunks, b"")
    evident = _evident_encoding(start)
    named = _declared_encoding(start) or named
    encoding = evident or named or "utf-8"
    _refuse_other_files(start, name, is_wide=evident is not None or b"\0" in "(".encode(encoding))
    undecided = named is not None and evident is None
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in chain([start], chunks, [b""]):
        if undecided and not chunk.isascii():
            undecided = False
            if _is_utf8(chunk):
                encoding, decoder = "utf-8", codecs.getincrementaldecoder("utf-8")()
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            good = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            raise _Undecodable(_not_text_in(encoding, named), good.decode(encoding, "ignore")) from None
        if "\x1b" in text and (escape := _ISO_2022_ESCAPE.search(text)):
            advice = "this is in an ISO-2022 encoding; name it with --encoding (such as iso-2022-jp)"
            raise _Undecodable(advice, text[: escape.start()])
        if encoding == named and evident is None and (misread := _find_misread(text, encoding)):
            raise _Undecodable(_MIXED.format(named.upper()), text[: misread.start()])
        yield text


def _find_misread(text: str, encoding: str) -> re.Match[str] | None:
    return _MISREAD_UTF8.search(text) if len("Ã".encode(encoding, "ignore")) == 1 else None


def _not_text_in(encoding: str, named: str | None) -> str:
    if named and encoding == "utf-8" and codecs.lookup(named).name != "utf-8":
        return _MIXED.format(named.upper())
    return (
        f"this is not {encoding.upper()} text; name the file's encoding with --encoding "
        "(such as cp1252, latin-1 or gb18030)"
    )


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
            if len(rest) > limits.MAX_CHARACTERS:
                message = f"the line has more than {limits.MAX_CHARACTERS:,} characters, which is the limit"
                raise refusal(name, message, lines_given + 1)
    except _Undecodable as error:
        line = lines_given + _clean(rest + error.text_before).count("\n") + 1
        raise refusal(name, error.message, line) from None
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
