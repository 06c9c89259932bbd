"""How numba kernels are declared, and the array types that they take."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from hetconv.learn.kernel_cache import keep_on_disk, writable_folder
from hetconv.progress import Progress

Ints = NDArray[np.int32]
Keys = NDArray[np.uint32]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Flags = NDArray[np.bool_]
#: A structured array whose fields are all int32.
Records = NDArray[np.void]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Array = TypeVar("_Array", bound=np.ndarray)

#: In a kernel, `int` leaves an int32 as it is, and a callee would be compiled once for each width.
as_int = cast(Callable[[Any], int], np.int64)

_CACHE_LINE = 64

# These let sums use vector instructions. The rest of fastmath would break comparisons with infinity.
_FAST_SUMS = {"reassoc", "contract", "nsz", "arcp"}

_ONCE = "this first time only."
_EACH_TIME = (
    "each time, as there is nowhere to keep them. Set NUMBA_CACHE_DIR to a folder that you can write to."
)


def kernel(function: _Function) -> _Function:
    """Compile on first use, cache on disk, and release the GIL so that threads run side by side."""
    return _compiled(function, fastmath=_FAST_SUMS)


def inner_kernel(function: _Function) -> _Function:
    """A kernel for another's inner loop. It is inlined, since a call counts references to every array."""
    return _compiled(function, fastmath=_FAST_SUMS, inline="always")


def exact_kernel(function: _Function) -> _Function:
    """A kernel whose sums are done in the order written, for code that compares scores.

    So must be any sum in a kernel that another calls. The caller gets a copy that is optimised again, and
    which of the two runs depends on what the process happened to load first.
    """
    # Left unsaid, fastmath would be taken from whichever kernel first calls this one.
    return _compiled(function, fastmath=False)


def _compiled(function: _Function, **options: object) -> _Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    keep_on_disk(dispatcher, function)
    return cast(_Function, dispatcher)


def cache_aligned(array: _Array) -> _Array:
    """A copy that starts on a cache line, so that no vector load from its rows straddles two."""
    buffer = np.empty(array.nbytes + _CACHE_LINE, np.uint8)
    start = -buffer.ctypes.data % _CACHE_LINE
    aligned = buffer[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    aligned[...] = array
    return cast(_Array, aligned)


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def __init__(self, progress: Progress) -> None:
        self._progress: Progress | None = progress

    def on_start(self, _: object) -> None:
        if self._progress is not None:
            progress, self._progress = self._progress, None
            how_often = _ONCE if writable_folder() else _EACH_TIME
            progress.note(f"Compiling kernels for this computer. It takes up to a minute, {how_often}")

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announce_compiling(progress: Progress) -> Iterator[None]:
    """Say so, once, if a kernel in this block is not in the cache."""
    with event.install_listener("numba:compile", _CompileNotice(progress)):
        yield
