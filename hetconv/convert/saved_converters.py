"""Opens a saved converter of either kind."""

from pathlib import Path
from typing import IO

from hetconv.convert.converter import Converter
from hetconv.convert.restyling import DependencyConverter
from hetconv.learn.model_file import load_one_of


def load_converter(path: str | Path | IO[bytes]) -> Converter | DependencyConverter:
    kinds: list[type[Converter | DependencyConverter]] = [Converter, DependencyConverter]
    return load_one_of(kinds, path)
