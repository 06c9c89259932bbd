"""Reads the values of options. Each function is a `type` for argparse."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from hetconv.parsers.core.limits import MAX_N_BEST

_Number = TypeVar("_Number", int, float)


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def n_best(text: str) -> int:
    if positive_integer(text) > MAX_N_BEST:
        raise argparse.ArgumentTypeError(f"{text} is more than {MAX_N_BEST:,} candidates, which is the limit")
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


def name_list(text: str) -> tuple[str, ...]:
    return tuple(text.replace(",", " ").split())
