"""Every call and command line that commit ad6ad97 took is still taken. Do not record ad6ad97.json again."""

import json
from pathlib import Path

from tests.released import interface

RELEASED = json.loads(Path(__file__).with_name("ad6ad97.json").read_bytes())


def positional(parameters):
    return [name for name, passing in parameters.items() if passing.startswith("positional")]


def test_the_api_takes_the_released_arguments():
    today = interface.signatures()
    assert RELEASED["api"].keys() <= today.keys()
    for name, released in RELEASED["api"].items():
        if released is None:
            assert today[name] is None, name
            continue
        assert positional(today[name])[: len(positional(released))] == positional(released), name
        for parameter, passing in today[name].items():
            if parameter not in released:
                assert not passing.endswith("required"), f"{name} needs the new {parameter}"
        for parameter, passing in released.items():
            kind, default = passing.split(": ", 1)
            assert today[name].get(parameter, "").startswith(kind), f"{name}: {parameter}"
            # None stands for a default that is worked out from the other arguments.
            if default != "required":
                assert today[name][parameter].split(": ", 1)[1] in (default, "None"), f"{name}: {parameter}"


def test_the_commands_take_the_released_options():
    today = interface.commands()
    for command, options in RELEASED["commands"].items():
        assert options.keys() <= today[command].keys(), command
        for spelling, now in today[command].items():
            where, released = f"{command} {spelling}", options.get(spelling)
            assert not now["required"] or (released and released["required"]), where
            if released:
                assert (now["values"], now["default"]) == (released["values"], released["default"]), where
                assert not now["choices"] or set(released["choices"]) <= set(now["choices"]), where


def test_the_pages_keep_their_addresses():
    assert set(RELEASED["routes"]) <= set(interface.routes())
