import sqlite3
from contextlib import closing

import pytest

from hetconv.workspace import jobs
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.folder import ProjectFolder
from hetconv.workspace.store.project import Project, ProjectError
from tests.workspace.support import edit


@pytest.mark.parametrize(
    "name", ["", " ", "..", "../out", "a/b", "a\\b", "C:x", ".hidden", "a\0", "NUL", "com1.txt", "x" * 300]
)
def test_a_name_that_is_no_plain_file_name_is_refused(tmp_path, name):
    with pytest.raises(ProjectError):
        ProjectFolder(tmp_path / "projects").create(name)
    assert not list(tmp_path.iterdir())


def test_only_projects_in_the_folder_can_be_reached(tmp_path, empty):
    folder = ProjectFolder(tmp_path / "projects")
    assert folder.names() == []
    for name in ("हिन्दी v1.2", "b", "A"):
        assert folder.create(name).name == name
    (folder.path / "link.hetconv").symlink_to(empty.path)
    assert folder.names() == ["A", "b", "हिन्दी v1.2"]
    for name in ("../empty", str(tmp_path / "empty"), "link"):
        for action in (folder.open, folder.delete, folder.create):
            with pytest.raises(ProjectError):
                action(name)
    with pytest.raises(ProjectError, match="already"):
        folder.create("a")


def test_a_deleted_project_can_be_recovered_and_a_stale_tab_does_not_revive_it(project):
    folder = ProjectFolder(project.path.parent)
    with project.reading():  # With a reader, the save is still in SQLite's log.
        saved = edit(project, 1)
        moved = folder.delete(project.name)
    with pytest.raises(ProjectError):
        edit(project, 2)
    assert folder.names() == []
    assert version_of(Project.open(moved), 1, "Ada").tree == saved.tree


def test_the_sample_is_converted_only_once(converted_sample):
    again = ProjectFolder(converted_sample.path.parent).open_sample()
    assert [job.state for job in jobs.list_jobs(again)] == ["done"]


@pytest.mark.parametrize(
    ("fault", "message"),
    [("newer", "newer hetconv"), ("foreign", "not a hetconv"), ("text", "not a hetconv"), ("cut", "damaged")],
)
def test_an_unusable_file_is_refused_untouched(converted_sample, tmp_path, fault, message):
    path, whole = tmp_path / "bad.hetconv", converted_sample.path.read_bytes()
    path.write_bytes({"text": b"(S (NN word))" * 50, "cut": whole[: len(whole) // 2]}.get(fault, whole))
    if pragma := {"newer": "user_version = 99", "foreign": "application_id = 1"}.get(fault):
        with closing(sqlite3.connect(path)) as db:
            db.execute(f"PRAGMA {pragma}")
    before = path.read_bytes()
    with pytest.raises(ProjectError, match=message):
        Project.open(path)
    assert path.read_bytes() == before


def test_a_backup_holds_the_latest_save_and_replaces_nothing(project, tmp_path):
    with project.reading():
        saved = edit(project, 1)
        project.back_up(tmp_path / "backup.hetconv")
    assert version_of(Project.open(tmp_path / "backup.hetconv"), 1, "Ada") == saved
    with pytest.raises(ProjectError, match="exists"):
        project.back_up(project.path)
