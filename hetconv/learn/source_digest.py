"""A digest of all the source that a module's kernels can be compiled from."""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

# Parsing the files would take longer than loading the kernels. A test checks this against the import graph.
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_NAME = re.compile(r"([\w.]+)(?: as \w+)?")


@cache
def source_digest(module: str) -> str:
    """It changes with the module and with all that it imports, but not with their place or age."""
    digest = hashlib.sha256()
    for name, source in sorted(sources_behind(module).items()):
        digest.update(f"{name}\0{source}\0".encode())
    return digest.hexdigest()


def sources_behind(module: str) -> dict[str, str]:
    """The module, and those of hetconv and of its own package that it imports, directly or not."""
    packages = frozenset({"hetconv", module.partition(".")[0]})
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name], imported = _read(name, packages)
            waiting += imported
    return sources


@cache
def _read(module: str, packages: frozenset[str]) -> tuple[str, list[str]]:
    path = _file_of(module)
    if path is None:
        raise FileNotFoundError(f"{module} has no source file")
    source = path.read_text(encoding="utf-8")
    imported = []
    for parent, names in _IMPORT.findall(source):
        for name in _NAME.findall(names):
            whole = f"{parent}.{name}" if parent else name
            if whole.partition(".")[0] in packages:
                # What is imported from a module may be a module itself.
                imported.append(whole if _file_of(whole) or not parent else parent)
    return source, imported


def _file_of(module: str) -> Path | None:
    package, *parts = module.split(".")
    top = getattr(sys.modules.get(package), "__file__", None)
    if top is None or not parts:
        return Path(top) if top else None
    path = Path(top).parent.joinpath(*parts)
    return next(filter(Path.is_file, (path.with_suffix(".py"), path / "__init__.py")), None)
