"""Opens a saved converter of either kind."""

from pathlib import Path
from typing import IO

from hetconv.convert import converter, restyling
from hetconv.learn.model_file import load_one_of

AnyConverter = converter.Converter | restyling.DependencyConverter

_KINDS: dict[str, type[AnyConverter]] = {
    converter.KIND: converter.Converter,
    restyling.KIND: restyling.DependencyConverter,
}


def load_converter(path: str | Path | IO[bytes]) -> AnyConverter:
    return load_one_of(_KINDS, path)
