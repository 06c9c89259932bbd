"""Projects that cannot be written to, and so cannot be upgraded, can still be read and backed up."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from hetconv.workspace.store import migrations, project as store
from hetconv.workspace.store.faults import DiskFull
from hetconv.workspace.store.project import Project
from tests.faults.support import command, contents, files_in, posix_only
from tests.fixtures import format_1_file
from tests.workspace.support import edit, exported


@pytest.fixture(params=range(1, migrations.VERSION + 1))
def stored(request, tmp_path):
    """The path of a project in each format, alone in its folder."""
    (tmp_path / "kept").mkdir()
    path = format_1_file("project.hetconv", tmp_path / "kept")
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        for step in migrations.STEPS[: request.param - 1]:
            for statement in step:
                db.execute(statement)
        db.execute(f"PRAGMA user_version = {request.param}")
    return path


def upgraded(path, tmp_path):
    return Project.open(shutil.copy(path, tmp_path / "upgraded.hetconv"))


def as_a_user(*arguments):
    """A command that permissions apply to, also where the tests run as root."""
    prefix = []
    if os.geteuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("root writes to any file")
        prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    words = [*prefix, sys.executable, "-m", "hetconv", "project", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=False)


@posix_only
def test_with_no_room_at_all_every_format_is_exported(stored, tmp_path):
    expected, before = exported(upgraded(stored, tmp_path)), stored.read_bytes()
    status, trees, messages = command("project", "export", stored, "-o", "-", room=0)
    assert (status, trees) == (0, expected), messages
    assert stored.read_bytes() == before


def test_an_old_project_is_upgraded_by_the_first_save_that_has_room(tmp_path, monkeypatch):
    path = format_1_file("project.hetconv", tmp_path)
    expected, before = contents(upgraded(path, tmp_path)), path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(store, "_SETTINGS", (*store._SETTINGS, "max_page_count = 1"))
        project = Project.open(path)
        assert contents(project) == expected
        backup = project.backup_bytes()
        with pytest.raises(DiskFull):
            edit(project, 1, "Zed")
    assert path.read_bytes() == before
    assert edit(project, 1, "Zed").status == "edited"
    (tmp_path / "backup.hetconv").write_bytes(backup)
    assert contents(Project.open(tmp_path / "backup.hetconv")) == expected


@posix_only
@pytest.mark.parametrize(
    ("stored", "locked"), [(1, "file"), (1, "folder"), (migrations.VERSION, "folder")], indirect=["stored"]
)
def test_a_read_only_project_is_read_and_backed_up_and_gets_no_companions(stored, locked, tmp_path, inputs):
    with closing(sqlite3.connect(stored, isolation_level=None)) as db:
        db.execute("UPDATE jobs SET state = 'running', worker = NULL WHERE id = 1")
    expected, before = upgraded(stored, tmp_path), files_in(stored.parent)
    (stored if locked == "file" else stored.parent).chmod(0o555)
    exporting = as_a_user("export", stored, "-o", "-")
    assert exporting.stdout == exported(expected), exporting.stderr
    assert "stopped before it finished" in as_a_user("status", stored).stdout
    assert as_a_user("backup", stored, tmp_path / "backup.hetconv").returncode == 0
    assert contents(Project.open(tmp_path / "backup.hetconv")) == contents(expected)
    assert "read-only" in as_a_user("import", stored, "--source", inputs / "malt.dp").stderr
    assert files_in(stored.parent) == before
