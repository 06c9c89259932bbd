"""Keeps sentences' vectors on disk, so that no sentence is encoded twice. No fault of it stops work."""

import logging
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

#: About 2 GB. The oldest go first.
_MAX_SENTENCES = 100_000

_log = logging.getLogger(__name__)


def path() -> Path:
    return platformdirs.user_cache_path("hetconv", appauthor=False) / "vectors.sqlite"


def look_up(keys: Sequence[bytes]) -> dict[bytes, bytes]:
    found: dict[bytes, bytes] = {}
    try:
        with _opened() as db:
            for key in keys:
                found.update(db.execute("SELECT key, content FROM vectors WHERE key = ?", (key,)))
    except (sqlite3.Error, OSError, RuntimeError) as error:
        _log.debug("The cache of vectors was not read: %r", error)
    return found


def keep(vectors: Mapping[bytes, bytes]) -> None:
    try:
        with _opened() as db:
            db.executemany("INSERT OR REPLACE INTO vectors VALUES (?, ?)", vectors.items())
            db.execute(
                "DELETE FROM vectors WHERE rowid <= (SELECT max(rowid) FROM vectors) - ?", (_MAX_SENTENCES,)
            )
    except (sqlite3.Error, OSError, RuntimeError) as error:
        _log.debug("The cache of vectors was not written: %r", error)


@contextmanager
def _opened() -> Iterator[sqlite3.Connection]:
    path().parent.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(path())) as db, db:
        db.execute("CREATE TABLE IF NOT EXISTS vectors (key BLOB UNIQUE, content BLOB)")
        yield db
