"""Runs kernels on several cores, or on a cluster.

Work is always cut into the same pieces, and results come back in order, so neither the number of cores
nor a cluster ever changes a result.
"""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from contextvars import ContextVar
from functools import partial
from typing import Protocol, TypeVar

from hetconv.progress import SILENT, Progress

_In = TypeVar("_In")
_Out = TypeVar("_Out")


class Cluster(Protocol):
    def map(
        self, function: Callable[[_In], _Out], pieces: Iterable[_In], in_order: bool = True
    ) -> Iterator[_Out]:
        """Sends `function` to each worker once, and reads only a few pieces ahead."""


#: Set by `on_cluster`.
current_cluster: ContextVar[Cluster | None] = ContextVar("current_cluster", default=None)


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


def map_anywhere(function: Callable[[_In], _Out], pieces: Iterable[_In], jobs: int | None) -> Iterator[_Out]:
    """Like `map_in_threads`, but on the cluster if there is one.

    So `function` has no side effects, and can be pickled: a method or a `partial`, not a closure.
    """
    cluster = current_cluster.get()
    return map_in_threads(function, pieces, jobs) if cluster is None else cluster.map(function, pieces)


def run_tasks(
    task: Callable[[_In, int | None, Progress], _Out],
    pieces: Sequence[_In],
    stage: str,
    jobs: int | None,
    progress: Progress,
) -> Iterator[tuple[_In, _Out]]:
    """Each piece with its result, as it finishes. For long tasks that take `jobs` and `progress` themselves.

    Here they run one after another, with all the cores. On a cluster they run side by side, with one each,
    and are the steps of `stage`. `task` is held to the same rules as in `map_anywhere`.
    """
    cluster = current_cluster.get()
    if cluster is None or len(pieces) < 2:
        yield from ((piece, task(piece, jobs, progress)) for piece in pieces)
        return
    progress.start(stage, len(pieces))
    for finished in cluster.map(partial(_run_alone, task), pieces, in_order=False):
        progress.advance()
        yield finished


def _run_alone(task: Callable[[_In, int | None, Progress], _Out], piece: _In) -> tuple[_In, _Out]:
    return piece, task(piece, 1, SILENT)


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
