"""Accepts the surest trees unseen, in one step that can be undone."""

import time
from dataclasses import dataclass, replace
from typing import Any

from hetconv.convert.finish.calibration import Recalibration
from hetconv.errors import HetconvError
from hetconv.workspace.review.chances import chances
from hetconv.workspace.review.queue import NEED, QueueRow
from hetconv.workspace.review.status import BULK_FIX, Status, annotator_name, next_revision
from hetconv.workspace.review.verdicts import apply_revisions
from hetconv.workspace.rules.stored import read_rules
from hetconv.workspace.rules.violations import ERRORS, NO_ERRORS, find
from hetconv.workspace.store.project import Database, Project, insert, single

# Sentences that nobody has a version of. One whose undone work could still be redone is left out too,
# and so is one that is assigned or annotated twice: a person is to look at it.
# f is the tree's bulk fix, if it has one.
_CANDIDATES = f"""
    FROM conversions c CROSS JOIN sentences s ON s.id = c.sentence
    LEFT JOIN verdicts w ON w.sentence = c.sentence LEFT JOIN revisions f ON f.id = w.revision
    WHERE c.run = :run AND {{sure_enough}} AND s.number IS NOT NULL
    AND s.id NOT IN (SELECT sentence FROM twice) AND s.id NOT IN (SELECT sentence FROM assignments)
    AND NOT EXISTS (
        SELECT 1 FROM versions v JOIN revisions r ON r.id = v.revision
        WHERE v.sentence = c.sentence AND v.annotator != '{BULK_FIX}'
            AND (v.status != 'unreviewed' OR r.redo_to IS NOT NULL))
    AND may_pass(c.sentence, iif(f.tree IS NULL, NULL, f.id))"""
_BY_DOUBT = _CANDIDATES.format(sure_enough="c.doubt < :bound")
_BY_CHANCE = _CANDIDATES.format(sure_enough=f"{NEED} <= -:bound AND c.p_finished IS NOT NULL")


@dataclass(frozen=True)
class BulkPreview:
    run: int | None
    #: The least chance of being finished if `expected_wrong` is known, and else the doubt to stay below.
    threshold: float
    #: The threshold in the stored figures.
    bound: float
    sentences: int
    #: The least sure of them.
    examples: tuple[QueueRow, ...]
    expected_wrong: float | None = None
    #: Whether trees that break an error rule are among them, and how many such trees meet the threshold.
    with_errors: bool = False
    errors: int = 0


@dataclass(frozen=True)
class Batch:
    id: int
    annotator: str
    threshold: float
    sentences: int
    made_at: float
    undone: bool
    #: As in `BulkPreview`.
    expected_wrong: float | None = None


def preview(
    project: Project, threshold: float, examples: int = 10, *, with_errors: bool = False
) -> BulkPreview:
    """The unreviewed sentences whose doubt is below the threshold."""
    with project.reading() as db:
        values = {"run": single(db, "SELECT run FROM project"), "bound": threshold}
        errors = _heed_rules(project, db, _BY_DOUBT, values, with_errors)
        count = db.execute(f"SELECT count(*) {_BY_DOUBT}", values).fetchone()[0]
        shown = _examples(db, f"{_BY_DOUBT} ORDER BY doubt DESC", values, examples)
    return BulkPreview(values["run"], threshold, threshold, count, shown, None, with_errors, errors)


def preview_by_chance(
    project: Project, chance: float, examples: int = 10, *, with_errors: bool = False
) -> BulkPreview:
    """The unreviewed sentences that are at least this likely to be finished, by the reviews so far."""
    mended = chances(project).mended
    with project.reading() as db:
        values = {"run": single(db, "SELECT run FROM project"), "bound": mended.inverse(chance)}
        errors = _heed_rules(project, db, _BY_CHANCE, values, with_errors)
        count, wrong = _count_by_chance(db, values, mended)
        shown = _examples(db, f"{_BY_CHANCE} ORDER BY {NEED} DESC", values, examples)
    return BulkPreview(values["run"], chance, values["bound"], count, shown, wrong, with_errors, errors)


def _heed_rules(
    project: Project,
    db: Database,
    candidates: str,
    values: dict[str, Any],
    with_errors: bool,
    keep: bool = True,
) -> int:
    """Defines `may_pass` for the queries that follow, and counts the candidates that break an error rule."""
    errors = 0
    if rules := read_rules(db):
        findings = find(project, db, rules, keep=keep)
        db.create_function("may_pass", 2, findings.test(ERRORS))
        errors = db.execute(f"SELECT count(*) {candidates}", values).fetchone()[0]
    db.create_function(
        "may_pass", 2, findings.test(NO_ERRORS) if errors and not with_errors else lambda *_: True
    )
    return errors


def _count_by_chance(db: Database, values: dict[str, Any], mended: Recalibration) -> tuple[int, float]:
    """How many trees there are, and how many of them should be wrong."""
    query = f"SELECT count(*), avg(c.p_finished) {_BY_CHANCE} GROUP BY round(c.p_finished, 3)"
    groups = db.execute(query, values).fetchall()
    return sum(size for size, _ in groups), sum((size * (1 - mended(mean)) for size, mean in groups), 0.0)


def _examples(db: Database, candidates: str, values: dict[str, Any], limit: int) -> tuple[QueueRow, ...]:
    columns = "number, sent_id, text, length, doubt, agreement, coalesce(w.status, 'unreviewed'), p_finished"
    rows = db.execute(f"SELECT {columns} {candidates} LIMIT :limit", values | {"limit": limit})
    return tuple(
        QueueRow._make((*row, Status(status), "", "", False, own, None)) for *row, status, own in rows
    )


def accept(project: Project, previewed: BulkPreview, annotator: str) -> Batch:
    """Accept what was previewed, but for any sentence that someone has worked on since."""
    name, threshold, now = annotator_name(annotator), previewed.threshold, time.time()
    values, mended = {"run": previewed.run, "bound": previewed.bound}, chances(project).mended
    with project.writing() as db:
        if single(db, "SELECT run FROM project") != previewed.run:
            raise HetconvError("The trees were converted again since the preview. Look at it once more.")
        candidates = _BY_DOUBT if previewed.expected_wrong is None else _BY_CHANCE
        errors = _heed_rules(project, db, candidates, values, previewed.with_errors, keep=False)
        if previewed.with_errors and errors > previewed.errors:
            raise HetconvError("More of these trees break a rule than at the preview. Look at it once more.")
        wrong = None if previewed.expected_wrong is None else _count_by_chance(db, values, mended)[1]
        facts = {"threshold": threshold, "made_at": now, "expected_wrong": wrong}
        batch = insert(db, "batches", annotator=name, sentences=0, **facts)
        first = next_revision(db)
        count = db.execute(
            f"""INSERT INTO revisions
                (sentence, annotator, author, action, made_at, undo_to, batch, status, labels, tree)
            SELECT s.id, :name, :name, 'Accepted in bulk, unseen', :now, 0, :batch, 'unseen',
                coalesce(f.labels, c.labels), coalesce(f.tree, c.tree)
            {candidates} ORDER BY +s.id""",
            values | {"name": name, "now": now, "batch": batch},
        ).rowcount
        if not count:
            raise HetconvError("No unreviewed tree meets this threshold.")
        apply_revisions(db, first)
        db.execute("UPDATE batches SET sentences = ? WHERE id = ?", (count, batch))
    return Batch(batch, name, threshold, count, now, undone=False, expected_wrong=wrong)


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
