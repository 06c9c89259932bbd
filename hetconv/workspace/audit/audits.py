"""Starting, ending and listing a project's audits. One at a time is current."""

import json
import time
from collections import Counter
from dataclasses import asdict, dataclass

import numpy as np

from hetconv.errors import HetconvError
from hetconv.workspace.audit.estimation import FEWEST_DECIDED, Estimate, estimate
from hetconv.workspace.audit.intervals import Interval
from hetconv.workspace.audit.outcomes import IS_DECIDED, IS_REVIEWED, WITH_TREES, outcomes_in, read_outcomes
from hetconv.workspace.audit.sample import CURRENT
from hetconv.workspace.audit.sampling import draw
from hetconv.workspace.review.queue import NEED
from hetconv.workspace.review.status import Status, next_revision
from hetconv.workspace.store.project import Database, Project, insert, single

USUAL_SIZE = 150
#: The queue looks the whole sample up for each next sentence.
LARGEST_SIZE = 2000

_FRAME = f"""
    SELECT s.id, v.revision, {NEED} FROM sentences s {WITH_TREES}
    WHERE s.number IS NOT NULL AND c.run IS NOT NULL AND NOT coalesce({IS_REVIEWED}, 0) ORDER BY s.number"""
_PROGRESS = f"""
    SELECT CASE WHEN {IS_DECIDED} THEN 'decided' ELSE v.status END
    FROM audit_trees t INDEXED BY audit_samples CROSS JOIN sentences s ON s.id = t.sentence {WITH_TREES}
    WHERE t.audit = ? AND t.place > 0 AND s.number IS NOT NULL"""


@dataclass(frozen=True, kw_only=True)
class Audit:
    id: int
    author: str
    made_at: float
    #: The sample's trees that are still in the source, and those of them that are decided or flagged.
    size: int
    decided: int
    flagged: int
    #: None for the current audit.
    ended_at: float | None
    #: What it found when it ended, if it had come far enough.
    last_estimate: Estimate | None


def list_audits(project: Project) -> list[Audit]:
    """The latest first. Only that one can be current."""
    audits = []
    with project.whole.reading() as db:
        for row in db.execute("SELECT * FROM audits ORDER BY id DESC").fetchall():
            states = Counter(state for (state,) in db.execute(_PROGRESS, (row["id"],)))
            audits.append(
                Audit(
                    **{name: row[name] for name in ("id", "author", "made_at", "ended_at")},
                    size=states.total(),
                    decided=states["decided"],
                    flagged=states[Status.FLAGGED],
                    last_estimate=_unpack_estimate(row["estimate"]),
                )
            )
    return audits


def start_audit(
    project: Project, size: int, author: str = "", *, after: int | None = None, seed: int | None = None
) -> int:
    """Draw from the trees that nobody has reviewed, and end the current audit. Gives the new one's id.

    `after` is the latest audit that the caller knows of, so that a second click does not draw again.
    """
    if not FEWEST_DECIDED <= size <= LARGEST_SIZE:
        raise HetconvError(f"An audit takes from {FEWEST_DECIDED} to {LARGEST_SIZE:,} trees.")
    read_outcomes(project)  # The slow part of ending, done before saves must wait.
    with project.writing() as db:
        if single(db, "SELECT max(id) FROM audits") != after:
            raise HetconvError("An audit has just been started, so no other was drawn.")
        frame = db.execute(_FRAME).fetchall()
        if not frame:
            raise HetconvError("There is no unreviewed tree to audit.")
        _end_current(db)
        run = single(db, "SELECT run FROM project")
        audit = insert(db, "audits", run=run, author=author, made_at=time.time())
        keys, revisions, needs = zip(*frame, strict=True)
        strata, places = draw(np.array(needs), size, np.random.default_rng(seed))
        db.executemany(
            f"INSERT INTO audit_trees VALUES ({audit}, ?, ?, ?, ?, NULL, NULL, NULL)",
            zip(keys, strata.tolist(), places.tolist(), revisions, strict=True),
        )
    return audit


def end_audit(project: Project, audit: int) -> None:
    """Keep its present estimate, and let models learn from its trees. Nothing happens if it has ended."""
    read_outcomes(project)
    with project.writing() as db:
        if single(db, f"SELECT {CURRENT}") == audit:
            _end_current(db)


def _end_current(db: Database) -> None:
    if (audit := single(db, f"SELECT {CURRENT}")) is None:
        return
    last = estimate(outcomes_in(db)[0].trees)
    db.execute(
        "UPDATE audits SET ended_at = ?, ended_revision = ?, estimate = ? WHERE id = ?",
        (time.time(), next_revision(db), last and json.dumps(asdict(last)), audit),
    )
    db.execute("DELETE FROM audit_trees WHERE audit = ? AND NOT place", (audit,))


def _unpack_estimate(stored: str | None) -> Estimate | None:
    if stored is None:
        return None
    fields = json.loads(stored)
    return Estimate(**fields | {name: Interval(*fields[name]) for name in ("finished", "f1")})
