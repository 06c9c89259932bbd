import sqlite3
from contextlib import closing

import pytest

from hetconv.errors import HetconvError
from hetconv.formats.files.source import MemoryFile
from hetconv.workspace import jobs
from hetconv.workspace.store.folder import ProjectFolder
from hetconv.workspace.store.project import Project, insert
from hetconv.workspace.store.restoring import read_backup, restore
from tests.faults.support import assert_whole, command, contents, files_in
from tests.fixtures import format_1_file
from tests.workspace.support import edit


def test_a_backup_comes_back_with_its_latest_saves_and_without_its_jobs(project, tmp_path):
    # An open connection keeps the saves in the log.
    with project.reading():
        edit(project, 1)
        with project.writing() as db:
            insert(db, "jobs", kind="reconvert", settings="{}", author="", state="queued", queued_at=0)
        backup = read_backup(project.path)
    with project.writing() as db:
        db.execute("DELETE FROM jobs WHERE state = 'queued'")
    restored = restore(backup, tmp_path / "again.hetconv")
    assert_whole(restored)
    assert contents(restored) == contents(project)
    assert jobs.list_jobs(restored)[0].state == "interrupted"


def test_the_command_leaves_an_old_backup_as_it_is_and_replaces_no_project(tmp_path):
    backup, new = format_1_file("project.hetconv", tmp_path), tmp_path / "new.hetconv"
    before = backup.read_bytes()
    assert command("project", "restore", new, backup)[:2] == (0, f"{new}\n")
    assert backup.read_bytes() == before
    assert contents(Project.open(new)) == contents(Project.open(backup))
    edit(Project.open(new), 1, "Zed")
    files = files_in(tmp_path)
    status, _, messages = command("project", "restore", new, backup)
    assert status == 1 and "already a project" in messages
    assert files_in(tmp_path) == files


def altered(statement):
    def alter(path):
        with closing(sqlite3.connect(path, isolation_level=None)) as db:
            db.execute(statement)
        return path.read_bytes()

    return alter


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda _: b"", "not a hetconv project"),
        (lambda _: b"(S (N a))\n" * 100, "not a hetconv project"),
        (lambda path: path.read_bytes()[:-100], "damaged or cut short"),
        (lambda path: path.read_bytes()[:50_000], "damaged or cut short"),
        (altered("DROP TABLE verdicts"), "damaged or cut short"),
        (altered("PRAGMA user_version = 1"), "damaged or cut short"),
        (altered("PRAGMA application_id = 7"), "not a hetconv project"),
        (altered("PRAGMA user_version = 99"), "a newer hetconv"),
    ],
)
def test_a_bad_file_is_refused_by_its_name_and_leaves_nothing(project, tmp_path, spoil, message):
    folder = ProjectFolder(tmp_path / "projects")
    with pytest.raises(HetconvError, match=f"^mine.hetconv: .*{message}"):
        restore(MemoryFile("mine.hetconv", spoil(project.path)), folder.new_path("Back"))
    assert list(folder.path.iterdir()) == []
    project.path.unlink()


def test_the_name_that_is_offered_is_free_and_plain(tmp_path):
    folder = ProjectFolder(tmp_path)
    folder.create("news")
    names = ["News.hetconv", "other 2026-01-02.hetconv", "<b>.hetconv", "x" * 99]
    assert [*map(folder.name_for, names)] == ["News (2)", "other 2026-01-02", "Restored", "x" * 44]
