"""Options that mean the same in every command."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from hetconv.errors import HetconvError

_Number = TypeVar("_Number", int, float)


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def percentage(text: str) -> float:
    try:
        value = float(text.removesuffix("%"))
    except ValueError:
        value = 0
    if not 0 < value <= 100:
        raise argparse.ArgumentTypeError(f"{text!r} is not a percentage above 0 and up to 100")
    return value


def fraction(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = -1
    if not 0 <= value <= 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 1")
    return value


def list_of(kind: Callable[[str], _Number]) -> Callable[[str], tuple[_Number, ...]]:
    def read(text: str) -> tuple[_Number, ...]:
        try:
            return tuple(map(kind, text.split(",")))
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers such as 1,10") from None

    return read


def add_text_kind(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--text",
        choices=("tokens", "tagged"),
        help="read the text as this kind, a sentence a line (default: recognise it by its content)",
    )


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", metavar="NAME", help="encoding of input that is not UTF-8 or UTF-16")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the same seed gives the same result"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=positive_integer, metavar="N", help="cores to use (default: all)")


def add_scheduler(parser: argparse.ArgumentParser, work: str) -> None:
    """`main` connects to it, so the command itself has nothing to do."""
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help=f"{work} on the Dask cluster there, as in tcp://HOST:8786"
    )


def check_outputs(inputs: Iterable[str | None], outputs: Iterable[str | None]) -> None:
    """Refuse to write over an input, or two things to one file."""
    taken = {_identity(path): "an input" for path in inputs if path and path != "-"}
    for path in outputs:
        if path and path != os.devnull:
            if use := taken.get(_identity(path)):
                raise HetconvError(f"{path}: this is also {use}; name another file to write")
            folders = (_identity(str(folder)) for folder in Path(os.path.realpath(path)).parents)
            if Path(path).is_file() and any(taken.get(folder) == "an input" for folder in folders):
                raise HetconvError(f"{path}: this file is in an input folder; name another file to write")
            taken[_identity(path)] = "another output"


def _identity(path: str) -> object:
    """The same for all names of a file. On Windows and macOS, those may differ in case."""
    with suppress(OSError):
        if Path(path).is_file() and (found := Path(path).stat()).st_ino:
            return found.st_dev, found.st_ino
    real = os.path.realpath(path)
    return real.casefold() if sys.platform in ("win32", "darwin") else real


def refuse_options(arguments: argparse.Namespace, names: Iterable[str], reason: str) -> None:
    """`names` are of options that are None or False unless they were given. `reason` follows the option."""
    for name in names:
        value = getattr(arguments, name)
        if value is not None and value is not False:
            raise HetconvError(f"--{name.rstrip('_').replace('_', '-')} {reason}.")
