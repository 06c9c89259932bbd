"""Makes Ctrl-C end the program promptly, and leave no half-written file.

Python raises KeyboardInterrupt only between two steps of the main thread. That may be in a kernel for
minutes, or wait for a thread that is, and numba's compiler sometimes swallows the exception. So another
thread hears of the signal too, and ends the process if it has not ended by itself.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import NoReturn

from hetconv.formats.files.output import discard_drafts

EXIT_INTERRUPTED = 130

_GRACE_SECONDS = 1.5
#: Ctrl-C, `kill`, a closed terminal and Ctrl-Break. Each system has only some of them.
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")

_may_end = threading.Lock()
_is_interrupted = False


def watch_for_interruption() -> None:
    """Call it once, in the main thread of a process that is hetconv's own."""
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.detach())
    numbers = {getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)}
    for number in numbers:
        # `nohup` asks us to ignore a signal.
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)
    threading.Thread(target=_end_after_signal, args=(heard, numbers), daemon=True).start()


def was_interrupted() -> bool:
    """Libraries turn a KeyboardInterrupt into errors of their own, as when it comes during their import."""
    return _is_interrupted


@contextmanager
def finishing() -> Iterator[None]:
    """A step that must be done after Ctrl-C, however long it takes."""
    with _may_end:
        yield


def end_interrupted() -> NoReturn:
    """A normal exit would wait for the threads that are still in a kernel."""
    with _may_end:
        discard_drafts()
        with suppress(OSError, ValueError):
            # Not `print`: the main thread may have stopped in the middle of one.
            os.write(sys.stderr.fileno(), b"Interrupted.\n")
        os._exit(EXIT_INTERRUPTED)


def _interrupt(_number: int, _frame: FrameType | None) -> None:
    global _is_interrupted
    # An impatient second Ctrl-C would break off the tidying up.
    if not _is_interrupted:
        _is_interrupted = True
        raise KeyboardInterrupt


def _end_after_signal(heard: socket.socket, numbers: set[int]) -> None:
    while heard.recv(1)[0] not in numbers:
        pass
    time.sleep(_GRACE_SECONDS)
    end_interrupted()
