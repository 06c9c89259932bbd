"""Pickles what travels between a client and its workers."""

import copyreg
import io
import pickle
from dataclasses import is_dataclass
from functools import cache, cached_property
from typing import Any

from hetconv.trees.phrase import Tree

_Outline = list[tuple[str, str | None, int]]


def pack(value: object) -> bytes:
    """For `pickle.loads`. Trees may be of any depth, and what a model has cached stays behind."""
    packed = io.BytesIO()
    _Packer(packed, pickle.HIGHEST_PROTOCOL).dump(value)
    return packed.getvalue()


class _Packer(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        kind: type = type(value)
        if kind is Tree:
            return _tree_of, ([(node.label, node.word, len(node.children)) for node in value.nodes()],)
        if cached := _cached_names(kind):
            state = {name: part for name, part in vars(value).items() if name not in cached}
            return copyreg.__newobj__, (kind,), state  # type: ignore[attr-defined]
        return NotImplemented


@cache
def _cached_names(kind: type) -> frozenset[str]:
    members = vars(kind).items() if is_dataclass(kind) else ()
    return frozenset(name for name, member in members if isinstance(member, cached_property))


def _tree_of(outline: _Outline) -> Tree:
    built: list[Tree] = []
    for label, word, children in reversed(outline):
        built.append(Tree(label, tuple(built.pop() for _ in range(children)), word))
    return built[0]
