"""How numba kernels are declared, and the array types that they take."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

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


def kernel(function: _Function) -> _Function:
    """Compile on first use, cache on disk, and release the GIL so that threads run side by side."""
    compile_ = numba.njit(cache=True, nogil=True, fastmath=_FAST_SUMS, error_model="numpy")
    return cast(_Function, compile_(function))


def inner_kernel(function: _Function) -> _Function:
    """A kernel for another's inner loop. It is inlined, since a call counts references to every array."""
    compile_ = numba.njit(cache=True, nogil=True, fastmath=_FAST_SUMS, error_model="numpy", inline="always")
    return cast(_Function, compile_(function))


def exact_kernel(function: _Function) -> _Function:
    """A kernel whose sums are done in the order written, for code that compares scores.

    So must be any sum in a kernel that another calls. The caller gets a copy that is optimised again, and
    which of the two runs depends on what the process happened to load first.
    """
    # Left unsaid, fastmath would be taken from whichever kernel first calls this one.
    return cast(_Function, numba.njit(cache=True, nogil=True, fastmath=False, error_model="numpy")(function))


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
            progress.note(
                "Compiling kernels for this computer. It takes up to a minute, this first time only."
            )

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def announce_compiling(progress: Progress) -> Iterator[None]:
    """Say so, once, if a kernel in this block is not in the cache."""
    with event.install_listener("numba:compile", _CompileNotice(progress)):
        yield
