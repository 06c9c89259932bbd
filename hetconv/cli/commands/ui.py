"""Open the workbench in a browser."""

import argparse
import getpass
import os
import sys

from hetconv.errors import HetconvError
from hetconv.ui.shell.address import (
    DEFAULT_HOST,
    DEFAULT_PORT,
    HIGHEST_PORT,
    choose_port,
    is_loopback,
    own_names,
)

#: There is no option for the password: other users of a computer can read its command lines.
PASSWORD_VARIABLE = "HETCONV_PASSWORD"
LEAD_PASSWORD_VARIABLE = "HETCONV_LEAD_PASSWORD"
SHORTEST_PASSWORD = 8


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= HIGHEST_PORT:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to {HIGHEST_PORT}")
    return int(text)


def _host_name(text: str) -> str:
    if not text.replace("-", "").replace("_", "").replace(".", "").isalnum():
        raise argparse.ArgumentTypeError(f"{text!r} is not a bare host name, such as trees.example.org")
    return text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "project",
        nargs="?",
        metavar="PROJECT",
        help="a project's file, or a folder of projects (default: your projects folder)",
    )
    parser.add_argument(
        "--port", type=_port, metavar="N", help=f"default: the first free port from {DEFAULT_PORT}"
    )
    parser.add_argument(
        "--host",
        default=DEFAULT_HOST,
        metavar="H",
        help="the address to listen on (default: %(default)s, this computer only); "
        f"any but loopback needs a password, which is asked for unless {PASSWORD_VARIABLE} is set; "
        f"{LEAD_PASSWORD_VARIABLE} sets another for the team's lead",
    )
    parser.add_argument(
        "--allow-host",
        type=_host_name,
        action="append",
        default=[],
        metavar="NAME",
        help="a name under which your team reaches the server; can be repeated, and needs a password",
    )
    parser.add_argument("--no-browser", action="store_true", help="print the address without opening it")


def run(arguments: argparse.Namespace) -> int:
    from hetconv.ui.shell.access.password import Password, lasting_secret
    from hetconv.ui.shell.site import SITE

    SITE.serve(arguments.project)
    # Another name for a loopback server means that a proxy passes other computers on to it.
    team, lead = _read_passwords(required=not all(map(is_loopback, [arguments.host, *arguments.allow_host])))
    password = Password(team, lasting_secret(SITE.folder), SITE.folder, lead=lead or None) if team else None
    port = choose_port(arguments.host, arguments.port)

    from hetconv.ui.shell.server import serve

    serve(
        arguments.host,
        port,
        names=own_names(arguments.host, arguments.allow_host),
        password=password,
        open_browser=not arguments.no_browser,
    )
    return 0


def _read_passwords(*, required: bool) -> tuple[str, str]:
    """The team's and the lead's, each "" if there is none."""
    # Taken out, so that jobs and the browser do not inherit them.
    team, lead = (os.environ.pop(name, "") for name in (PASSWORD_VARIABLE, LEAD_PASSWORD_VARIABLE))
    if not team and (required or lead):
        if not sys.stdin or not sys.stdin.isatty():
            reason = (
                "Other computers could reach this server, so it needs a password."
                if required
                else "A lead's password needs one for the rest of the team."
            )
            raise HetconvError(
                f"{reason} Set {PASSWORD_VARIABLE}, or run the command in a terminal to be asked for one."
            )
        team = _long_enough(_ask("Choose a password for your team: "), "password")
        lead = lead or _ask("Choose another for its lead, or press Enter to let everyone do everything: ")
    return team and _long_enough(team, "password"), lead and _long_enough(lead, "lead's password")


def _ask(prompt: str) -> str:
    try:
        password = getpass.getpass(prompt)
        if password and getpass.getpass("Type it again: ") != password:
            raise HetconvError("The two passwords differ.")
    except EOFError:
        raise HetconvError("No password was given.") from None
    return password


def _long_enough(password: str, name: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise HetconvError(f"The {name} must have at least {SHORTEST_PASSWORD} characters.")
    return password
