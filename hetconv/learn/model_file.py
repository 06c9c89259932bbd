"""The model file: a zip archive of one JSON manifest and NumPy arrays. Nothing in it is ever run.

A model is a frozen dataclass whose fields are arrays, JSON values, tuples, or more such dataclasses.
The file holds the names of its fields, and a field's `metadata` keeps released files and readers working:

    {"stored_as": "old"}   The field has been renamed, and the file keeps the old name.
    {"since": 2}           The field came with format 2. It is left out while it has its default, so only a
                           model that uses it is of format 2, which older versions refuse by its number.

tests/learn/stored_names.json pins every stored name and type.
"""

import dataclasses
import io
import json
import math
import tokenize
import types
import typing
import zipfile
import zlib
from collections.abc import Collection, Iterable
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from typing import IO, Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from hetconv.errors import HetconvError, ModelError
from hetconv.formats import limits
from hetconv.formats.files.output import atomic_output
from hetconv.version import __version__

#: The newest format that this version reads. A file has the oldest that can hold its model.
FORMAT_VERSION = 2

_FORMAT_NAME = "hetconv-model"
_MANIFEST = "manifest.json"
_UNIONS = (types.UnionType, typing.Union)
_Model = TypeVar("_Model", bound="StoredModel")

# What the zip, JSON and array readers, and the models' own checks, raise on damaged input.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    SyntaxError,
    OverflowError,
    ValueError,
    TypeError,
    LookupError,
    EOFError,
    RuntimeError,
    OSError,
    MemoryError,
    HetconvError,
)


