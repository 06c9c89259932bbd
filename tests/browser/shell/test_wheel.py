"""The wheel, installed in a new environment outside the checkout.

To save minutes, that environment borrows this one's libraries, and the kernels that are compiled already.
"""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from playwright.sync_api import expect

from hetconv import read_trees, score_brackets
from tests.browser.conftest import HOST
from tests.browser.steps import HOSTILE, JOB_MILLISECONDS, button, enter

CHECKOUT = Path(__file__).parents[3]
#: Every process of the new environment notes each host that it looks up or sends to.
HOST_WATCH = """
import sys

def note(event, arguments):
    if event in ("socket.connect", "socket.sendto"):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = arguments[0]
    else:
        return
    with open(__file__ + ".log", "a", encoding="utf-8") as log:
        print(host, file=log)

sys.addaudithook(note)
"""


def run(*command, cwd):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


@pytest.fixture(scope="module", autouse=True)
def without_the_checkout():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        yield


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "hatchling", "build", "--target=wheel", "--directory", folder, cwd=CHECKOUT)
    (wheel,) = folder.glob("*.whl")
    venv.create(folder / "env", symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", {"base": folder / "env", "platbase": folder / "env"})
    python, site = shutil.which("python", path=paths["scripts"]), Path(paths["purelib"])
    options = ("--no-deps", "--no-index", "--no-compile")
    run(sys.executable, "-m", "pip", "--python", python, "install", *options, wheel, cwd=folder)
    package = site / "hetconv"
    shipped = {path.relative_to(package) for path in package.rglob("*") if path.is_file()}

    # Python does not follow the .pth files of a folder that is added so, and one of those names the checkout.
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    (site / "host_watch.py").write_text(HOST_WATCH, encoding="utf-8")
    (site / "host_watch.pth").write_text("import host_watch", encoding="utf-8")
    (site / "host_watch.py.log").touch()
    # Users have the optional extra only if they ask for it.
    (site / "no_extra.pth").write_text("import sys; sys.modules.update(dask=None, distributed=None)", "utf-8")
    assert package.samefile(run(python, "-c", "import hetconv; print(*hetconv.__path__)", cwd=folder))
    (distribution,) = metadata.distributions(path=[str(site)])
    command = shutil.which("hetconv", path=paths["scripts"])
    return SimpleNamespace(
        python=python, command=command, package=package, shipped=shipped, distribution=distribution
    )


def hosts_reached(installed):
    return set((installed.package.parent / "host_watch.py.log").read_text(encoding="utf-8").split())


def needed_by(distribution, extra=""):
    """The names of all that installing it would bring."""
    found, waiting = set(), [(distribution, extra)]
    while waiting:
        one, extra = waiting.pop()
        for needed in map(Requirement, one.requires or ()):
            if needed.marker is None or needed.marker.evaluate({"extra": extra}):
                new = {(canonicalize_name(needed.name), part) for part in ("", *needed.extras)} - found
                found |= new
                waiting += [(metadata.distribution(name), part) for name, part in new]
    return {name for name, _ in found}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_it_holds_every_file_and_requires_all_that_it_imports(installed):
    def files(folder):
        found = (path.relative_to(CHECKOUT / folder) for path in (CHECKOUT / folder).rglob("[!.]*"))
        return {path for path in found if path.suffix and "__pycache__" not in path.parts}

    folders = ("pages", ".streamlit", "sample_data")
    bundled = {Path("bundled", name, path) for name in folders for path in files(name)}
    assert files("hetconv") | bundled | {Path("bundled", "app.py")} <= installed.shipped
    assert {".js", ".css", ".html", ".txt", ".typed"} <= {path.suffix for path in installed.shipped}
    assert not any("__pycache__" in path.parts for path in installed.shipped)
    assert installed.distribution.metadata["License-Expression"] == "MIT"
    assert "the hetconv authors" in installed.distribution.read_text("licenses/LICENSE")

    # The borrowed libraries include the tools for development, which users do not get.
    providers, needed = metadata.packages_distributions(), needed_by(installed.distribution)
    with_cluster = needed_by(installed.distribution, "cluster")
    # These may not be installed, so they go by the extra's own list.
    for_encoder = {
        re.split(r"[<>=; ]", line)[0].replace("-", "_")
        for line in installed.distribution.requires
        if "encoder" in line.partition(";")[2]
    }
    libraries, missing = set(), []
    for path in installed.package.rglob("*.py"):
        at_hand = with_cluster if path.parent.name == "cluster" else needed
        optional = for_encoder if path.parent.name == "encoder" else set()
        for name in set(imports_of(path)) - {"hetconv", *sys.stdlib_module_names, *optional}:
            libraries.add(name)
            if at_hand.isdisjoint(map(canonicalize_name, providers[name])):
                missing.append((path.name, name))
    assert "numba" in libraries and "distributed" not in needed
    assert missing == []


def test_the_command_converts_the_bundled_sample(installed, sample, tmp_path):
    data = installed.package / "bundled" / "sample_data"
    treebanks = (data / "source.conllu", "--target", data / "target.mrg")
    run(installed.command, "convert", *treebanks, "--rounds=1", "-o", "out.mrg", cwd=tmp_path)
    assert score_brackets(sample.gold, read_trees(tmp_path / "out.mrg")).f1 > 90
    assert hosts_reached(installed) <= {HOST}


def test_a_newcomer_is_one_click_from_the_bundled_sample(installed, run_app, page):
    with run_app(python=installed.python) as server:
        page.goto(f"{server.url}/queue")
        button(page, "Go to the overview").click()
        button(page, "Open the sample").click()
        expect(page.get_by_role("progressbar")).to_be_attached()
        expect(page).to_have_url(re.compile("/review"), timeout=JOB_MILLISECONDS)
        expect(page).to_have_title("Review · hetconv")
        enter(page, "Your name", HOSTILE)
        expect(page.locator(".canvas .phrase > .label").first).to_be_visible()
        page.reload()
        expect(page.locator(".drawing")).to_be_visible()
        assert HOSTILE in page.locator(".st-key-identity").inner_text().replace("\u2060", "")
        assert "img" not in page.url
        expect(page.locator(".st-key-identity :is(a, img, strong)")).to_have_count(0)
    # The server calls itself, to learn when it can print its address.
    assert hosts_reached(installed) == {HOST}
