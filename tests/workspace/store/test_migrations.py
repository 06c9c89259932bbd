import sqlite3
from contextlib import closing

import pytest

from hetconv.workspace.overview import overview
from hetconv.workspace.runs.learning import is_learning
from hetconv.workspace.store import migrations
from hetconv.workspace.store.project import Project
from tests.fixtures import format_1_file


def contents(path):
    """The version, the statements that made the file, and each table's rows."""
    with closing(sqlite3.connect(path)) as db:
        tables = [name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        rows = {name: db.execute(f"SELECT * FROM {name}").fetchall() for name in tables}
        made_by = set(db.execute("SELECT sql FROM sqlite_master"))
        return db.execute("PRAGMA user_version").fetchone()[0], made_by, rows


def test_an_old_project_keeps_every_row_and_gets_the_tables_of_a_new_one(tmp_path, empty):
    path = format_1_file("project.hetconv", tmp_path)
    old_version, _, old_rows = contents(path)
    Project.open(path)
    version, made_by, rows = contents(path)
    assert (old_version, version, made_by) == (1, migrations.VERSION, contents(empty.path)[1])
    assert old_rows["revisions"]
    for table, old in old_rows.items():
        assert [row[: len(before)] for before, row in zip(old, rows[table], strict=True)] == old


def test_only_a_new_project_learns_by_itself(tmp_path, empty):
    assert is_learning(empty)
    assert not is_learning(Project.open(format_1_file("project.hetconv", tmp_path)))


def test_a_migration_that_fails_at_its_end_changes_nothing(tmp_path, monkeypatch):
    path = format_1_file("project.hetconv", tmp_path)
    before = contents(path)
    monkeypatch.setattr(migrations, "STEPS", (*migrations.STEPS, ("DROP TABLE absent",)))
    with pytest.raises(sqlite3.OperationalError, match="absent"):
        Project.open(path)
    assert contents(path) == before


@pytest.mark.parametrize("is_newer", [False, True])
def test_an_old_project_tells_by_its_times_whether_its_target_is_newer_than_its_model(tmp_path, is_newer):
    path = format_1_file("project.hetconv", tmp_path)
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        db.execute(
            "UPDATE files SET imported_at = imported_at + 1e6 WHERE role = 'target' AND ?", (is_newer,)
        )
    assert overview(Project.open(path)).is_target_newer == is_newer
