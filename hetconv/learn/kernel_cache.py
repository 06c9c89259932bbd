"""Keeps compiled kernels on disk, in place of numba's own cache.

That one looks only at a kernel's own file, so it runs stale code when a callee or a constant in another file
has changed. It also fails if it cannot write, and two writers can mix up the files that its index numbers.

Here each compiled signature is one file, named by a digest of all that it was made from. So any number of
installations and processes can share a folder, without an index or a lock. No fault of the cache stops work.
"""

import hashlib
import logging
import os
import pickle
import secrets
import sys
import tempfile
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import config
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from hetconv.learn.source_digest import source_digest

_KEEP_UNUSED_SECONDS = 6 * 7 * 24 * 3600
_SUFFIX = ".kernel"
_TOOLS = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)

_log = logging.getLogger(__name__)


def keep_on_disk(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Cache what numba's `dispatcher` compiles from `function`, if there is source to tell it by."""
    with suppress(OSError):
        dispatcher._cache = _KernelCache(function)


def folders() -> list[Path]:
    """Kernels are looked for in each of these, and written to the first that allows it."""
    if config.CACHE_DIR:
        return [Path(config.CACHE_DIR, "hetconv-kernels")]
    in_package = Path(__file__).parent / "__pycache__" / "kernels"
    with suppress(OSError, RuntimeError):
        # For a user without a home, it fails or leaves a "~".
        if (own := platformdirs.user_cache_path("hetconv", appauthor=False)).is_absolute():
            return [own / "kernels", in_package]
    return [in_package]


def writable_folder() -> Path | None:
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


class _KernelCache(NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        # Read at import: by the first call, an upgrade may have replaced the files.
        source = source_digest(function.__module__)
        self._origin = source, function.__module__, function.__qualname__, function.__code__.co_firstlineno

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        name = self._file_name(signature, context.codegen())
        for folder in folders():
            try:
                # zlib's checksum keeps damaged machine code from being run.
                parts = pickle.loads(zlib.decompress((folder / name).read_bytes()))
                compiled = CompileResult._rebuild(context, *parts)
            except Exception as error:
                _log.debug("%s was not loaded from %s: %r", name, folder, error)
                continue
            with suppress(OSError):
                os.utime(folder / name)  # Still in use.
            return compiled
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Such code holds addresses of this process.
        if compiled.library.has_dynamic_globals or (folder := writable_folder()) is None:
            return
        _prune(folder)
        draft = folder / f"{secrets.token_hex(8)}{_SUFFIX}"
        try:
            draft.write_bytes(zlib.compress(dumps(compiled._reduce()), 1))
            draft.replace(folder / self._file_name(signature, compiled.codegen))
        except Exception as error:
            _log.debug("%s was not saved in %s: %r", self._name, folder, error)
            with suppress(OSError):
                draft.unlink()

    def _file_name(self, signature: Any, codegen: Any) -> str:
        key = self._origin, str(signature), codegen.magic_tuple(), _TOOLS, config.BOUNDSCHECK, config.OPT
        return f"{self._name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}{_SUFFIX}"


@cache
def _prune(folder: Path) -> None:
    """Once in a process, and only in one that adds to the folder."""
    for path in folder.glob(f"*{_SUFFIX}"):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - _KEEP_UNUSED_SECONDS:
                path.unlink()
