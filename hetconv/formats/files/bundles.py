"""Opens folders and archives. No name in an archive is ever used as a path."""

import io
import os
import tarfile
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO

from hetconv.formats import limits
from hetconv.formats.files.source import (
    OFFICE_FILE,
    Member,
    MemoryFile,
    Source,
    is_compressed,
    is_tar,
    open_bytes,
    read_errors,
    refusal,
    source_name,
    unpacked_chunks,
)

#: How the file of sentences that --skip-invalid left out is named.
SKIPPED_SUFFIX = ".skipped.txt"

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_OFFICE_MEMBERS = {"[Content_Types].xml", "word/document.xml", "META-INF/manifest.xml", "Index/Document.iwa"}
_SYSTEM_FILES = {"__macosx", "thumbs.db", "desktop.ini", "not-to-release"}
_BACKUPS = ("~", ".bak", ".orig", SKIPPED_SUFFIX)
_SPOOL_BYTES = 1 << 24
_ENCRYPTED = 0x1


@dataclass(frozen=True, slots=True)
class Bundle:
    """The files of a folder or an archive, with those of its subfolders, in the order of their names."""

    name: str
    members: tuple[Member, ...]


def unpack(source: Source) -> Bundle | Source:
    """The files in `source`, or else what to read in its place: a pipe cannot be opened a second time."""
    name = source_name(source)
    if isinstance(source, Member):
        return source
    with read_errors(name):
        if not isinstance(source, MemoryFile) and source != "-" and Path(source).is_dir():
            return Bundle(name, tuple(_folder_members(name)))
        stream = open_bytes(source)
        start = stream.peek(1024)
        is_pipe = source == "-" or not stream.seekable()
        if is_pipe and not (start.startswith(_ZIP_STARTS) or _starts_tar(start)):
            return Member(name, lambda: stream)
        with stream:
            # A zip's list of files is at its end, and a tar's files are read in another order than they come.
            file = MemoryFile(name, _whole(stream, name)) if is_pipe else source
        if start.startswith(_ZIP_STARTS):
            return _archive(io.BytesIO(file.content) if isinstance(file, MemoryFile) else Path(name), name)
        return _tar(file, name) or file


def in_memory(source: Source) -> MemoryFile:
    """The bytes of a file or of standard input, so that they can be read again."""
    if isinstance(source, MemoryFile):
        return source
    name = source_name(source)
    with read_errors(name), open_bytes(source) as stream:
        return MemoryFile(name, _whole(stream, name))


def as_archive(folder: str, members: Sequence[Member]) -> MemoryFile:
    """A zip of some of a folder's files, under the folder's name. The same files give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for member in members:
            inner = Path(member.name).relative_to(folder).as_posix().encode(errors="replace").decode()
            archive.writestr(zipfile.ZipInfo(inner), in_memory(member).content)
            if content.tell() > limits.MAX_UNPACKED_BYTES:
                raise refusal(folder, limits.TOO_LARGE)
    return MemoryFile(folder, content.getvalue())


def _whole(stream: IO[bytes], name: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(1 << 20):
        if content.write(chunk) and content.tell() > limits.MAX_UNPACKED_BYTES:
            raise refusal(name, limits.TOO_LARGE)
    return content.getvalue()


def _is_hidden(name: str) -> bool:
    """What systems, editors, releases and hetconv itself leave beside a user's files."""
    if name in (".", ".."):
        return False
    return name.startswith((".", "~$")) or name.lower().endswith(_BACKUPS) or name.lower() in _SYSTEM_FILES


def _folder_members(folder: str) -> Iterator[Member]:
    def fail(error: OSError) -> None:
        raise refusal(error.filename, f"cannot read the folder: {error.strerror}")

    paths: list[Path] = []
    visited = {os.path.realpath(folder)}
    for parent, folders, files in os.walk(folder, onerror=fail, followlinks=True):
        found, folders[:] = sorted(folders), []
        for name in found:
            # A link may lead back to a folder above it.
            if not _is_hidden(name) and (place := os.path.realpath(Path(parent, name))) not in visited:
                visited.add(place)
                folders.append(name)
        paths += (Path(parent, name) for name in files if not _is_hidden(name))
    for path in sorted(paths, key=lambda path: path.parts):
        if path.is_file() or not path.exists():
            yield Member(str(path), partial(open_bytes, path))


