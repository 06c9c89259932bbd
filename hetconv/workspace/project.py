"""The project file: creating, opening, transactions and backups."""

from __future__ import annotations

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hetconv.errors import HetconvError
from hetconv.workspace import migrations, schema

SUFFIX = ".hetconv"

Database = sqlite3.Connection

#: A save waits this long for another writer, such as the import of a very large source.
_WAIT_SECONDS = 120
_FAULTS = {
    sqlite3.SQLITE_NOTADB: "this is not a hetconv project",
    sqlite3.SQLITE_CORRUPT: "the project file is damaged; go back to a backup",
    sqlite3.SQLITE_CANTOPEN: "there is no such project, or it cannot be opened",
    sqlite3.SQLITE_FULL: "the disk is full, so the last change was not saved",
    sqlite3.SQLITE_IOERR: "the disk failed or is full, so the last change was not saved",
    sqlite3.SQLITE_READONLY: "the project file or its folder is read-only",
    sqlite3.SQLITE_BUSY: "another program keeps the project locked; try again",
    sqlite3.SQLITE_TOOBIG: "a file is too large to store; import it in parts",
}


class ProjectError(HetconvError):
    """A project cannot be opened or written."""


@dataclass(frozen=True)
class Project:
    """A handle that holds nothing open, so any thread may use it and nobody need close it.

    Each transaction has its own connection. The last one to close folds SQLite's log into the file,
    which is why a plain copy of an idle project is complete.
    """

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    @staticmethod
    def open(path: str | os.PathLike[str]) -> Project:
        project = Project(Path(path).resolve())
        with project.reading() as db:
            db.execute("SELECT run FROM project")
            is_old = single(db, "PRAGMA user_version") < migrations.VERSION
        if is_old:
            with project.writing() as db:
                migrations.migrate(db)
        return project

    @staticmethod
    def create(path: str | os.PathLike[str]) -> Project:
        project = Project(Path(path).resolve())
        try:
            project.path.touch(exist_ok=False)
        except FileExistsError:
            raise ProjectError(f"{project.path.name}: there is already a project of this name") from None
        except OSError as error:
            raise ProjectError(f"{path}: cannot create the project: {error.strerror}") from None
        try:
            with project._connection() as db:
                db.executescript(
                    f"PRAGMA journal_mode = WAL; BEGIN; {schema.TABLES}"
                    f"PRAGMA application_id = {schema.APPLICATION_ID}; PRAGMA user_version = 1;"
                )
                migrations.migrate(db)
                db.execute("COMMIT")
        except BaseException:
            project.path.unlink()
            raise
        return project

    @contextmanager
    def reading(self) -> Iterator[Database]:
        """One consistent view. It neither waits for writers nor holds them up."""
        with self._connection() as db:
            db.execute("BEGIN")
            self._check(db)
            yield db

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """All of the block's changes are on the disk when it ends, or none if it raises."""
        with self._connection() as db:
            db.execute("BEGIN IMMEDIATE")
            self._check(db)
            yield db
            db.execute("COMMIT")

    def back_up(self, destination: str | os.PathLike[str]) -> None:
        """Write a complete copy to a new file, even while others are saving."""
        path = Path(destination)
        if path.exists():
            raise ProjectError(f"{path}: this file exists, and a backup never replaces one")
        if not path.parent.is_dir():
            raise ProjectError(f"{path}: the folder {path.parent} does not exist")
        temporary = path.with_name(f".{secrets.token_hex(4)}.tmp")
        try:
            temporary.touch()
            with self.reading() as db, closing(sqlite3.connect(temporary)) as copy:
                db.backup(copy)
                if single(copy, "PRAGMA quick_check(1)") != "ok":
                    raise ProjectError(f"{self.path.name}: {_FAULTS[sqlite3.SQLITE_CORRUPT]}")
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)

    @contextmanager
    def _connection(self) -> Iterator[Database]:
        try:
            # mode=rw, so that a tab on a deleted project does not make an empty file.
            address = f"{self.path.as_uri().replace('file://', 'file:////', self._is_shared)}?mode=rw"
            with closing(sqlite3.connect(address, _WAIT_SECONDS, isolation_level=None, uri=True)) as db:
                db.row_factory = sqlite3.Row
                for setting in ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON"):
                    db.execute(f"PRAGMA {setting}")
                yield db
        except sqlite3.DatabaseError as error:
            fault = _FAULTS.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
            if fault is None:
                raise
            raise ProjectError(f"{self.path.name}: {fault}") from error

    @property
    def _is_shared(self) -> bool:
        """Whether the path is a Windows share, whose server SQLite wants in the path of a URI."""
        return self.path.drive.startswith("\\\\")

    def _check(self, db: Database) -> None:
        if single(db, "PRAGMA application_id") != schema.APPLICATION_ID:
            raise ProjectError(f"{self.path.name}: {_FAULTS[sqlite3.SQLITE_NOTADB]}")
        if single(db, "PRAGMA user_version") > migrations.VERSION:
            raise ProjectError(f"{self.path.name}: a newer hetconv made this project; upgrade to open it")


def single(db: Database, query: str, *values: object) -> Any:
    """The first column of the first row, or None."""
    row = db.execute(query, values).fetchone()
    return None if row is None else row[0]


def insert(db: Database, table: str, **values: object) -> int:
    """Add a row, and give its id."""
    query = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({', '.join('?' * len(values))})"
    return db.execute(query, tuple(values.values())).lastrowid or 0
