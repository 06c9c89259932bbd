"""Pickles what travels between a client and its workers."""

import copyreg
import io
import pickle
from dataclasses import is_dataclass
from functools import cache, cached_property
from typing import Any


def pack(value: object) -> bytes:
    """For `pickle.loads`. What a model has cached stays behind."""
    packed = io.BytesIO()
    _Packer(packed, pickle.HIGHEST_PROTOCOL).dump(value)
    return packed.getvalue()


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        kind: type = type(value)
        if cached := _cached_names(kind):
            state = {name: part for name, part in vars(value).items() if name not in cached}
            return copyreg.__newobj__, (kind,), state  # type: ignore[attr-defined]
        return NotImplemented


@cache
def _cached_names(kind: type) -> frozenset[str]:
    members = vars(kind).items() if is_dataclass(kind) else ()
    return frozenset(name for name, member in members if isinstance(member, cached_property))
