"""Parses the command line and turns the user's errors into messages."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

from hetconv.cli import interruption
from hetconv.cli.options.skipping import offer_skipping, run_with_skipping
from hetconv.errors import HetconvError
from hetconv.garbage import collect_less_often
from hetconv.version import __version__

#: Modules of `commands`. Each has a docstring, `add_arguments(parser)` and `run(arguments) -> int`,
#: and imports anything slow inside `run`, so that --help answers at once.
COMMANDS = (
    "convert",
    "train",
    "parse",
    "dependencies",
    "eval",
    "diff",
    "styles",
    "normalise",
    "tags",
    "transfer",
    "gloss",
    "search",
    "experiment",
    "rules",
    "check",
    "reformat",
    "project",
    "ui",
)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hetconv", description="Convert a dependency treebank into your own phrase-structure scheme."
    )
    parser.add_argument("--version", action="version", version=f"hetconv {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = importlib.import_module(f"hetconv.cli.commands.{name}")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        offer_skipping(command)
        command.set_defaults(run=module.run)
    return parser


def _cluster(arguments: argparse.Namespace) -> AbstractContextManager[None]:
    if getattr(arguments, "scheduler", None) is None:
        return nullcontext()
    from hetconv.learn.cluster.connection import on_cluster

    return on_cluster(arguments.scheduler)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Corpus text must print whatever the locale's encoding is.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = build_parser().parse_args(argv)
    try:
        with _cluster(arguments):
            status = int(run_with_skipping(arguments.run, arguments))
        sys.stdout.flush()
        return status
    except HetconvError as error:
        print(error, file=sys.stderr)
    except BrokenPipeError:
        pass  # The reader has gone, as after `| head`.
    except OSError as error:
        print(f"{error.filename or 'hetconv'}: {error.strerror or error}", file=sys.stderr)
    except KeyboardInterrupt:
        return interruption.EXIT_INTERRUPTED
    return 1


def run_program() -> int:
    """`main` for a process of its own, whose signals and exit are hetconv's to handle."""
    interruption.watch_for_interruption()
    collect_less_often()
    # A program that is started without a terminal, as by pythonw, has none.
    sys.stdout = sys.stdout or Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    try:
        return main()
    finally:
        if interruption.was_interrupted():
            with suppress(OSError):
                sys.stdout.flush()
            interruption.end_interrupted()
        try:
            sys.stdout.flush()
        except OSError:
            # `main` has dealt with it. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
