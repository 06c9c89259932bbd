"""A damaged or newer project is refused, and none of its bytes changes."""

import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from hetconv.cli.main import main
from hetconv.workspace.store.project import Project, ProjectError
from tests.faults.support import files_in, moments
from tests.workspace.support import edit

PAGE = 4096


def overwrite(path, page, content=bytes(PAGE)):
    with path.open("r+b") as file:
        file.seek(page * PAGE)
        file.write(content)


def table_pages(path):
    """The first page of each table and index, counted from 0."""
    with closing(sqlite3.connect(path)) as db:
        return [page - 1 for (page,) in db.execute("SELECT rootpage FROM sqlite_schema WHERE rootpage")]


def make_newer(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")


FAULTS = {
    "empty": (lambda path: path.write_bytes(b""), "not a hetconv project"),
    "text": (lambda path: path.write_bytes(b"(S (NN word))\n" * 500), "not a hetconv project"),
    "half": (lambda path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]), "damaged"),
    "last byte": (lambda path: path.write_bytes(path.read_bytes()[:-1]), "damaged"),
    "first page": (lambda path: overwrite(path, 0), "damaged"),
    "last table": (lambda path: overwrite(path, table_pages(path)[-1]), "damaged"),
    "list of tables": (
        lambda path: path.write_bytes(path.read_bytes().replace(b"TABLE batches", b"T\xff\xfeLE batches")),
        "damaged",
    ),
    "newer": (make_newer, "a newer hetconv made this project"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_every_command_refuses_it(fault, converted_sample, sample, tmp_path, capsys):
    path = shutil.copy(converted_sample.path, tmp_path / "bad.hetconv")
    spoil, message = FAULTS[fault]
    spoil(path)
    before = files_in(tmp_path)
    for action, *rest in (
        ("status",),
        ("convert",),
        ("import", "--replace", "--target", sample.folder / "target.mrg"),
        ("export", "-o", tmp_path / "out.mrg"),
        ("backup", tmp_path / "backup.hetconv"),
    ):
        assert main(["project", action, str(path), *map(str, rest)]) == 1
        said = capsys.readouterr().err
        assert said.startswith("bad.hetconv: ") and message in said
    assert main(["ui", str(path), "--no-browser"]) == 1
    assert files_in(tmp_path) == before


def test_any_table_that_is_overwritten_is_noticed(converted_sample, tmp_path):
    whole = shutil.copy(converted_sample.path, tmp_path / "whole.hetconv")
    pages = table_pages(whole)
    for number, moment in enumerate(moments(20)):
        path = shutil.copy(whole, tmp_path / "bad.hetconv")
        overwrite(path, pages[int(moment * len(pages))], random.Random(number).randbytes(PAGE))
        before = path.read_bytes()
        with pytest.raises(ProjectError, match="damaged"):
            Project.open(path)
        assert path.read_bytes() == before


@pytest.mark.parametrize("fault", ["newer", "damaged"])
def test_the_log_of_a_crash_is_not_folded_into_it(fault, project, tmp_path):
    path, page = tmp_path / "bad.hetconv", table_pages(project.path)[-1]
    # A reader keeps the log from being folded in, so this copy is what a crash would leave.
    with project.reading():
        edit(project, 1)
        if fault == "newer":
            make_newer(project.path)
        for ending in ("", "-wal"):
            shutil.copy(f"{project.path}{ending}", f"{path}{ending}")
    if fault == "damaged":
        overwrite(path, page)
    before = path.read_bytes(), Path(f"{path}-wal").read_bytes()
    with pytest.raises(ProjectError, match=fault):
        Project.open(path)
    assert (path.read_bytes(), Path(f"{path}-wal").read_bytes()) == before

    # Nor into another project that takes its name.
    path.unlink()
    with pytest.raises(ProjectError, match="last saves of an earlier project"):
        Project.create(path)
    project.path.unlink()


def test_damage_that_shows_later_stops_all_saves_until_the_file_is_restored(project):
    whole = project.path.read_bytes()
    overwrite(project.path, table_pages(project.path)[-1])
    damaged = project.path.read_bytes()
    for step in (project.backup_bytes, lambda: edit(project, 1), lambda: Project.open(project.path)):
        with pytest.raises(ProjectError, match="damaged"):
            step()
    assert project.path.read_bytes() == damaged
    project.path.write_bytes(whole)
    assert edit(project, 1).status == "edited"
