"""The project file: creating, opening, transactions and backups."""

from __future__ import annotations

import os
import sqlite3
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from hetconv.formats.files.output import draft_beside, move_file
from hetconv.workspace.store import blind, faults, migrations, reuse, schema
from hetconv.workspace.store.faults import (
    DamagedProject,
    DiskFull,
    ProjectError as ProjectError,
    ReadOnly,
    Unwritable,
)
from hetconv.workspace.store.upgraded_copy import upgraded_copy

SUFFIX = ".hetconv"

Database = sqlite3.Connection

#: A save waits this long for another writer, such as the import of a very large source.
_WAIT_SECONDS = 120
_SETTINGS = ("synchronous = FULL", "fullfsync = ON", "foreign_keys = ON")
#: No mode creates the file, so that a tab on a deleted project does not make an empty one.
_READ_WRITE = "mode=rw"
#: Does not fold the log into the file when it closes.
_READ_ONLY = "mode=ro"
#: Keeps the log's index in memory, where it is otherwise a file of 32 KB.
_WITHOUT_ROOM = "mode=ro&readonly_shm=1"
#: Makes no log and no index. Beside a read-only file they would stay, and be read-only themselves.
_UNTOUCHED = "mode=ro&immutable=1"

#: The files that this process has examined, each with the inode that it had.
_sound: dict[Path, int] = {}
_damaged: set[Path] = set()


