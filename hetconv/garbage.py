"""Tunes Python's garbage collector, in a process that is hetconv's own."""

import atexit
import gc

_ALLOCATIONS_BETWEEN_COLLECTIONS = 10_000


def collect_less_often() -> None:
    """Collecting takes a quarter of a short run, as numba makes many objects that last until the end."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    # The system takes the memory back, so the collections at exit may pass over it.
    atexit.register(gc.freeze)
