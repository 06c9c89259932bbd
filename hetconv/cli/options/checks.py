"""Checks that a command's files and options go together, before it does any work."""

import argparse
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from hetconv.errors import HetconvError
from hetconv.formats.files.source import check_standard_input


def named_paths(arguments: argparse.Namespace, names: Iterable[str]) -> list[str]:
    """The files of these options, each of which names none, one or several."""
    values = (getattr(arguments, name) for name in names)
    return [path for value in values if value for path in (value if isinstance(value, list) else [value])]


def check_outputs(inputs: Iterable[str | None], outputs: Iterable[str | None]) -> None:
    """Refuse to read standard input twice, to write over an input, or to write two things to one file."""
    check_standard_input(inputs := list(inputs))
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
    """`names` are of options that are None, False or () unless given. `reason` follows the option."""
    if given := _given(arguments, names):
        raise HetconvError(f"{given[0]} {reason}.")


def warn_of_options(arguments: argparse.Namespace, names: Iterable[str], when: str) -> None:
    """Instead of `refuse_options` where a release has accepted the options, so that scripts go on working."""
    for option in _given(arguments, names):
        print(f"Warning: {option} has no effect {when}.", file=sys.stderr)


def flag(name: str) -> str:
    return f"--{name.rstrip('_').replace('_', '-')}"


def _given(arguments: argparse.Namespace, names: Iterable[str]) -> list[str]:
    values = {name: getattr(arguments, name) for name in names}
    return [flag(name) for name, value in values.items() if value is not False and value not in (None, ())]
