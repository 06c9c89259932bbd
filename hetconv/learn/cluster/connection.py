"""The way onto a cluster. Dask is optional, so nothing here imports it until it is needed."""

import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.util import find_spec
from urllib.parse import urlsplit

from hetconv.errors import HetconvError
from hetconv.learn.parallel import current_cluster

_KNOCK_SECONDS = 5


@contextmanager
def on_cluster(scheduler: str) -> Iterator[None]:
    """Within this block, conversion, parsing and trials run on the workers of a Dask scheduler.

    `scheduler` is an address such as "tcp://10.0.0.5:8786". Results are the same as without it.
    Read any stream before the block ends. Other threads are not affected.
    """
    place = _host_and_port(scheduler)
    if find_spec("distributed") is None:
        raise HetconvError('A cluster needs Dask. Install it with: pip install "hetconv[cluster]"')
    try:
        # Dask would go on trying until its time is up, even when it is refused at once.
        socket.create_connection(place, _KNOCK_SECONDS).close()
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise HetconvError(
            f"Nothing answers at {scheduler} ({cause}). Give the address that `dask scheduler` prints."
        ) from None

    from hetconv.learn.cluster.dask_cluster import DaskCluster

    with closing(DaskCluster(scheduler)) as cluster:
        token = current_cluster.set(cluster)
        try:
            yield
        finally:
            current_cluster.reset(token)


def _host_and_port(address: str) -> tuple[str, int]:
    """Only these forms: given others, Dask may start a cluster, or probe the network for its address."""
    try:
        parts = urlsplit(address if "://" in address else f"tcp://{address}")
        if parts.scheme in ("tcp", "tls") and parts.hostname and parts.port and not parts.path:
            return parts.hostname, parts.port
    except ValueError:
        pass
    raise HetconvError(f"{address!r} is not a scheduler's address. Write it as in tcp://127.0.0.1:8786.")
