"""Opens folders and zip archives. Nothing is unpacked to disk, so no name in an archive is ever a path."""

import io
import os
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from hetconv.formats import limits
from hetconv.formats.files.source import (
    OFFICE_FILE,
    Member,
    MemoryFile,
    Source,
    open_bytes,
    read_errors,
    refusal,
    source_name,
)

#: How the file of sentences that --skip-invalid left out is named.
SKIPPED_SUFFIX = ".skipped.txt"

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_OFFICE_MEMBERS = {"[Content_Types].xml", "word/document.xml", "META-INF/manifest.xml", "Index/Document.iwa"}
_SYSTEM_FILES = {"__macosx", "thumbs.db", "desktop.ini"}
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
        if isinstance(source, MemoryFile):
            is_zip = source.content.startswith(_ZIP_STARTS)
            return _archive(io.BytesIO(source.content), name) if is_zip else source
        if source != "-" and Path(source).is_dir():
            return Bundle(name, tuple(_folder_members(name)))
        stream = open_bytes(source)
        is_zip = stream.peek(4).startswith(_ZIP_STARTS)
        if source != "-" and stream.seekable():
            stream.close()
            return _archive(Path(source), name) if is_zip else source
        if not is_zip:
            return Member(name, lambda: stream)
        # An archive's list of files is at its end.
        with stream:
            return _archive(io.BytesIO(_whole(stream, name)), name)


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
    """What systems, editors and hetconv itself leave beside a user's files."""
    if name in (".", ".."):
        return False
    return (
        name.startswith((".", "~$")) or name.endswith(("~", SKIPPED_SUFFIX)) or name.lower() in _SYSTEM_FILES
    )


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


def _open_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    with _damage():
        return archive.open(info)


@contextmanager
def _damage() -> Iterator[None]:
    """zipfile raises these too, for a wrong offset, version or file name."""
    try:
        yield
    except (ValueError, OverflowError, NotImplementedError) as error:
        raise zipfile.BadZipFile from error