def _archive(file: Path | IO[bytes], name: str) -> Bundle:
    # It closes when its members have gone.
    with _damage():
        archive = zipfile.ZipFile(file)
    if _OFFICE_MEMBERS.intersection(archive.namelist()):
        raise refusal(name, OFFICE_FILE)
    listed = [(info.filename.replace("\\", "/").split("/"), info) for info in archive.infolist()]
    files = [(parts, info) for parts, info in listed if parts[-1] and not any(map(_is_hidden, parts))]
    if any(info.flag_bits & _ENCRYPTED for _, info in files):
        raise refusal(name, "the archive has a password; unpack it first")
    if any(info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for _, info in files):
        raise refusal(name, "the archive is compressed by an unusual method; unpack it first")
    # zipfile never gives more of a member than the size that is declared here.
    if sum(info.file_size for _, info in files) > limits.MAX_UNPACKED_BYTES:
        raise refusal(name, limits.TOO_LARGE)
    members = (
        Member("/".join([name.rstrip("/"), *parts]), partial(_open_member, archive, info))
        for parts, info in sorted(files, key=lambda file: file[0])
    )
    return Bundle(name, tuple(members))


def _starts_tar(start: bytes) -> bool:
    """Whether it may be a tar. Of a gzip the first bytes tell, so that one of text can be streamed."""
    with suppress(zlib.error):
        if len(text := zlib.decompressobj(wbits=31).decompress(start, 512)) == 512:
            return is_tar(text)
    return is_tar(start) or is_compressed(start)


def _tar(source: Source, name: str) -> Bundle | None:
    """None if it is none. It is unpacked once, into a nameless file: a compressed one cannot be searched."""
    with open_bytes(source) as stream:
        if not _starts_tar(stream.peek(1024)):
            return None
        chunks = unpacked_chunks(stream, name)
        if not is_tar(start := next(chunks, b"")):
            return None
        spool = tempfile.SpooledTemporaryFile(_SPOOL_BYTES)  # noqa: SIM115
        for chunk in chain([start], chunks):
            if spool.write(chunk) and spool.tell() > limits.MAX_UNPACKED_BYTES:
                raise refusal(name, limits.TOO_LARGE)
    size = spool.tell()
    spool.seek(0)
    with _damage():
        archive = tarfile.TarFile(fileobj=spool)
        listed = [(info.name.removeprefix("./").split("/"), info) for info in archive if info.isreg()]
    weakref.finalize(archive, spool.close)
    # tarfile stops without a word at a damaged or missing header. Only zeros follow a whole archive.
    if spool.seek(archive.offset) >= size or any(spool.read(tarfile.BLOCKSIZE)):
        raise tarfile.ReadError
    if sum(info.size for _, info in listed) > limits.MAX_UNPACKED_BYTES:
        raise refusal(name, limits.TOO_LARGE)
    members = (
        Member("/".join([name.rstrip("/"), *parts]), partial(_open_in_tar, archive, info))
        for parts, info in sorted(listed, key=lambda file: file[0])
        if not any(map(_is_hidden, parts))
    )
    return Bundle(name, tuple(members))


def _open_in_tar(archive: tarfile.TarFile, info: tarfile.TarInfo) -> IO[bytes]:
    return archive.extractfile(info) or io.BytesIO()


def _open_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    with _damage():
        return archive.open(info)


@contextmanager
def _damage() -> Iterator[None]:
    """zipfile and tarfile raise these too, for a wrong offset, version or file name."""
    try:
        yield
    except (ValueError, OverflowError, NotImplementedError) as error:
        raise zipfile.BadZipFile from error
