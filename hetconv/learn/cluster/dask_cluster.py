"""The client's side of a Dask cluster."""

import asyncio
import logging
import pickle
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from itertools import count, islice
from pkgutil import resolve_name
from typing import Any, TypeVar

from distributed import Client, KilledWorker

from hetconv.errors import HetconvError
from hetconv.learn.cluster import remote
from hetconv.learn.cluster.packing import pack
from hetconv.version import __version__

_In = TypeVar("_In")
_Out = TypeVar("_Out")

_CONNECT_SECONDS = 10
#: How long a cluster may be without workers: at the start, and while dead ones are being replaced.
_FIRST_WORKER_SECONDS = 5
_NEW_WORKER_SECONDS = 60
_LOOK_SECONDS = 1
#: Pieces in flight for each thread of the cluster, so that none waits while a result travels.
_PIECES_PER_THREAD = 3
_SHARING_ATTEMPTS = 3
_VERSION = "hetconv.version:__version__"
_DISCONNECTED = (OSError, CancelledError, asyncio.CancelledError)


class DaskCluster:
    def __init__(self, address: str) -> None:
        self._address, self._numbers = address, count()
        self._threads, self._looked_at, self._had_workers_at = 0, -float("inf"), time.monotonic()
        self._client = _connect(address)
        try:
            self._prepare()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        # If it is trying to reach a lost scheduler, Dask logs the end of that as a traceback.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        try:
            # Its own thread may be closing it too. That must not hide our result, or our error.
            with suppress(Exception):
                self._client.close()
        finally:
            log.disabled = was_disabled

    def map(
        self, function: Callable[[_In], _Out], pieces: Iterable[_In], in_order: bool = True
    ) -> Iterator[_Out]:
        """Dask runs a piece again if its worker dies."""
        unsent = enumerate(pieces)
        running: list[Future[bytes]] = []
        with self._sharing(function) as name:
            try:
                while True:
                    self._look_at_workers(_NEW_WORKER_SECONDS)
                    room = max(_PIECES_PER_THREAD * self._threads, 1) - len(running)
                    for number, piece in islice(unsent, max(room, 0)):
                        running.append(self._submit(name, number, piece))
                    if not running:
                        return
                    awaited = running[:1] if in_order else running
                    for done in wait(awaited, _LOOK_SECONDS, FIRST_COMPLETED).done:
                        running.remove(done)
                        yield pickle.loads(self._result(done))
            finally:
                for future in running:
                    future.cancel()

    def _prepare(self) -> None:
        self._had_workers_at = time.monotonic()
        while not self._threads:
            self._look_at_workers(_FIRST_WORKER_SECONDS)
            time.sleep(0 if self._threads else _LOOK_SECONDS)
        with self._talking():
            # They are asked with a function of the standard library, since they may lack ours.
            try:
                theirs = self._client.run_on_scheduler(resolve_name, _VERSION)
            except ImportError:
                theirs = None
            remote.check_version(f"The scheduler at {self._address}", theirs, __version__)
            for worker, theirs in self._client.run(resolve_name, _VERSION, on_error="return").items():
                # One that has just died is no obstacle.
                if not isinstance(theirs, OSError):
                    remote.check_version(f"The worker {worker}", theirs, __version__)
            for name in self._client.run_on_scheduler(remote.abandoned_functions):
                self._take_back(name)

    def _look_at_workers(self, patience: float) -> None:
        """Count their threads now and then, and fail if there have been none for `patience` seconds."""
        now = time.monotonic()
        if now - self._looked_at < _LOOK_SECONDS:
            return
        if self._threads:
            self._had_workers_at = now
        with self._talking():
            self._threads, self._looked_at = sum(self._client.nthreads().values()), now
        if not self._threads and now - self._had_workers_at >= patience:
            raise HetconvError(
                f"The scheduler at {self._address} has no workers. "
                f"Start some with: dask worker {self._address}"
            )

    @contextmanager
    def _sharing(self, function: Callable[[_In], _Out]) -> Iterator[str]:
        """Every worker has the function within this block, under the name that it gives."""
        name = remote.name_function(self._client.id, next(self._numbers))
        try:
            with self._talking():
                self._share(remote.SharedFunction(function), name)
            yield name
        finally:
            self._take_back(name)

    def _share(self, function: remote.SharedFunction, name: str) -> None:
        # If a worker dies meanwhile, there is no telling which of the others have it.
        for _ in range(_SHARING_ATTEMPTS - 1):
            try:
                self._client.register_plugin(function, name)
                return
            except OSError:
                if not self._is_connected():
                    raise
        self._client.register_plugin(function, name)

    def _take_back(self, name: str) -> None:
        """What stays behind after a fault is cleared by the next client."""
        with suppress(HetconvError, ValueError, KeyError), self._talking():
            self._client.unregister_worker_plugin(name)

    def _submit(self, name: str, number: int, piece: object) -> Future[bytes]:
        """The result is fetched as soon as it is ready, and the cluster then forgets it."""
        with self._talking():
            task = self._client.submit(
                remote.run_piece, name, __version__, pack(piece), key=(name, number), priority=-number
            )
            return asyncio.run_coroutine_threadsafe(_fetch(task), self._client.loop.asyncio_loop)

    def _result(self, future: Future[bytes]) -> bytes:
        try:
            with self._talking():
                return future.result()
        except KilledWorker:
            raise HetconvError(
                "Several workers died on the same piece of work. They may need more memory: see their logs."
            ) from None

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """Around every use of the client."""
        lost = HetconvError(f"The connection to the scheduler at {self._address} was lost.")
        if not self._is_connected():
            raise lost
        try:
            yield
        except _DISCONNECTED as error:
            raise lost from error
        except Exception as error:
            # Dask's thread takes a client apart when it gives up on the scheduler. A call that is then
            # under way fails in whatever way the missing part makes it, so its state is all that tells.
            if self._is_connected():
                raise
            raise lost from error

    def _is_connected(self) -> bool:
        return bool(self._client.status == "running")


def _connect(address: str) -> Any:
    """In a thread that can be left behind, since Dask waits without limit for the other side's greeting."""
    client: Future[Any] = Future()

    def attempt() -> None:
        try:
            client.set_result(Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))  # type: ignore[no-untyped-call]
        except Exception as error:  # What it raises depends on what the other program replies.
            client.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    try:
        return client.result(_CONNECT_SECONDS)
    except Exception as error:
        raise HetconvError(
            f"What listens at {address} does not reply as a Dask scheduler ({str(error) or 'timed out'}). "
            "Give the address that `dask scheduler` prints, not its dashboard's."
        ) from None


async def _fetch(task: Any) -> bytes:
    try:
        result: bytes = await task
        return result
    finally:
        task.release()
