"""Writes a file completely or not at all."""

import io
import os
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Literal, overload

from hetconv.errors import HetconvError

_SPOOL_BYTES = 1 << 24
#: Windows moves no file that is open, and a virus scanner opens each new one for a moment.
_PAUSES_BEFORE_MOVING = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6) if sys.platform == "win32" else ()

_unfinished: set[Path] = set()


@overload
def atomic_output(
    path: str | os.PathLike[str], binary: Literal[False] = False
) -> AbstractContextManager[IO[str]]: ...
@overload
def atomic_output(
    path: str | os.PathLike[str], binary: Literal[True]
) -> AbstractContextManager[IO[bytes]]: ...
def atomic_output(path: str | os.PathLike[str], binary: bool = False) -> AbstractContextManager[IO[Any]]:
    """A file whose content reaches `path` only if the block ends without an error. "-" is standard output.

    Text is UTF-8 with \\n. Enter the block before long work, so that a bad path fails first.
    """
    destination = _destination(os.fspath(path))
    return destination if binary else _as_text(destination)


@contextmanager
def draft_beside(path: Path) -> Iterator[Path]:
    """A name in which to prepare `path`. Whatever still has that name at the end is deleted."""
    # Not mkstemp: its files are readable only by their owner.
    draft = path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.tmp")
    _unfinished.add(draft)
    try:
        yield draft
    finally:
        _discard(draft)


def discard_drafts() -> None:
    """For a process that must end without leaving its `with` blocks."""
    for draft in list(_unfinished):
        _discard(draft)


def _discard(draft: Path) -> None:
    # A database has companions.
    for ending in ("", "-journal", "-wal", "-shm"):
        with suppress(OSError):
            Path(f"{draft}{ending}").unlink()
    _unfinished.discard(draft)


def move_file(old: Path, new: Path) -> None:
    """Rename in one step, over any file that has the new name."""
    for seconds in _PAUSES_BEFORE_MOVING:
        with suppress(PermissionError):
            old.replace(new)
            return
        time.sleep(seconds)
    old.replace(new)


def _destination(name: str) -> AbstractContextManager[IO[bytes]]:
    if name == "-":
        return _spooled(None)
    if not name:
        raise HetconvError("the name of the output file is empty")
    path = Path(name)
    try:
        if path.is_dir() or name.endswith(("/", os.sep)):
            raise HetconvError(f"{name}: this is a folder; name a file to write")
        # /dev/stdout may lead to a regular file that the shell has open.
        if name in ("/dev/stdout", "/dev/fd/1"):
            return _spooled(None)
        if path.exists() and not path.is_file():
            return _spooled(path)
        # Write where a symbolic link points, so that the link stays.
        path = Path(os.path.realpath(path))
        if not path.parent.is_dir():
            raise HetconvError(f"{name}: the folder {path.parent} does not exist")
        if path.exists() and not os.access(path, os.W_OK):
            raise HetconvError(f"{name}: the file is read-only")
        if path.exists() and sys.platform == "win32":
            # A spreadsheet locks the file that it shows, which should not come out only after the work.
            path.open("r+b").close()
    except OSError as error:
        raise _cannot_write(name, error) from None
    return _replacing(path, name)


def _cannot_write(name: str, error: OSError) -> HetconvError:
    is_locked = sys.platform == "win32" and isinstance(error, PermissionError)
    advice = ". Is it open in another program?" if is_locked else ""
    return HetconvError(f"{name}: cannot write the file: {error.strerror or error}{advice}")


@contextmanager
def _as_text(destination: AbstractContextManager[IO[bytes]]) -> Iterator[IO[str]]:
    with destination as file:
        text = io.TextIOWrapper(file, encoding="utf-8", newline="\n")
        yield text
        text.detach()


@contextmanager
def _spooled(device: Path | None) -> Iterator[IO[bytes]]:
    """Standard output, pipes and devices cannot be replaced, so they get everything at the end."""
    with tempfile.SpooledTemporaryFile(_SPOOL_BYTES) as spool:
        yield spool
        spool.seek(0)
        if device is not None:
            with _blamed_on(str(device), device), device.open("wb") as file:
                shutil.copyfileobj(spool, file)
        elif hasattr(sys.stdout, "buffer"):
            sys.stdout.flush()
            shutil.copyfileobj(spool, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:  # A notebook's output takes only text.
            sys.stdout.write(spool.read().decode("utf-8", "replace"))


@contextmanager
def _replacing(path: Path, name: str) -> Iterator[IO[bytes]]:
    with draft_beside(path) as draft, _blamed_on(name, draft):
        with io.BufferedWriter(_NamedInErrors(str(draft), "x")) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There is no earlier file, or the disk knows no permissions.
            shutil.copymode(path, draft)
        move_file(draft, path)


@contextmanager
def _blamed_on(name: str, path: Path) -> Iterator[None]:
    """Word the errors of `path` for the user, who knows it as `name`."""
    try:
        yield
    except OSError as error:
        if error.filename not in (None, str(path)) or isinstance(error, BrokenPipeError):
            raise
        raise _cannot_write(name, error) from None


class _NamedInErrors(io.FileIO):
    """A command may have several outputs open, on several disks."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            error.filename = self.name
            raise
