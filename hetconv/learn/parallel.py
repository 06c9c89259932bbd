"""Runs kernels on several cores.

Work is always cut into the same pieces, and results come back in order, so the number of cores
never changes a result.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import TypeVar

_In = TypeVar("_In")
_Out = TypeVar("_Out")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_in_threads(
    function: Callable[[_In], _Out], pieces: Iterable[_In], jobs: int | None
) -> Iterator[_Out]:
    """Like `map`, on `jobs` threads (None for one per core). Reads only a few pieces ahead."""
    jobs = jobs or core_count()
    if jobs == 1:
        yield from map(function, pieces)
        return
    pool = ThreadPoolExecutor(jobs)
    running: deque[Future[_Out]] = deque()
    try:
        for piece in pieces:
            running.append(pool.submit(function, piece))
            if len(running) > jobs:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def both(first: Callable[[], _In], second: Callable[[], _Out], jobs: int | None) -> tuple[_In, _Out]:
    """The results of two tasks, run side by side if there is a core for each."""
    if (jobs or core_count()) == 1:
        return first(), second()
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(second)
        return first(), other.result()


def one_blas_thread() -> AbstractContextManager[object]:
    """Keep each matrix product on one core: its rounding would otherwise depend on the number of cores."""
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(1, user_api="blas")
    return limits