@dataclass(frozen=True)
class Project:
    """A handle that holds nothing open, so any thread may use it and nobody need close it.

    Each transaction has its own connection, but see `reuse.py`. The last one to close folds SQLite's log
    into the file, which is why a plain copy of an idle project is complete.
    """

    path: Path
    #: If set, reading hides what this person may not see yet: see `blind.py`. Writing sees everything.
    viewer: str | None = None

    @property
    def whole(self) -> Project:
        """The handle that hides nothing. Caches of what is the same for everyone are keyed by it."""
        return Project(self.path)

    def seen_by(self, viewer: str) -> Project:
        """The handle for a person who must not see blind versions."""
        return Project(self.path, viewer)

    @property
    def name(self) -> str:
        return name_of(self.path)

    @staticmethod
    def open(path: str | os.PathLike[str]) -> Project:
        """Raises ProjectError, and changes no byte, if the file is damaged, too new or no project.

        An old format is upgraded now, or else by the first change that can be saved.
        """
        project = Project(Path(path).resolve())
        project.examine()
        with project._view() as db:
            is_old = _is_old(db)
        if is_old:
            with suppress(Unwritable), project.writing():
                pass
        return project

    @staticmethod
    def create(path: str | os.PathLike[str]) -> Project:
        with Project.drafting(path):
            return Project(Path(path).resolve())

    @staticmethod
    @contextmanager
    def drafting(path: str | os.PathLike[str]) -> Iterator[Project]:
        """An empty project to fill, which appears at `path` only when the block ends well."""
        final = Path(path).resolve()
        try:
            with _new_file(final) as draft:
                project = Project(draft)
                with project._connection() as db:
                    # Without a log until it is whole, since a log would not move with it.
                    db.executescript(
                        f"BEGIN; {schema.TABLES}"
                        f"PRAGMA application_id = {schema.APPLICATION_ID}; PRAGMA user_version = 1;"
                    )
                    migrations.migrate(db)
                    db.execute("UPDATE project SET learns = 1")
                    db.execute("COMMIT")
                yield project
                with project._connection() as db:
                    db.execute("PRAGMA journal_mode = WAL")
        except FileExistsError:
            raise ProjectError(f"{final.name}: there is already a project of this name") from None
        except DiskFull:
            raise DiskFull(f"{path}: cannot create the project: the disk is full or failing") from None
        except OSError as error:
            raise ProjectError(f"{path}: cannot create the project: {error.strerror}") from None

    @contextmanager
    def reading(self) -> Iterator[Database]:
        """One consistent view, also on a full disk. It neither waits for writers nor holds them up."""
        with self._view() as db:
            if _is_old(db):
                file = self.path.stat()
                stamp = self.path, file.st_ino, file.st_mtime_ns, _log_size(self.path)
                with upgraded_copy(db, stamp) as copy:
                    yield copy
            else:
                if self.viewer is not None and not db.is_blind and single(db, "SELECT 1 FROM twice"):
                    blind.hide_from(db, self.viewer)
                    db.executescript("BEGIN")  # This commits first, so the views last.
                    db.is_blind = True
                yield db

    @contextmanager
    def writing(self) -> Iterator[Database]:
        """All of the block's changes are on the disk when it ends, or none if it raises."""
        if self.path in _damaged:
            self.examine()
        if self._is_read_only:
            raise ReadOnly(self.path.name)
        with self._transaction("BEGIN IMMEDIATE", _READ_WRITE) as db:
            if _is_old(db):
                migrations.migrate(db)
            yield db
            db.execute("COMMIT")

    def back_up(self, destination: str | os.PathLike[str]) -> None:
        """Write a complete copy to a new file, even while others are saving."""
        path = Path(destination)
        self._check_backup()
        if not path.parent.is_dir():
            raise ProjectError(f"{path}: the folder {path.parent} does not exist")
        try:
            with _new_file(path) as draft, self._view() as db, closing(sqlite3.connect(draft)) as copy:
                self._check_pages(db)
                db.backup(copy)
        except FileExistsError:
            raise ProjectError(f"{path}: this file exists, and a backup never replaces one") from None
        except DiskFull:
            raise DiskFull(f"{path}: the disk is full or failing, so no backup was made") from None
        except OSError as error:
            raise ProjectError(f"{path}: cannot write the backup: {error.strerror}") from None

    def backup_bytes(self) -> bytes:
        """The content of a backup. It is most wanted when the disk is full, so it needs no room."""
        self._check_backup()
        try:
            with tempfile.TemporaryDirectory() as folder:
                self.back_up(path := Path(folder, f"backup{SUFFIX}"))
                return path.read_bytes()
        except (ProjectError, OSError):
            # This way takes twice the memory, and stops at 2 GB.
            with self._view() as db:
                self._check_pages(db)
                return db.serialize()

    def _check_backup(self) -> None:
        if self.viewer is not None:
            raise ProjectError("A backup has the blind versions too, so only a lead can download it.")

    def examine(self) -> None:
        """Read every page, once in each process: a save into a damaged file could spread the damage."""
        try:
            inode = self.path.stat().st_ino
        except OSError:
            raise ProjectError(f"{self.path.name}: {faults.NO_SUCH_PROJECT}") from None
        if _sound.get(self.path) == inode:
            return
        try:
            with self._view(_READ_ONLY if _log_size(self.path) else _READ_WRITE) as db:
                self._check_pages(db)
                # SQLite reads the missing end of a page as zeros.
                if self.path.stat().st_size % single(db, "PRAGMA page_size") and not _log_size(self.path):
                    raise DamagedProject(self.path.name)
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            # The header or the list of tables makes no sense.
            raise DamagedProject(self.path.name) from error
        _sound[self.path] = inode
        _damaged.discard(self.path)

    def _check_pages(self, db: Database) -> None:
        if single(db, "PRAGMA quick_check(1)") != "ok" or single(db, "SELECT count(*) FROM project") != 1:
            raise DamagedProject(self.path.name)

    @contextmanager
    def _view(self, mode: str = _READ_WRITE) -> Iterator[reuse.Connection]:
        """The file in the format that it has."""
        if self._is_read_only:
            mode = _READ_ONLY if _log_size(self.path) else _UNTOUCHED
        with ExitStack() as stack:
            try:
                db = stack.enter_context(self._transaction("BEGIN", mode))
            except DiskFull:
                db = stack.enter_context(self._transaction("BEGIN", _WITHOUT_ROOM))
            yield db

    @contextmanager
    def _transaction(self, begin: str, mode: str) -> Iterator[reuse.Connection]:
        try:
            with self._connection(mode, begin) as db:
                db.execute(begin)
                self._check_header(db)
                yield db
        except DamagedProject:
            _sound.pop(self.path, None)
            _damaged.add(self.path)
            raise

    @contextmanager
    def _connection(self, mode: str = _READ_WRITE, begin: str = "") -> Iterator[reuse.Connection]:
        try:
            # A reader's may get views that hide some rows, so a writer never has one of those.
            # One that was opened without room would keep the file read-only for the whole process.
            purpose = (self, begin) if mode == _READ_WRITE else None
            with reuse.connection(purpose, partial(self._connect, mode)) as db:
                yield db
        except faults.STORAGE_ERRORS as error:
            if explained := faults.explain(self.path.name, error):
                raise explained from error
            raise

    def _connect(self, mode: str, kind: type[reuse.Connection]) -> reuse.Connection:
        address = f"{self.path.as_uri().replace('file://', 'file:////', self._is_shared)}?{mode}"
        db = sqlite3.connect(address, timeout=_WAIT_SECONDS, isolation_level=None, uri=True, factory=kind)
        try:
            db.row_factory = sqlite3.Row
            for setting in _SETTINGS:
                db.execute(f"PRAGMA {setting}")
            if self.viewer is not None:
                db.execute("PRAGMA temp_store = MEMORY")  # Its views need no room on the disk.
        except BaseException:
            db.close()
            raise
        return db

    @property
    def _is_read_only(self) -> bool:
        """SQLite writes its log beside the file, so the folder counts too."""
        is_writable = os.access(self.path, os.W_OK) and os.access(self.path.parent, os.W_OK)
        return not is_writable and self.path.exists()

    @property
    def _is_shared(self) -> bool:
        """Whether the path is a Windows share, whose server SQLite wants in the path of a URI."""
        return self.path.drive.startswith("\\\\")

    def _check_header(self, db: Database) -> None:
        version = single(db, "PRAGMA user_version")
        if single(db, "PRAGMA application_id") != schema.APPLICATION_ID or version < 1:
            raise ProjectError(f"{self.path.name}: {faults.NOT_A_PROJECT}")
        if version > migrations.VERSION:
            raise ProjectError(f"{self.path.name}: a newer hetconv made this project; upgrade to open it")


