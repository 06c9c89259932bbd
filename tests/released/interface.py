"""Describes the API, the commands and the routes. `python -m tests.released.interface` prints them."""

import argparse
import dataclasses
import inspect
import json
from functools import cached_property

import hetconv
from hetconv.cli.main import build_parser


def _default(value):
    if value is inspect.Parameter.empty:
        return "required"
    return repr(value) if isinstance(value, str | int | float | tuple | list | None) else "an object"


def _parameters(function):
    """For each name, how it may be passed and its default."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception that inherits Python's own constructor.
        return {}
    return {one.name: f"{one.kind.description}: {_default(one.default)}" for one in parameters}


def signatures():
    """An attribute has None in place of parameters."""
    found = {}
    for name in hetconv.__all__:
        value = getattr(hetconv, name)
        found[name] = _parameters(value) if callable(value) else None
        if not inspect.isclass(value):
            continue
        if dataclasses.is_dataclass(value):
            found |= {f"{name}.{field.name}": None for field in dataclasses.fields(value)}
        for member, part in inspect.getmembers(value):
            if member.startswith("_") or hasattr(Exception, member) or hasattr(tuple, member):
                continue
            is_method = inspect.isroutine(part) and not isinstance(part, cached_property)
            found[f"{name}.{member}"] = _parameters(part) if is_method else None
    return found


def commands(parser=None, name="hetconv"):
    """Each command's options by every spelling, and its positional arguments by their place."""
    found, options, places = {}, {}, 0
    for action in (parser or build_parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, command in action.choices.items():
                found |= commands(command, f"{name} {word}")
            continue
        places += not action.option_strings
        for spelling in action.option_strings or [f"argument {places}"]:
            options[spelling] = {
                "values": action.nargs,
                "required": action.required,
                "default": _default(action.default),
                "choices": action.choices and sorted(map(str, action.choices)),
            }
    return {name: options, **found}


def routes():
    from hetconv.ui.shell.navigation import _FILES

    return sorted(map(str.lower, _FILES))


if __name__ == "__main__":
    parts = {"api": signatures(), "commands": commands(), "routes": dict.fromkeys(routes())}
    # An entry a line.
    lines = {
        part: ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        for part, entries in parts.items()
    }
    print("{\n" + ",\n".join(f' "{part}": {{\n{text}\n }}' for part, text in lines.items()) + "\n}")
