"""Changes many matches of a search in one step that can be undone.

Nobody has seen the trees that result, so none counts as reviewed. The fix of an unreviewed tree is a version
that belongs to BULK_FIX: everyone's own version starts from it, and no conversion replaces it.
"""

import json
import sqlite3
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, NamedTuple

from hetconv.errors import HetconvError
from hetconv.trees.constraints import Constraints
from hetconv.trees.edits.bulk import Change, Changed, change_all
from hetconv.trees.phrase import Tree
from hetconv.workspace.review.marks import Parts, carried
from hetconv.workspace.review.reviews import STATE_COLUMNS, add_steps, take_back
from hetconv.workspace.review.status import BULK_FIX, REVIEWED, Status, annotator_name, next_revision
from hetconv.workspace.review.verdicts import apply_revisions
from hetconv.workspace.store.packing import (
    pack_constraints,
    pack_labels,
    pack_marks,
    pack_tree,
    unpack_marks,
    unpack_tree,
)
from hetconv.workspace.store.project import Database, Project, insert, single
from hetconv.workspace.tree_search.findings import Match
from hetconv.workspace.tree_search.scopes import Scope, digest

#: These say nothing for the tree, and a fix must not put a rejected sentence back or hide a flag.
_KEPT_STATUSES = (Status.UNSEEN, Status.FLAGGED, Status.REJECTED)
_SENTENCE = """
    SELECT s.id AS key, coalesce(r.tree, c.tree) AS packed, r.*, EXISTS (
        SELECT 1 FROM versions WHERE sentence = s.id AND status != 'unreviewed' AND annotator NOT IN (?, ?)
    ) AS has_others
    FROM sentences s LEFT JOIN verdicts v ON v.sentence = s.id LEFT JOIN revisions r ON r.id = v.revision
    LEFT JOIN conversions c ON c.run = (SELECT run FROM project) AND c.sentence = s.id
    WHERE s.number = ?"""


class Standing(Enum):
    """Whether one annotator's fix may change a tree."""

    FREE = auto()
    #: It may, but the annotator has reviewed the tree.
    OWN = auto()
    #: Someone else has a version of the sentence.
    SPARED = auto()
    #: It is no longer the tree that was searched.
    STALE = auto()


@dataclass(frozen=True)
class Fix:
    id: int
    author: str
    change: str
    pattern: str
    sentences: int
    made_at: float
    undone: bool


class Outcome(NamedTuple):
    """Counts of trees, but for the matches that were `skipped` for each reason."""

    #: None if no tree changed.
    fix: int | None
    changed: int
    spared: int
    stale: int
    skipped: Counter[str]


def by_sentence(matches: Iterable[Match]) -> dict[int, list[Match]]:
    grouped: dict[int, list[Match]] = {}
    for match in matches:
        if match.scope == Scope.TARGET:
            raise HetconvError("The target stays as it was imported. Correct its file, and import it again.")
        grouped.setdefault(match.number, []).append(match)
    return grouped


def standings(project: Project, matches: Iterable[Match], annotator: str) -> dict[int, Standing]:
    """For each sentence with a match, by its number."""
    with project.reading() as db:
        grouped = by_sentence(matches).items()
        return {number: _look_up(db, first, annotator)[0] for number, (first, *_) in grouped}


def changed_tree(tree: Tree, change: Change, matches: Sequence[Match]) -> Changed:
    nodes = [(match.node, match.is_word) for match in matches if match.node is not None]
    tags, words = ([node for node, is_word in nodes if is_word == wanted] for wanted in (False, True))
    return change_all(tree, change, tags, words)


def apply(
    project: Project,
    matches: Iterable[Match],
    change: Change,
    annotator: str,
    pattern: str,
    *,
    own_too: bool = True,
) -> Outcome:
    """Change the trees that are still as they were searched, and that nobody else has a version of."""
    name, grouped = annotator_name(annotator), by_sentence(matches)
    allowed = (Standing.FREE, Standing.OWN) if own_too else (Standing.FREE,)
    left, skipped = Counter[Standing](), Counter[str]()
    # The slow work comes before the transaction, which annotators' saves must wait for.
    ready: list[tuple[Match, int | None, dict[str, dict[str, Any]]]] = []
    with project.reading() as db:
        for found in grouped.values():
            standing, row = _look_up(db, found[0], name)
            if standing not in allowed:
                left[standing] += 1
                continue
            before = unpack_tree(row["packed"])
            after, reasons = changed_tree(before, change, found)
            skipped += reasons
            if (packed := pack_tree(after)) != row["packed"]:
                ready.append((found[0], row["id"], _states(row, name, before, after, packed)))

    steps: dict[str, dict[int, Mapping[str, Any]]] = {BULK_FIX: {}, name: {}}
    fix, changed = None, 0
    with project.writing() as db:
        for match, revision, states in ready:
            standing, row = _look_up(db, match, name)
            if standing not in allowed or row["id"] != revision:
                left[Standing.SPARED if standing == Standing.SPARED else Standing.STALE] += 1
                continue
            changed += 1
            for owner, state in states.items():
                steps[owner][row["key"]] = state
        if changed:
            fix = record_fix(db, name, str(change), pattern, steps)
    return Outcome(fix, changed, left[Standing.SPARED], left[Standing.STALE], skipped)


