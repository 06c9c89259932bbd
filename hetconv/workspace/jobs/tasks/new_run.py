"""Stores a run in many short transactions, and makes it current in one. It writes to no review."""

from __future__ import annotations

import hashlib
import time
from itertools import islice
from typing import TYPE_CHECKING

from hetconv.convert.settings import Selection
from hetconv.errors import HetconvError
from hetconv.progress import Progress
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.jobs.task import Finish, Task
from hetconv.workspace.jobs.tasks.storing import model_file
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.review.pace import pace
from hetconv.workspace.review.priorities import define_priorities
from hetconv.workspace.review.status import Status
from hetconv.workspace.rules.stored import rules_for_job
from hetconv.workspace.rules.violations import check_run
from hetconv.workspace.runs.results import MODEL
from hetconv.workspace.store.packing import pack_labels, pack_marks, pack_tree, to_json
from hetconv.workspace.store.project import Database, Project, insert, single
from hetconv.workspace.store.settings import pack_settings
from hetconv.workspace.wording import counted

if TYPE_CHECKING:
    from hetconv.convert.conversion import Conversion
    from hetconv.workspace.runs.models import Model

_BATCH_SENTENCES = 500
_INSERT = """
    INSERT INTO conversions SELECT :run, :key, :doubt, :agreement, :rank,
        EXISTS (SELECT 1 FROM conversions
            WHERE run = (SELECT run FROM project) AND sentence = :key AND tree != :tree)
        AND NOT EXISTS (SELECT 1 FROM verdicts WHERE sentence = :key),
        :labels, :tree, :confidence, :p_finished, :marks,
        iif(:is_flat, NULL, expected_changes(length, :doubt, :marks)),
        iif(:is_flat, :doubt, priority(length, :doubt, :marks))
    FROM sentences WHERE id = :key"""


def write_run(
    project: Project,
    task: Task,
    source: StoredSource,
    model: Model,
    selection: Selection,
    corrections: int,
    progress: Progress,
    *,
    learned: str | None = None,
) -> Finish:
    """Reviewed sentences are converted too, for a second annotator and for whoever undoes a review.

    A job that has trained the model gives the edition of the target that it `learned`.
    """
    rules = rules_for_job(project)
    kind, conversions = kind_of(project), model.trees(source, selection, task.cores, progress, rules)
    _discard_unfinished(project)
    with project.writing() as db:
        choices = {"settings": pack_settings(model.settings), "selection": pack_settings(selection)}
        run = insert(db, "runs", title=task.title, corrections=corrections, **choices)
    rows = (_row(run, key, conversion) for key, conversion in zip(source.keys, conversions, strict=True))
    team_pace = pace(project)
    while batch := list(islice(rows, _BATCH_SENTENCES)):
        with project.writing() as db:
            check_source(db, source)
            define_priorities(db, team_pace)
            db.executemany(_INSERT, batch)
    if rules:
        # Or the first page that filters on them would have to.
        with project.reading() as db:
            check_run(project, db, rules, run)
    content = model_file(model)[MODEL]
    checksum = hashlib.sha256(content).hexdigest()
    summary = _summary(project, run, kind.past_tense, len(source), corrections)

    def finish(db: Database) -> str:
        check_source(db, source)
        key = single(db, "SELECT id FROM models WHERE checksum = ?", checksum)
        key = key or insert(db, "models", checksum=checksum, content=content)
        db.execute(
            "UPDATE runs SET model = ?, summary = ?, sentences = ?, finished_at = ? WHERE id = ?",
            (key, summary, len(source), time.time(), run),
        )
        db.execute("UPDATE project SET run = ?", (run,))
        if kind.needs_target:
            # A model that the project has already keeps its edition, unless training has made it again.
            db.execute(
                f"INSERT OR {'REPLACE' if learned else 'IGNORE'} INTO model_targets "
                "SELECT ?, coalesce(?, target_edition) FROM project",
                (key, learned),
            )
        return summary

    return finish


def _row(run: int, key: int, conversion: Conversion) -> dict[str, object]:
    return {
        "run": run,
        "key": key,
        "doubt": conversion.doubt,
        "agreement": conversion.agreement,
        "rank": conversion.rank,
        # Only a flat start makes its trees without a model.
        "is_flat": conversion.p_finished is None,
        **packed_conversion(conversion),
    }


def packed_conversion(conversion: Conversion) -> dict[str, object]:
    return {
        "labels": pack_labels(conversion.tree),
        "tree": pack_tree(conversion.tree),
        "confidence": to_json([round(share, 4) for share in conversion.confidence]),
        "p_finished": conversion.p_finished,
        "marks": pack_marks(conversion.marks),
    }


def check_source(db: Database, source: StoredSource) -> None:
    if single(db, "SELECT source_edition FROM project") != source.edition:
        raise HetconvError("The source changed while the job ran, so its result was not used; run it again.")


def _summary(project: Project, run: int, done: str, sentences: int, corrections: int) -> str:
    with project.reading() as db:
        is_first = single(db, "SELECT run FROM project") is None
        fixed = single(db, "SELECT count(*) FROM verdicts WHERE status = ?", Status.FIXED)
        reviewed = single(db, "SELECT count(*) FROM verdicts") - fixed
        changed = single(db, "SELECT count(*) FROM conversions WHERE run = ? AND changed", run)
    learned = f" with a model that learned from {counted(corrections, 'correction')}" if corrections else ""
    summary = f"{done} {counted(sentences, 'sentence')}{learned}."
    if not is_first:
        summary += f" {changed:,} of {counted(sentences - reviewed - fixed, 'unreviewed tree')} changed."
    if reviewed:
        summary += f" {counted(reviewed, 'reviewed tree')} stayed untouched."
    if fixed:
        summary += f" {counted(fixed, 'tree')} with a bulk fix stayed untouched."
    return summary


def _discard_unfinished(project: Project) -> None:
    """Free the space of runs whose jobs were stopped. Nothing else ever reads them."""
    unfinished = "SELECT id FROM runs WHERE finished_at IS NULL"
    some = f"SELECT rowid FROM conversions WHERE run IN ({unfinished}) LIMIT {_BATCH_SENTENCES * 10}"
    while True:
        with project.writing() as db:
            if not db.execute(f"DELETE FROM conversions WHERE rowid IN ({some})").rowcount:
                db.execute("DELETE FROM runs WHERE finished_at IS NULL")
                return
