"""Keeps the memory that training holds close to what it uses."""

import ctypes
import sys


def release_freed_memory() -> None:
    """glibc keeps what each thread has freed, which can be hundreds of megabytes, until it is asked."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
