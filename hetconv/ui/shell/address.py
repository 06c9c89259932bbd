"""The host and port that the app listens on, and the names that it answers to."""

import errno
import ipaddress
import socket
from collections.abc import Collection, Iterable
from urllib.parse import urlsplit

from hetconv.errors import HetconvError

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8501
HIGHEST_PORT = 65535
_PORTS_TO_TRY = 50


def is_loopback(host: str) -> bool:
    """Whether only this computer can reach the host. No name is looked up."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def is_wildcard(host: str) -> bool:
    """Whether the host stands for all of this computer's addresses."""
    return host in ("", "0.0.0.0", "::")


def answers_to(host_header: str, names: Collection[str]) -> bool:
    """Whether a request is meant for us, and not for a site whose name was pointed at our address.

    Only a name can be pointed elsewhere, so any numeric address will do.
    """
    try:
        name = urlsplit(f"//{host_header}").hostname or ""
        if name.removesuffix(".") not in names:
            ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def own_names(host: str, others: Iterable[str]) -> frozenset[str]:
    """The names under which browsers may reach a server that listens on `host`."""
    names = ["localhost", host, *others]
    if not is_loopback(host):
        names += [socket.gethostname(), f"{socket.gethostname().partition('.')[0]}.local"]
    return frozenset(name.lower() for name in names if name)


def choose_port(host: str, wanted: int | None) -> int:
    """The wanted port if it is free. With none wanted, the first free one from the default."""
    first = wanted or DEFAULT_PORT
    ports = range(first, first + (1 if wanted else _PORTS_TO_TRY))
    for port in ports:
        try:
            with socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ):
                return port
        except OSError as error:
            # Windows keeps some ranges of ports for itself.
            if error.errno != errno.EADDRINUSE and (wanted or not isinstance(error, PermissionError)):
                raise HetconvError(f"Cannot serve on port {port} of {host}: {error.strerror}") from error
    busy = f"Port {first} is" if wanted else f"Ports {first} to {ports[-1]} are"
    raise HetconvError(f"{busy} in use, perhaps by another `hetconv ui`. Choose another with --port.")


def app_url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
