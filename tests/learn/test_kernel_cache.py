"""Each run is a process of its own, on a small package with a kernel whose callee is in another file."""

import os
import shutil
import time
from pathlib import Path

import grimp
import pytest

import hetconv
from hetconv.learn.source_digest import sources_behind
from tests.faults.support import finish, posix_only, python

FILES = {
    "__init__.py": "",
    "unrelated.py": "",
    "constants.py": "FACTOR = 2\n",
    "callee.py": """
from hetconv.learn.kernels import kernel
from toy import constants

@kernel
def scale(value):
    return constants.FACTOR * value
""",
    "caller.py": """
from hetconv.learn.kernels import kernel
from toy.callee import (
    scale,
)

@kernel
def answer(value):
    return scale(value) + 1
""",
    "__main__.py": """
import sys
from ast import literal_eval
from toy.caller import answer

print(*(answer(literal_eval(value)) for value in sys.argv[1:]), "compiled", len(answer.stats.cache_misses))
""",
}


@pytest.fixture
def toy(tmp_path):
    (folder := tmp_path / "install" / "toy").mkdir(parents=True)
    for name, source in FILES.items():
        (folder / name).write_text(source, encoding="utf-8")
    return folder


def start(toy, *values, **options):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(toy.parents[1] / "cache")}
    return python("-B", "-m", "toy", *values, cwd=toy.parent, env=environment, **options)


def printed_by(process):
    status, printed, messages = finish(process)
    assert (status, messages) == (0, "")
    return printed.strip()


def run(toy, *values, **options):
    with start(toy, *values, **options) as process:
        return printed_by(process)


def cached(tmp_path):
    return {path for path in (tmp_path / "cache").rglob("*") if path.is_file()}


def test_a_kernel_is_compiled_again_when_what_it_imports_changes_and_only_then(toy, tmp_path):
    assert run(toy, 10) == "21 compiled 1"
    other = shutil.copytree(toy, tmp_path / "elsewhere" / "toy", copy_function=shutil.copyfile)
    (toy / "constants.py").write_text("FACTOR = 3\n", encoding="utf-8")
    assert run(toy, 10) == "31 compiled 1"
    (other / "unrelated.py").write_text("NEW = 1\n", encoding="utf-8")
    assert run(other, 10) == "21 compiled 0"


def test_writers_share_a_folder_where_damaged_and_unused_files_do_not_last(toy, tmp_path):
    with start(toy, 10) as one, start(toy, 0.25) as another:
        assert (printed_by(one), printed_by(another)) == ("21 compiled 1", "1.5 compiled 1")
    long_ago = time.time() - 365 * 24 * 3600
    for path in (before := cached(tmp_path)):
        os.utime(path, (long_ago, long_ago))
    assert run(toy, 10, 0.25) == "21 1.5 compiled 0"

    # The callers have just been used. They hold copies of their callees, which have not.
    used = {path for path in before if path.name.startswith("answer")}
    assert run(toy, 1j) == "(1+2j) compiled 1"
    assert cached(tmp_path) & before == used
    assert len(used) == 2

    for path in used:
        content = path.read_bytes()
        path.write_bytes(content[:500] + bytes(8) + content[508:])
    assert run(toy, 10) == "21 compiled 1"


@posix_only
def test_a_full_disk_only_costs_the_cache(toy, tmp_path):
    assert run(toy, 10, room=100) == "21 compiled 1"
    assert not cached(tmp_path)


def test_the_digest_covers_just_what_a_module_with_kernels_imports():
    graph = grimp.build_graph("hetconv", cache_dir=None)
    modules = graph.find_modules_that_directly_import("hetconv.learn.kernels")
    assert "hetconv.parsers.core.decoding.chart" in modules
    for module in modules:
        assert sources_behind(module).keys() == {module} | graph.find_upstream_modules(module)


def test_every_kernel_is_declared_so_that_it_gets_this_cache():
    files = Path(hetconv.__file__).parent.rglob("*.py")
    assert [path.name for path in files if b"njit" in path.read_bytes()] == ["kernels.py"]
