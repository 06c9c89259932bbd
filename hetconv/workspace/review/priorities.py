"""A tree's priority in the queue: the changes that a minute spent on it is expected to make.

It is worked out when a run is stored, at the pace that the team has then, and indexed. So the order never
shifts under an annotator, except with a new run.
"""

from hetconv.workspace.review.expected_changes import expected_changes
from hetconv.workspace.review.pace import Pace
from hetconv.workspace.store.packing import unpack_marks
from hetconv.workspace.store.project import Database, Project, single


def define_priorities(db: Database, pace: Pace) -> None:
    """Give SQL `expected_changes(length, doubt, marks)`, and `priority` with the same arguments."""

    def changes(length: int, doubt: float, marks: str | None) -> float:
        return expected_changes(length, doubt, unpack_marks(marks))

    def priority(length: int, doubt: float, marks: str | None) -> float:
        return pace.changes_per_minute(length, changes(length, doubt, marks))

    db.create_function("expected_changes", 3, changes, deterministic=True)
    db.create_function("priority", 3, priority, deterministic=True)


def is_flat_start(project: Project) -> bool:
    """Flat trees all need much, and are ordered by what they would teach. Their doubt is their priority."""
    query = "SELECT expected_changes IS NULL FROM project JOIN conversions USING (run) LIMIT 1"
    with project.reading() as db:
        return bool(single(db, query))
