"""What can go wrong with a project's file, in the user's words."""

import errno
import sqlite3
import zlib

from hetconv.errors import HetconvError

#: What reading or writing a project may raise, for `explain`.
STORAGE_ERRORS = (sqlite3.DatabaseError, zlib.error)
NOT_A_PROJECT = "this is not a hetconv project, or its start is damaged"
NO_SUCH_PROJECT = "there is no such project, or it cannot be opened"

_KEPT = "so this change was not saved. Everything saved before is safe: make room, and try again"
_NO_ROOM = {
    sqlite3.SQLITE_FULL: f"the disk is full, {_KEPT}",
    # SQLite reports a quota, or a limit to a file's size, as it does a broken disk.
    sqlite3.SQLITE_IOERR: f"the disk is full or failing, {_KEPT}",
}
_OTHERS = {
    sqlite3.SQLITE_NOTADB: NOT_A_PROJECT,
    sqlite3.SQLITE_CANTOPEN: NO_SUCH_PROJECT,
    sqlite3.SQLITE_BUSY: "another program keeps the project locked; try again",
    sqlite3.SQLITE_PROTOCOL: "another program keeps the project locked; try again",
    sqlite3.SQLITE_TOOBIG: "a file is too large to store; import it in parts",
}


class ProjectError(HetconvError):
    """A project cannot be opened or written."""


class Unwritable(ProjectError):
    """The project takes no change for now, and can still be read."""


class DiskFull(Unwritable):
    """The same call will work once there is room."""


class ReadOnly(Unwritable):
    """Its argument is the file's name."""

    def __str__(self) -> str:
        return f"{self.args[0]}: the project file or its folder is read-only, so this change was not saved"


class DamagedProject(ProjectError):
    """Its argument is the file's name."""

    def __str__(self) -> str:
        return f"{self.args[0]}: the project file is damaged, and was left as it is; go back to a backup"


def explain(name: str, error: Exception) -> ProjectError | None:
    """One of `STORAGE_ERRORS` for the user, or None if the fault is hetconv's own."""
    # The higher bits only give details.
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_CORRUPT or isinstance(error, zlib.error):
        return DamagedProject(name)
    if code == sqlite3.SQLITE_READONLY:
        return ReadOnly(name)
    if code in _NO_ROOM:
        return DiskFull(f"{name}: {_NO_ROOM[code]}")
    return ProjectError(f"{name}: {_OTHERS[code]}") if code in _OTHERS else None


def is_lack_of_room(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return isinstance(error, DiskFull)
