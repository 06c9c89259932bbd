"""What Windows and macOS do differently, as far as it can be staged anywhere. ruff bans POSIX-only calls."""

import os
import re
import shutil
import unicodedata
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest

import hetconv
from hetconv.cli.main import main
from hetconv.cli.options.checks import check_outputs
from hetconv.errors import HetconvError
from hetconv.formats.files import output
from hetconv.workspace.overview import overview
from hetconv.workspace.store.folder import ProjectFolder
from tests.faults.support import command, files_in, posix_only, python

ASCII_LOCALE = {
    "LC_ALL": "C",
    "PYTHONUTF8": "0",
    "PYTHONCOERCECLOCALE": "0",
    "PYTHONIOENCODING": "",
    "PYTHONWARNDEFAULTENCODING": "1",
}
#: Every Python process runs this first. The libraries' own warnings are not ours to mend.
SITE_CUSTOMIZE = """
import warnings
warnings.filterwarnings("ignore", category=EncodingWarning)
warnings.filterwarnings("error", category=EncodingWarning, module="hetconv")
"""


def test_nothing_from_import_to_export_uses_the_locales_encoding(empty, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(SITE_CUSTOMIZE, encoding="utf-8")
    environment = os.environ | ASCII_LOCALE | {"PYTHONPATH": str(tmp_path)}

    def run(*arguments):
        status, printed, messages = command("project", *arguments, env=environment, cwd=tmp_path)
        assert status == 0, messages
        return printed

    rows = ("1\tÞórr\t_\tNOUN\tN\t_\t2\tnsubj\t_\t_\n", "2\t睡\t_\tVERB\tV\t_\t0\troot\t_\t_\n\n")
    (tmp_path / "source").write_text("".join(rows), encoding="utf-8")
    (tmp_path / "target").write_text("(S (N Þórr) (V 睡))\n" * 3, encoding="utf-8")
    run("import", empty.path, "--source", "source")
    run("import", empty.path, "--target", "target")
    run("convert", empty.path, "--method=flat")
    assert "(N Þórr) (V 睡)" in run("export", empty.path, "-o", "-", "--corrected-source", "out")
    assert "".join(rows).encode() in (tmp_path / "out").read_bytes()


@pytest.fixture
def read_only(tmp_path):
    """The environment of a user who can write neither to the installation nor to their home."""
    # Permissions do not bind root, but nobody can make a folder where a file is.
    checkout, install = Path(hetconv.__file__).parents[1], tmp_path / "install"
    for folder in ("hetconv", "pages"):
        shutil.copytree(checkout / folder, install / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(checkout / "app.py", install)
    for module in list(install.rglob("__init__.py")):
        module.with_name("__pycache__").touch()
    (home := tmp_path / "home").touch()
    homes = ("HOME", "USERPROFILE", "XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA")
    # Unoptimised kernels are quicker to compile.
    numba = {"NUMBA_CACHE_DIR": "", "NUMBA_OPT": "0"}
    return os.environ | dict.fromkeys(homes, str(home)) | numba | {"PYTHONPATH": str(install)}


def test_the_server_starts_with_a_read_only_installation_and_home(read_only, tmp_path):
    with python("-m", "hetconv", "ui", "--no-browser", env=read_only, cwd=tmp_path) as server:
        announced = re.search(r"running at http://(\S+):(\d+)", server.stdout.readline())
        assert announced, server.stderr.read()
        with closing(HTTPConnection(announced[1], int(announced[2]), timeout=60)) as connection:
            connection.request("GET", "/_stcore/health")
            assert connection.getresponse().read() == b"ok"


def test_a_job_runs_with_a_read_only_installation_and_home(read_only, empty, tmp_path):
    (tmp_path / "source").write_text("1\tRun\t_\tVERB\tV\t_\t0\troot\t_\t_\n\n", encoding="utf-8")
    (tmp_path / "target").write_text("(S (N Dogs) (V run))\n" * 3, encoding="utf-8")
    for role in ("source", "target"):
        assert main(["project", "import", str(empty.path), f"--{role}", str(tmp_path / role)]) == 0
    # Each kernel that the job reaches must be compiled, so it does the least that a job can.
    arguments = "project", "convert", empty.path, "--method=flat", "--no-finish"
    status, _, messages = command(*arguments, env=read_only, cwd=tmp_path)
    assert status == 0, messages
    assert "nowhere to keep them" in messages
    assert overview(empty).converted == 1


def test_a_projects_folder_that_cannot_be_made_comes_with_advice(tmp_path):
    (tmp_path / "home").touch()
    with pytest.raises(HetconvError, match="Set HETCONV_PROJECTS"):
        ProjectFolder(tmp_path / "home" / "projects").create("new")


def test_a_file_that_is_open_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(13, "Access is denied")] * 4, Path.replace

    def as_on_windows(old, new):
        if refusals:
            raise refusals.pop()
        return replace(old, new)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(output, "_PAUSES_BEFORE_MOVING", (0, 0))
    with pytest.raises(HetconvError, match="Access is denied"), output.atomic_output(tmp_path / "a"):
        pass
    with output.atomic_output(tmp_path / "b") as file:
        file.write("one\n")
    assert files_in(tmp_path) == {"b": b"one\n"}


@posix_only
def test_an_input_is_not_written_over_under_another_spelling(tmp_path):
    (tmp_path / "source").touch()
    if not (tmp_path / "Source").exists():
        os.link(tmp_path / "source", tmp_path / "Source")
    with pytest.raises(HetconvError, match="also an input"):
        check_outputs([str(tmp_path / "source")], [str(tmp_path / "Source")])


def test_a_project_is_found_however_the_disk_spells_it(project, tmp_path):
    (folder := ProjectFolder(tmp_path / "projects")).path.mkdir()
    for name in (unicodedata.normalize("NFD", "Ísland"), "sample"):
        project.back_up(folder.path / f"{name}.hetconv")
    assert folder.open("Ísland").name == "Ísland"
    assert folder.open_sample().name == "sample"
    assert folder.names() == ["sample", "Ísland"]