def name_of(path: Path) -> str:
    """A project's name as people type it. Some of macOS's disks store accents apart from their letters."""
    return unicodedata.normalize("NFC", path.stem)


def _is_old(db: Database) -> bool:
    return bool(single(db, "PRAGMA user_version") < migrations.VERSION)


def _log_size(path: Path) -> int:
    try:
        return Path(f"{path}-wal").stat().st_size
    except OSError:
        return 0


@contextmanager
def _new_file(path: Path) -> Iterator[Path]:
    """An empty file, which takes the name `path` when the block ends. Raises FileExistsError."""
    if os.path.lexists(path):
        raise FileExistsError
    if _log_size(path):
        # SQLite would fold it into the new file.
        raise ProjectError(
            f"{path.name}-wal has the last saves of an earlier project of this name. "
            "Keep it with that project, or choose another name."
        )
    with draft_beside(path) as draft:
        draft.touch()
        yield draft
        try:
            # Unlike a move, this fails if someone else has taken the name meanwhile.
            path.hardlink_to(draft)
        except OSError:
            if os.path.lexists(path):
                raise FileExistsError from None
            move_file(draft, path)  # Some disks have no links.


def single(db: Database, query: str, *values: object) -> Any:
    """The first column of the first row, or None."""
    row = db.execute(query, values).fetchone()
    return None if row is None else row[0]


def insert(db: Database, table: str, **values: object) -> int:
    """Add a row, and give its id."""
    query = f"INSERT INTO {table} ({', '.join(values)}) VALUES ({', '.join('?' * len(values))})"
    return db.execute(query, tuple(values.values())).lastrowid or 0
