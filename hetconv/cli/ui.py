"""Open the workbench in a browser."""

import argparse

from hetconv.ui.address import DEFAULT_HOST, DEFAULT_PORT, HIGHEST_PORT, choose_port, require_loopback


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= HIGHEST_PORT:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to {HIGHEST_PORT}")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=_port, metavar="N", help=f"default: the first free port from {DEFAULT_PORT}"
    )
    parser.add_argument(
        "--host", default=DEFAULT_HOST, metavar="H", help="a loopback address (default: %(default)s)"
    )
    parser.add_argument("--no-browser", action="store_true", help="print the address without opening it")


def run(arguments: argparse.Namespace) -> int:
    require_loopback(arguments.host)
    port = choose_port(arguments.host, arguments.port)

    from hetconv.ui.server import serve

    serve(arguments.host, port, open_browser=not arguments.no_browser)
    return 0
