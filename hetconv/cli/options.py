"""Options that mean the same in every command."""

import argparse
import os
from collections.abc import Callable, Iterable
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


def check_outputs(inputs: Iterable[str | None], outputs: Iterable[str | None]) -> None:
    """Refuse to write over an input, or two things to one file."""
    taken = {os.path.realpath(path): "an input" for path in inputs if path and path != "-"}
    for path in outputs:
        if path and path != os.devnull:
            if use := taken.get(os.path.realpath(path)):
                raise HetconvError(f"{path}: this is also {use}; name another file to write")
            taken[os.path.realpath(path)] = "another output"


def refuse_options(arguments: argparse.Namespace, names: Iterable[str], reason: str) -> None:
    """`names` are of options that are None or False unless they were given. `reason` follows the option."""
    for name in names:
        value = getattr(arguments, name)
        if value is not None and value is not False:
            raise HetconvError(f"--{name.rstrip('_').replace('_', '-')} {reason}.")
