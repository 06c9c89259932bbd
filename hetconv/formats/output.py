"""Writes a file completely or not at all."""

import io
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Literal, overload

from hetconv.errors import HetconvError

_SPOOL_BYTES = 1 << 24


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
    except OSError as error:
        raise _cannot_write(name, error) from None
    return _replacing(path, name)


def _cannot_write(name: str, error: OSError) -> HetconvError:
    return HetconvError(f"{name}: cannot write the file: {error.strerror or error}")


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
            with device.open("wb") as file:
                shutil.copyfileobj(spool, file)
        elif hasattr(sys.stdout, "buffer"):
            sys.stdout.flush()
            shutil.copyfileobj(spool, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:  # A notebook's output takes only text.
            sys.stdout.write(spool.read().decode("utf-8", "replace"))


@contextmanager
def _replacing(path: Path, name: str) -> Iterator[IO[bytes]]:
    # Not mkstemp: its files are readable only by their owner.
    temporary = path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There is no earlier file, or the disk knows no permissions.
            shutil.copymode(path, temporary)
        temporary.replace(path)
    except OSError as error:
        if error.filename not in (None, str(temporary)) or isinstance(error, BrokenPipeError):
            raise
        raise _cannot_write(name, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()