class StoredModel:
    """A model with a file of its own, as in `class Converter(StoredModel, kind="converter")`."""

    _kind: ClassVar[str]

    def __init_subclass__(cls, kind: str = "") -> None:
        cls._kind = kind or cls._kind

    @classmethod
    def load(cls, path: str | Path | IO[bytes]) -> Self:
        return load_one_of([cls], path)

    def save(self, path: str | Path | IO[bytes]) -> None:
        """Write a path whole or not at all. The same model gives the same bytes."""
        arrays: dict[str, np.ndarray] = {}
        versions = {1}
        model = _to_json(self, "model", arrays, versions)
        manifest = {
            "format": _FORMAT_NAME,
            "format_version": max(versions),
            "written_by": f"hetconv {__version__}",
            "kind": self._kind,
            "model": model,
        }
        destination = atomic_output(path, binary=True) if isinstance(path, str | Path) else nullcontext(path)
        with destination as file, zipfile.ZipFile(file, "w") as archive:
            archive.writestr(zipfile.ZipInfo(_MANIFEST), json.dumps(manifest, indent=1))
            for name, array in arrays.items():
                with archive.open(zipfile.ZipInfo(name), "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)


class StoredField(NamedTuple):
    attribute: str
    hint: Any
    default: Any
    since: int


@cache
def stored_fields(part: type) -> dict[str, StoredField]:
    """A dataclass's fields, by their names in the file."""
    hints, fields = typing.get_type_hints(part), {}
    for field in dataclasses.fields(part):
        if _is_ambiguous(hint := hints[field.name]):
            raise TypeError(f"{part.__name__}.{field.name}: a file cannot say which type of {hint} it holds")
        stored = StoredField(field.name, hint, field.default, field.metadata.get("since", 1))
        fields[field.metadata.get("stored_as", field.name)] = stored
    return fields


def _is_ambiguous(hint: Any) -> bool:
    """Of unions and tuples, only `X | None` and `tuple[X, ...]` can be stored."""
    if typing.get_origin(hint) not in (*_UNIONS, tuple):
        return False
    first, *rest = typing.get_args(hint)
    return rest not in ([types.NoneType], [...]) or _is_ambiguous(first)


def load_one_of(model_types: Iterable[type[_Model]], source: str | Path | IO[bytes]) -> _Model:
    """The model in the file, whichever of these types it has."""
    kinds = {model_type._kind: model_type for model_type in model_types}
    path = source if isinstance(source, str | Path) else "the stored model"
    try:
        opened = Path(source).open("rb") if isinstance(source, str | Path) else nullcontext(source)  # noqa: SIM115
    except OSError as error:
        raise ModelError(f"{path}: cannot read the model: {error.strerror}") from error
    try:
        with opened as file, zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
                raise ValueError("it unpacks to more than any model")
            manifest = json.loads(archive.read(_MANIFEST), parse_int=_whole_number)
            _check_manifest(manifest, kinds, path)
            return typing.cast(_Model, _from_json(manifest["model"], kinds[manifest["kind"]], archive))
    except ModelError:
        raise
    except _DAMAGE as error:
        raise ModelError(f"{path}: this is not a hetconv model, or it is damaged ({error})") from error


def _whole_number(text: str) -> int:
    if math.isinf(float(text)):
        raise ValueError("a number in its manifest is too large")
    return int(text)


def _check_manifest(manifest: dict[str, Any], kinds: Collection[str], path: str | Path) -> None:
    if manifest["format"] != _FORMAT_NAME:
        raise ValueError("its manifest is of another format")
    if manifest["format_version"] > FORMAT_VERSION:
        raise ModelError(
            f"{path}: this model has format {manifest['format_version']}, from a newer hetconv. "
            f"This one reads formats up to {FORMAT_VERSION}: upgrade hetconv to use it."
        )
    if manifest["kind"] not in kinds:
        needed = " or a ".join(kinds)
        raise ModelError(f"{path}: this model is a {manifest['kind']}, but a {needed} is needed here")


def _to_json(value: Any, name: str, arrays: dict[str, np.ndarray], versions: set[int]) -> Any:
    """Adds the value's arrays to `arrays`, and the formats that its fields need to `versions`."""
    if isinstance(value, np.ndarray):
        arrays[f"{name}.npy"] = value
        return f"{name}.npy"
    if dataclasses.is_dataclass(kind := type(value)):
        parts = {}
        for key, field in stored_fields(typing.cast(type, kind)).items():
            part = getattr(value, field.attribute)
            if field.since == 1 or type(part) is not type(field.default) or part != field.default:
                versions.add(field.since)
                parts[key] = _to_json(part, f"{name}/{key}", arrays, versions)
        return parts
    if isinstance(value, tuple):
        return [_to_json(part, f"{name}/{number}", arrays, versions) for number, part in enumerate(value)]
    return value


def _from_json(value: Any, expected: Any, archive: zipfile.ZipFile) -> Any:
    """Rebuild a value of the type `expected`. The file chooses values only, never types."""
    origin, arguments = typing.get_origin(expected), typing.get_args(expected)
    if origin in _UNIONS:
        # A file does not say which type of a union it holds, so only `X | None` can be stored.
        (only,) = set(arguments) - {type(None)}
        return None if value is None else _from_json(value, only, archive)
    if origin is tuple and isinstance(value, list):
        return tuple(_from_json(part, arguments[0], archive) for part in value)
    if origin is not None and isinstance(value, str) and origin is not tuple:
        return _read_array(archive, value, (typing.get_args(arguments[-1]) or arguments)[0])
    if isinstance(expected, type) and dataclasses.is_dataclass(expected) and isinstance(value, dict):
        parts = ((stored_fields(expected)[key], part) for key, part in value.items())
        return expected(**{field.attribute: _from_json(part, field.hint, archive) for field, part in parts})
    if type(value) is expected or (expected is float and type(value) is int):
        return value
    raise TypeError(f"an unexpected {type(value).__name__} in its manifest")


def _read_array(archive: zipfile.ZipFile, name: str, element_type: type) -> np.ndarray:
    # Read it whole, so that the archive has checked its checksum before NumPy parses its header.
    with io.BytesIO(archive.read(name)) as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
        if member.read(1):
            raise ValueError(f"{name} is too long")
    if (
        array.dtype != element_type
        or not array.ndim
        or (array.dtype.kind == "f" and not np.isfinite(array).all())
    ):
        raise ValueError(f"{name} holds the wrong kind of numbers")
    return np.ascontiguousarray(array)
