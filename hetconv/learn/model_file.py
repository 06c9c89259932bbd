"""The model file: a zip archive of one JSON manifest and NumPy arrays. Nothing in it is ever run.

A model is a frozen dataclass whose fields are arrays, JSON values, tuples, or more such dataclasses.
Field names are part of the format: a new field needs a default, and renaming one needs a new version.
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
from collections.abc import Collection, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any, TypeVar

import numpy as np

from hetconv.errors import HetconvError, ModelError
from hetconv.formats import limits
from hetconv.formats.files.output import atomic_output
from hetconv.version import __version__

FORMAT_VERSION = 1

_FORMAT_NAME = "hetconv-model"
_MANIFEST = "manifest.json"
_Model = TypeVar("_Model")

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


def save_model(model: object, kind: str, path: str | Path | IO[bytes]) -> None:
    """Write a path whole or not at all. The same model gives the same bytes."""
    arrays: dict[str, np.ndarray] = {}
    manifest = {
        "format": _FORMAT_NAME,
        "format_version": FORMAT_VERSION,
        "written_by": f"hetconv {__version__}",
        "kind": kind,
        "model": _to_json(model, "model", arrays),
    }
    destination = atomic_output(path, binary=True) if isinstance(path, str | Path) else nullcontext(path)
    with destination as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_MANIFEST), json.dumps(manifest, indent=1))
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(name), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def load_model(model_type: type[_Model], kind: str, source: str | Path | IO[bytes]) -> _Model:
    return load_one_of({kind: model_type}, source)


def load_one_of(model_types: Mapping[str, type[_Model]], source: str | Path | IO[bytes]) -> _Model:
    """The model in the file, whichever of these kinds it is."""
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
            _check_manifest(manifest, model_types, path)
            model_type = model_types[manifest["kind"]]
            return typing.cast(_Model, _from_json(manifest["model"], model_type, archive))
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


def _to_json(value: Any, name: str, arrays: dict[str, np.ndarray]) -> Any:
    if isinstance(value, np.ndarray):
        arrays[f"{name}.npy"] = value
        return f"{name}.npy"
    if dataclasses.is_dataclass(value):
        return {
            field.name: _to_json(getattr(value, field.name), f"{name}/{field.name}", arrays)
            for field in dataclasses.fields(value)
        }
    if isinstance(value, tuple):
        return [_to_json(part, f"{name}/{number}", arrays) for number, part in enumerate(value)]
    return value


def _from_json(value: Any, expected: Any, archive: zipfile.ZipFile) -> Any:
    """Rebuild a value of the type `expected`. The file chooses values only, never types."""
    origin, arguments = typing.get_origin(expected), typing.get_args(expected)
    if origin in (types.UnionType, typing.Union):
        return None if value is None else _from_json(value, arguments[0], archive)
    if origin is tuple and isinstance(value, list):
        return tuple(_from_json(part, arguments[0], archive) for part in value)
    if origin is not None and isinstance(value, str) and origin is not tuple:
        return _read_array(archive, value, (typing.get_args(arguments[-1]) or arguments)[0])
    if isinstance(expected, type) and dataclasses.is_dataclass(expected) and isinstance(value, dict):
        hints = typing.get_type_hints(expected)
        return expected(**{name: _from_json(part, hints[name], archive) for name, part in value.items()})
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
