"""What each export held, so that an import can tell a correction from a tree that is merely old.

A record is a run and one bit for each revision. The exported file itself carries no mark.
"""

import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from hetconv.workspace.review.status import next_revision
from hetconv.workspace.store.project import Database, Project, ProjectError, single


@dataclass(frozen=True)
class Export:
    """It held the trees of `run`, but for the sentences of which it held a revision."""

    run: int
    #: The project's last revision at that time.
    last_revision: int
    #: Bit n is set if it held revision n. None if that is not known: any revision may have been held.
    held: bytes | None

    def may_hold(self, revision: int) -> bool:
        if revision > self.last_revision:
            return False
        return self.held is None or bool(self.held[revision // 8] >> revision % 8 & 1)


def snapshot(db: Database, revisions: Iterable[int]) -> Export:
    """The record of an export of these revisions, made in this transaction."""
    last = next_revision(db) - 1
    bits = bytearray(last // 8 + 1)
    for revision in revisions:
        bits[revision // 8] |= 1 << revision % 8
    return Export(single(db, "SELECT coalesce(run, 0) FROM project"), last, bytes(bits))


def record_export(project: Project, export: Export) -> None:
    """A project that is read-only or on a full disk is still exported, without a record."""
    with suppress(ProjectError), project.writing() as db:
        db.execute(
            "INSERT OR REPLACE INTO exports (run, last_revision, held) VALUES (?, ?, ?)",
            (export.run, export.last_revision, zlib.compress(export.held or b"")),
        )


def recorded_exports(db: Database) -> list[Export]:
    """The earliest first."""
    rows = db.execute("SELECT run, last_revision, held FROM exports ORDER BY id")
    return [Export(run, last, held and zlib.decompress(held)) for run, last, held in rows]


def unrecorded_exports(db: Database) -> list[Export]:
    """For each run that has no record, whatever an export of it could have held."""
    runs = "SELECT id FROM runs WHERE finished_at IS NOT NULL AND id NOT IN (SELECT run FROM exports)"
    return [Export(run, next_revision(db) - 1, None) for (run,) in db.execute(f"{runs} ORDER BY id")]
