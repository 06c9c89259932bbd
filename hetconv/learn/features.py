"""Feature templates, and the kernel that turns items into hashed feature keys.

An *item* is a thing to classify: a span, an arc, a word. It is a record of int32 fields, each either a
value or a row of a *table* of named columns. A template names the parts that one feature joins:

    length              the value of the field `length`
    head.tag            the column `tag` at the row in the field `head`
    first-1.word        the column `word`, one row before `first`
    inside*.relation    one feature for each filled place of the array field `inside`

Models store their templates, so a field or column that a released model names must keep its meaning.
"""

import re
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hetconv.errors import ModelError
from hetconv.learn.kernels import Ints, Keys, Records, kernel

Table = Mapping[str, Ints]

#: The row that stands for "no such word". Every column is 0 there.
NONE = 0
#: The key of a feature that an item does not have.
ABSENT = 0
MAX_PARTS = 6

_VALUE = -1
#: Lookups count from 1, so this pads a short template.
_UNUSED = 0
_PART = re.compile(r"(?P<field>\w+)(?P<each>\*)?(?P<offset>[-+]\d)?(?:\.(?P<column>\w+))?")
_MULTIPLIER = np.uint32(0x9E3779B1)
_BLOCK = 64


@lru_cache(maxsize=1 << 16)
def hash_text(text: str) -> int:
    """A positive int32 that is the same on every machine and in every run."""
    return zlib.crc32(text.encode("utf-8", "surrogatepass")) >> 1 or 1


@kernel
def extend_hash(sequence: int, value: int) -> int:
    """The hash of a sequence, from that of all but its last value. The empty sequence is 0."""
    mixed = (sequence * 1_000_003 + value + 1) * 1_103_515_245
    return (mixed ^ (mixed >> 29)) & 0x7FFFFFFF


@kernel
def bucket(count: int) -> int:
    """0 to 5 as they are, then ever wider ranges."""
    if count <= 5:
        return count
    return 6 + (count > 7) + (count > 10) + (count > 15) + (count > 25)


def split_templates(text: str) -> tuple[str, ...]:
    """Templates from a text that has one per line or between semicolons, and # comments."""
    pieces = re.split(r"[;\n]", re.sub(r"#.*", "", text))
    return tuple(" ".join(piece.split()) for piece in pieces if piece.strip())


def record_type(fields: str, **arrays: int) -> np.dtype[np.void]:
    """The type of items with these single fields, and these array fields of the given lengths."""
    single = [(name, np.int32) for name in fields.split()]
    return np.dtype([*single, *((name, np.int32, (length,)) for name, length in arrays.items())])


def make_items(**fields: Ints) -> Records:
    """Items from one array per field. A matrix gives an array field."""
    single = " ".join(name for name, values in fields.items() if values.ndim == 1)
    arrays = {name: values.shape[1] for name, values in fields.items() if values.ndim == 2}
    items = np.empty(len(next(iter(fields.values()))), record_type(single, **arrays))
    for name, values in fields.items():
        items[name] = values
    return items


class _Plan(NamedTuple):
    columns: list[str]
    lookups: Ints  # one row (place in the item, offset, column) per distinct part
    features: Ints  # one row per feature: its lookups, then its seed, then a lookup that must not be NONE


@lru_cache(maxsize=64)
def _plan(templates: tuple[str, ...], item_type: np.dtype[np.void]) -> _Plan:
    if not templates:
        raise ModelError("The model is damaged: one of its parts has no features.")
    columns: dict[str, int] = {}
    lookups: dict[tuple[int, int, int], int] = {}
    features = []
    fields: Mapping[str, tuple[Any, ...]] = item_type.fields or {}
    for template in templates:
        parts = [part for part in map(_PART.fullmatch, template.split()) if part and part["field"] in fields]
        if not 0 < len(parts) == len(template.split()) <= MAX_PARTS:
            raise ModelError(f"The model uses a feature that this version does not know: {template!r}.")
        sizes = [fields[part["field"]][0].itemsize // 4 for part in parts if part["each"]]
        for element in range(min(sizes, default=1)):
            used, required = [_UNUSED] * MAX_PARTS, _UNUSED
            for number, part in enumerate(parts):
                place = fields[part["field"]][1] // 4
                if part["each"]:
                    place += element
                    required = lookups.setdefault((place, 0, _VALUE), len(lookups) + 1)
                column = columns.setdefault(part["column"], len(columns)) if part["column"] else _VALUE
                used[number] = lookups.setdefault((place, int(part["offset"] or 0), column), len(lookups) + 1)
            features.append([*used, hash_text(template), required])
    return _Plan(list(columns), np.array(list(lookups), np.int32), np.array(features, np.int32))


def feature_keys(templates: tuple[str, ...], items: Records, table: Table) -> Keys:
    """A matrix with one row of keys per item."""
    plan = _plan(templates, items.dtype)
    if unknown := set(plan.columns) - set(table):
        raise ModelError(f"The model uses a feature that this version does not know: {min(unknown)!r}.")
    rows = np.stack([table[name] for name in plan.columns] or [np.zeros(1, np.int32)], axis=1)
    fields = np.ascontiguousarray(items).view(np.int32).reshape(len(items), items.dtype.itemsize // 4)
    keys = np.empty((len(items), len(plan.features)), np.uint32)
    _hash_items(fields, rows.astype(np.int32, copy=False), plan.lookups, plan.features.view(np.uint32), keys)
    return keys


@kernel
def _hash_items(items: Ints, rows: Ints, lookups: Ints, features: Keys, keys: Keys) -> None:
    """Works on a block of items at a time, so that the arithmetic runs on vector instructions."""
    values = np.zeros((len(lookups) + 1, _BLOCK), np.uint32)
    hashed = np.empty((len(features), _BLOCK), np.uint32)
    last_row = len(rows) - 1
    for first in range(0, len(items), _BLOCK):
        count = min(_BLOCK, len(items) - first)
        for lookup in range(len(lookups)):
            place, offset, column = np.uint32(lookups[lookup, 0]), lookups[lookup, 1], lookups[lookup, 2]
            for item in range(count):
                value = items[np.uint64(first + item), place]
                if column != _VALUE:
                    value = rows[np.uint64(min(max(value + offset, 0), last_row)), np.uint32(column)]
                values[lookup + 1, item] = value
        for feature in range(len(features)):
            seed, required = features[feature, MAX_PARTS], features[feature, MAX_PARTS + 1]
            for item in range(_BLOCK):
                hashed[feature, item] = seed
            for part in range(MAX_PARTS):
                source = features[feature, part]
                if source != _UNUSED:
                    for item in range(_BLOCK):
                        mixed = np.uint32((hashed[feature, item] ^ values[source, item]) * _MULTIPLIER)
                        hashed[feature, item] = mixed ^ (mixed >> np.uint32(15))
            if required != _UNUSED:
                for item in range(_BLOCK):
                    if values[required, item] == NONE:
                        hashed[feature, item] = ABSENT
        for item in range(count):
            for feature in range(len(features)):
                keys[np.uint64(first + item), feature] = hashed[feature, item]
