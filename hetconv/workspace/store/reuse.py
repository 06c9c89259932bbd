"""Lets one thread's transactions share connections for a moment.

A new connection reads the whole schema, which takes longer than most queries, and an edit has dozens.
"""

import sqlite3
from collections.abc import Callable, Hashable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from typing import Any


class Connection(sqlite3.Connection):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        #: Whether it has the views of `blind.py`.
        self.is_blind = False


class _Reusable(Connection):
    """Knows its cursors, since one that is left half read would keep the next transaction in the past."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._cursors: list[sqlite3.Cursor] = []

    def cursor(self, *arguments: Any) -> Any:
        self._cursors.append(cursor := super().cursor(*arguments))
        return cursor

    def execute(self, query: str, values: Any = (), /) -> Any:
        return self.cursor().execute(query, values)

    def end_transaction(self) -> None:
        while self._cursors:
            self._cursors.pop().close()
        self.rollback()


_idle: ContextVar[dict[Hashable, list[_Reusable]] | None] = ContextVar("idle", default=None)


@contextmanager
def reusing_connections() -> Iterator[None]:
    """Each transaction still has its own view. No project may be moved or deleted inside the block."""
    idle: dict[Hashable, list[_Reusable]] = {}
    token = _idle.set(idle)
    try:
        yield
    finally:
        _idle.reset(token)
        for connections in idle.values():
            for db in connections:
                db.close()
        idle.clear()


@contextmanager
def connection(purpose: Hashable, connect: Callable[[type[Connection]], Connection]) -> Iterator[Connection]:
    """One that has served the same purpose, or else a new one of the class that `connect` is given.

    One without a purpose is never kept.
    """
    if (idle := _idle.get()) is None or purpose is None:
        with closing(connect(Connection)) as own:
            yield own
        return
    db = idle[purpose].pop() if idle.get(purpose) else connect(_Reusable)
    assert isinstance(db, _Reusable)
    try:
        yield db
        db.end_transaction()
    except BaseException:
        db.close()
        raise
    idle.setdefault(purpose, []).append(db)
