"""Accepts the least doubtful trees unseen, in one step that can be undone."""

import time
from dataclasses import dataclass, replace

from hetconv.errors import HetconvError
from hetconv.workspace.review.queue import QueueRow
from hetconv.workspace.review.status import BULK_FIX, Status, annotator_name, next_revision
from hetconv.workspace.review.verdicts import apply_revisions
from hetconv.workspace.store.project import Project, insert, single

# Sentences that nobody has a version of. One whose undone work could still be redone is left out too.
# f is the tree's bulk fix, if it has one.
_CANDIDATES = f"""
    FROM conversions c CROSS JOIN sentences s ON s.id = c.sentence
    LEFT JOIN verdicts w ON w.sentence = c.sentence LEFT JOIN revisions f ON f.id = w.revision
    WHERE c.run = :run AND c.doubt < :threshold AND s.number IS NOT NULL AND NOT EXISTS (
        SELECT 1 FROM versions v JOIN revisions r ON r.id = v.revision
        WHERE v.sentence = c.sentence AND v.annotator != '{BULK_FIX}'
            AND (v.status != 'unreviewed' OR r.redo_to IS NOT NULL))"""


@dataclass(frozen=True)
class BulkPreview:
    run: int | None
    threshold: float
    sentences: int
    #: The most doubtful of them.
    examples: tuple[QueueRow, ...]


@dataclass(frozen=True)
class Batch:
    id: int
    annotator: str
    threshold: float
    sentences: int
    made_at: float
    undone: bool


def preview(project: Project, threshold: float, examples: int = 10) -> BulkPreview:
    """The unreviewed sentences whose doubt is below the threshold."""
    with project.reading() as db:
        run = single(db, "SELECT run FROM project")
        values = {"run": run, "threshold": threshold, "limit": examples}
        count = db.execute(f"SELECT count(*) {_CANDIDATES}", values).fetchone()[0]
        columns = "number, sent_id, text, length, doubt, agreement, coalesce(w.status, 'unreviewed')"
        rows = db.execute(f"SELECT {columns} {_CANDIDATES} ORDER BY doubt DESC LIMIT :limit", values)
        shown = tuple(QueueRow._make((*row, Status(status), "", "", False)) for *row, status in rows)
    return BulkPreview(run, threshold, count, shown)


def accept(project: Project, previewed: BulkPreview, annotator: str) -> Batch:
    """Accept what was previewed, but for any sentence that someone has worked on since."""
    name, threshold, now = annotator_name(annotator), previewed.threshold, time.time()
    with project.writing() as db:
        if single(db, "SELECT run FROM project") != previewed.run:
            raise HetconvError("The trees were converted again since the preview. Look at it once more.")
        batch = insert(db, "batches", annotator=name, threshold=threshold, sentences=0, made_at=now)
        first = next_revision(db)
        count = db.execute(
            f"""INSERT INTO revisions
                (sentence, annotator, author, action, made_at, undo_to, batch, status, labels, tree)
            SELECT s.id, :name, :name, 'Accepted in bulk, unseen', :now, 0, :batch, 'unseen',
                coalesce(f.labels, c.labels), coalesce(f.tree, c.tree)
            {_CANDIDATES} ORDER BY +s.id""",
            {"run": previewed.run, "threshold": threshold, "name": name, "now": now, "batch": batch},
        ).rowcount
        if not count:
            raise HetconvError("No unreviewed tree is below this threshold.")
        apply_revisions(db, first)
        db.execute("UPDATE batches SET sentences = ? WHERE id = ?", (count, batch))
    return Batch(batch, name, threshold, count, now, undone=False)


def undo(project: Project, batch: int, author: str) -> int:
    """Make the batch's trees unreviewed again, but for those worked on since. Returns how many."""
    with project.writing() as db:
        first = next_revision(db)
        count = db.execute(
            """INSERT INTO revisions (sentence, annotator, author, action, made_at, status)
            SELECT v.sentence, v.annotator, ?, 'Undid the bulk accept', ?, 'unreviewed'
            FROM versions v JOIN revisions r ON r.id = v.revision
            WHERE v.status = 'unseen' AND r.batch = ?""",
            (annotator_name(author), time.time(), batch),
        ).rowcount
        apply_revisions(db, first)
        db.execute("UPDATE batches SET undone = 1 WHERE id = ?", (batch,))
    return count


def list_batches(project: Project) -> list[Batch]:
    """The latest first."""
    with project.reading() as db:
        rows = db.execute("SELECT * FROM batches ORDER BY id DESC")
        return [replace(Batch(*row), undone=bool(row["undone"])) for row in rows]
