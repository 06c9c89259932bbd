"""What runs on the workers and on the scheduler."""

import pickle
import threading
from collections.abc import Callable
from typing import Any

from distributed import Scheduler, WorkerPlugin, get_worker

from hetconv import version
from hetconv.errors import HetconvError
from hetconv.learn.cluster.packing import pack
from hetconv.learn.parallel import one_blas_thread

_unpacking = threading.Lock()


class SharedFunction(WorkerPlugin):
    """A function with the model that it holds.

    The scheduler keeps a plugin, and sends it once to each worker, also to one that starts later.
    Scattered data would be lost with the workers that hold it.
    """

    def __init__(self, function: Callable[[Any], object]) -> None:
        self._packed = pack(function)
        self._function: Callable[[Any], object] | None = None

    def unpacked(self) -> Callable[[Any], object]:
        with _unpacking:
            if self._function is None:
                self._function, self._packed = pickle.loads(self._packed), b""
                # The limit is the whole process's, so it is never lifted: other pieces may be running.
                one_blas_thread()
            return self._function


def run_piece(function_name: str, client_version: str, piece: bytes) -> bytes:
    worker = get_worker()
    # A worker may have joined since the client checked them all.
    check_version(f"The worker {worker.address}", version.__version__, client_version)
    shared = worker.plugins.get(function_name)
    if not isinstance(shared, SharedFunction):
        raise HetconvError("The cluster has lost the model, as it does if its scheduler was restarted.")
    return pack(shared.unpacked()(pickle.loads(piece)))


def check_version(who: str, theirs: object, ours: str) -> None:
    if theirs != ours:
        has = f"has hetconv {theirs}" if isinstance(theirs, str) else "does not have hetconv"
        raise HetconvError(f"{who} {has}. Install hetconv {ours} on the whole cluster, as it is here.")


def name_function(client: str, number: int) -> str:
    return f"hetconv/{client}/{number}"


def abandoned_functions(dask_scheduler: Scheduler) -> list[str]:
    """Those of clients that were killed before they could take them back."""
    ours = (name for name in dask_scheduler.worker_plugins if name.startswith("hetconv/"))
    return [name for name in ours if name.split("/")[1] not in dask_scheduler.clients]
