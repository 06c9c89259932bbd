"""Which sentence each tab has open, so that nobody else is served it.

A hold lapses unless its tab's server renews it, which frees the sentences of closed tabs and killed servers
alike. Holds are in a small file of their own, which all servers of a folder share: they must not wait for
an import or for the disk, nor get into a backup. If that file fails, work goes on without.
"""

import secrets
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from hetconv.workspace.store.project import Project

FILE_NAME = ".open-sentences"
#: A hold outlasts a reload by this much.
LEASE_SECONDS = 15.0
_RENEWAL_SECONDS = 4.0
#: A tab that is left open for longer, without a key or a click in Review, lets go.
_IDLE_SECONDS = 30 * 60
_WAIT_SECONDS = 5
_TABLE = """CREATE TABLE IF NOT EXISTS holds (
    tab TEXT PRIMARY KEY, project TEXT NOT NULL, sentence INTEGER NOT NULL, annotator TEXT NOT NULL,
    renewed_at REAL NOT NULL)"""
#: A clock that was set back must not make holds last.
_IS_LIVE = "abs(renewed_at - :now) < :lease"

#: The people who have each sentence open, by its key. The latest hold comes last.
Held = dict[int, list[str]]


def held_sentences(project: Project) -> Held:
    if not _file(project).exists():
        return {}
    with _holds(project, "BEGIN") as db:
        return _read(db, project)


class Hold:
    """One tab's hold, which is on one sentence at a time."""

    def __init__(self) -> None:
        self._tab = secrets.token_hex(8)
        self._lock = threading.Lock()
        self._held: tuple[Project, int, str] | None = None
        self._used_at = time.monotonic()
        self._keeper: threading.Thread | None = None

    def take(self, project: Project, annotator: str, choose: Callable[[Held], int | None]) -> None:
        """Move to the key that `choose` gives, if any. Nobody else chooses meanwhile, in any process."""
        with self._lock, _holds(project, "BEGIN IMMEDIATE") as db:
            if (key := choose(_read(db, project))) is not None:
                self._held = project, key, annotator
                self._write(db, *self._held)

    def keep(self, is_open: Callable[[], bool]) -> None:
        """Call it whenever the tab is used. The hold is renewed until the tab closes or is left idle."""
        self._used_at = time.monotonic()
        if self._keeper is None or not self._keeper.is_alive():
            self._keeper = threading.Thread(target=self._renew, args=(is_open,), daemon=True)
            self._keeper.start()

    def _renew(self, is_open: Callable[[], bool]) -> None:
        while is_open() and time.monotonic() - self._used_at < _IDLE_SECONDS:
            with self._lock:
                if self._held and self._held[0].path.exists():
                    with _holds(self._held[0], "BEGIN IMMEDIATE") as db:
                        self._write(db, *self._held)
            time.sleep(_RENEWAL_SECONDS)

    def _write(self, db: sqlite3.Connection | None, project: Project, key: int, annotator: str) -> None:
        if db is not None:
            with suppress(sqlite3.Error):
                db.execute(f"DELETE FROM holds WHERE NOT {_IS_LIVE}", _now())
                row = self._tab, project.name, key, annotator, time.time()
                db.execute("INSERT OR REPLACE INTO holds VALUES (?, ?, ?, ?, ?)", row)
                db.execute("COMMIT")


def _file(project: Project) -> Path:
    return project.path.with_name(FILE_NAME)


def _now() -> dict[str, object]:
    return {"now": time.time(), "lease": LEASE_SECONDS}


def _read(db: sqlite3.Connection | None, project: Project) -> Held:
    held: Held = {}
    if db is not None:
        query = f"SELECT sentence, annotator FROM holds WHERE project = :project AND {_IS_LIVE}"
        with suppress(sqlite3.Error):
            for key, name in db.execute(f"{query} ORDER BY renewed_at", _now() | {"project": project.name}):
                held.setdefault(key, []).append(name)
    return held


@contextmanager
def _holds(project: Project, begin: str) -> Iterator[sqlite3.Connection | None]:
    """A transaction, or None if the file cannot be used, as in a folder that is read-only."""
    db = None
    try:
        db = sqlite3.connect(_file(project), timeout=_WAIT_SECONDS, isolation_level=None)
        db.executescript(f"PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY; {_TABLE}; {begin}")
    except sqlite3.Error as error:
        if db is not None:
            db.close()
        if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            with suppress(OSError):
                _file(project).unlink()
        db = None
    if db is None:
        yield None
    else:
        with closing(db):
            yield db
