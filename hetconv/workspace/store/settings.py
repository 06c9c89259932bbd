"""Frozen settings as JSON: those of jobs, runs, loops and searches.

The keys are part of the file format. A field that is renamed keeps its key by
`field(metadata={"stored_as": key})`, and a new field needs a default.
"""

import json
from collections.abc import Iterator
from dataclasses import Field, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from hetconv.workspace.store.packing import to_json

_Settings = TypeVar("_Settings")
_hints = cache(get_type_hints)


def pack_settings(settings: object) -> str:
    return to_json(_plain(settings))


def unpack_settings(made_by: type[_Settings], packed: str) -> _Settings:
    settings: _Settings = _built(json.loads(packed), made_by)
    return settings


def _key(field: Field[Any]) -> str:
    return str(field.metadata.get("stored_as", field.name))


def _plain(value: object) -> object:
    if is_dataclass(value):
        return {_key(field): _plain(getattr(value, field.name)) for field in fields(value)}
    return list(map(_plain, value)) if isinstance(value, tuple | list) else value


def _built(value: object, hint: Any) -> Any:
    if isinstance(value, list):
        return tuple(_built(item, hint) for item in value)
    if not isinstance(value, dict):
        return value
    made_by = next(_dataclasses_in(hint))
    names, hints = {_key(field): field.name for field in fields(made_by)}, _hints(made_by)
    return made_by(**{names[key]: _built(part, hints[names[key]]) for key, part in value.items()})


def _dataclasses_in(hint: Any) -> Iterator[Any]:
    """A field may be optional, or a tuple."""
    if is_dataclass(hint):
        yield hint
    for part in get_args(hint):
        yield from _dataclasses_in(part)
