"""Stands in for a project of an old format that cannot be upgraded, as on a full or read-only disk."""

import secrets
import sqlite3
import threading
from collections.abc import Hashable, Iterator
from contextlib import closing, contextmanager

from hetconv.workspace.store import migrations

_lock = threading.Lock()
#: The address of the latest copy, and the connection that keeps it alive. One only, as it is all in memory.
_kept: dict[Hashable, tuple[str, sqlite3.Connection]] = {}


@contextmanager
def upgraded_copy(old: sqlite3.Connection, stamp: Hashable) -> Iterator[sqlite3.Connection]:
    """The project in today's format, to read. It is copied again only when `stamp` changes."""
    with _lock:
        if stamp not in _kept:
            while _kept:
                _kept.popitem()[1][1].close()
            _kept[stamp] = _copy(old)
        db = _connect(_kept[stamp][0])
    with closing(db):
        yield db


def _copy(old: sqlite3.Connection) -> tuple[str, sqlite3.Connection]:
    address = f"file:{secrets.token_hex(8)}?mode=memory&cache=shared"
    copy = _connect(address)
    old.backup(copy)
    migrations.migrate(copy)
    return address, copy


def _connect(address: str) -> sqlite3.Connection:
    db = sqlite3.connect(address, isolation_level=None, check_same_thread=False, uri=True)
    db.row_factory = sqlite3.Row
    db.execute("PRAGMA temp_store = MEMORY")
    return db