def record_fix(
    db: Database,
    author: str,
    change: str,
    pattern: str,
    steps: Mapping[str, Mapping[int, Mapping[str, Any]]],
) -> int:
    """Store each owner's new states, by the sentences' keys, as one fix."""
    first = next_revision(db)
    for owner, states in steps.items():
        add_steps(db, owner, f"Fixed in bulk: {change}", states, author)
    revisions = {"first_revision": first, "last_revision": next_revision(db) - 1}
    what = {"change": change, "pattern": pattern, "sentences": len(set[int]().union(*steps.values()))}
    return insert(db, "fixes", author=author, made_at=time.time(), **what, **revisions)


def undo(project: Project, fix: int, author: str) -> int:
    """Put the trees back, with their statuses, but for those worked on since. Returns how many went back."""
    name = annotator_name(author)
    with project.writing() as db:
        row = db.execute("SELECT * FROM fixes WHERE id = ? AND NOT undone", (fix,)).fetchone()
        if row is None:
            raise HetconvError("This fix has been undone already.")
        values = {"first": row["first_revision"], "last": row["last_revision"], "shared": BULK_FIX}
        touched = "SELECT sentence FROM revisions WHERE id BETWEEN :first AND :last"
        later = db.execute(
            f"""SELECT change FROM fixes f CROSS JOIN revisions r
            WHERE first_revision > :last AND NOT undone AND r.id BETWEEN first_revision AND last_revision
                AND +r.sentence IN ({touched}) ORDER BY f.id DESC LIMIT 1""",
            values,
        ).fetchone()
        if later:
            raise HetconvError(f"A later fix, “{later[0]}”, changed some of the same trees. Undo that first.")
        standing = db.execute(
            f"""SELECT r.*, r.id IN (SELECT revision FROM verdicts WHERE sentence = v.sentence) AS counts
            FROM versions v JOIN revisions r ON r.id = v.revision
            WHERE v.sentence IN ({touched}) AND v.origin BETWEEN :first AND :last""",
            values,
        ).fetchall()
        if name != row["author"] and any(each["annotator"] != BULK_FIX for each in standing):
            raise HetconvError(f"This fix changed trees of {row['author']}'s, so nobody else can undo it.")
        first = next_revision(db)
        for latest in standing:
            take_back(db, latest, name)
        apply_revisions(db, first)
        db.execute("UPDATE fixes SET undone = 1 WHERE id = ?", (fix,))
    return sum(latest["counts"] for latest in standing)


def list_fixes(project: Project) -> list[Fix]:
    """The latest first."""
    with project.reading() as db:
        query = "SELECT id, author, change, pattern, sentences, made_at, undone FROM fixes ORDER BY id DESC"
        return [replace(Fix(*row), undone=bool(row["undone"])) for row in db.execute(query)]


def trees_edition(project: Project) -> tuple[object, ...]:
    """Changes whenever any sentence's tree or status may have: a key for caching `standings`."""
    with project.reading() as db:
        return next_revision(db), single(db, "SELECT run || source_edition FROM project")


def _look_up(db: Database, match: Match, annotator: str) -> tuple[Standing, sqlite3.Row]:
    row = db.execute(_SENTENCE, (annotator, BULK_FIX, match.number)).fetchone()
    if row is not None and row["has_others"]:
        return Standing.SPARED, row
    if row is None or digest(row["packed"] or "") != match.digest:
        return Standing.STALE, row
    return Standing.OWN if row["status"] in REVIEWED else Standing.FREE, row


def _states(row: sqlite3.Row, name: str, before: Tree, after: Tree, packed: str) -> dict[str, dict[str, Any]]:
    """The new version of the sentence, for each owner that gets one."""
    fixed = {"status": Status.FIXED, "labels": pack_labels(after), "tree": packed}
    if row["annotator"] != name:
        return {BULK_FIX: fixed}
    own = {column: row[column] for column in STATE_COLUMNS} | fixed
    if row["status"] in _KEPT_STATUSES:
        own["status"] = row["status"]
    if row["status"] == Status.UNSEEN:
        # The fix must outlast an undoing of the bulk accept.
        return {BULK_FIX: fixed, name: own}
    if row["marks"] is not None:
        own["marks"] = pack_marks(carried(unpack_marks(row["marks"]), Parts(before), Parts(after)))
    constraints = Constraints(*json.loads(row["constraints"] or "[]"))
    return {name: own | {"constraints": pack_constraints(constraints.after_edit(before, after))}}
