"""Saves what annotators do. Each function takes the version that they saw, and gives the new one.

version = version_of(project, 12, "Ada")
version = save(project, version, "Wrapped in NP", tree=edited, constraints=fixes)
version = accept(project, version)
"""

import sqlite3
import time
from collections.abc import Mapping, Sequence
from typing import Any

from hetconv.convert.finish.marks import Mark
from hetconv.errors import HetconvError
from hetconv.trees.alignment import with_source_words
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.trees.retokenising import align
from hetconv.workspace.review.marks import for_words
from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, Status, annotator_name, next_revision
from hetconv.workspace.review.verdicts import apply_revisions
from hetconv.workspace.review.versions import (
    Version,
    current_version,
    latest_row,
    read_revisions,
    revision_row,
)
from hetconv.workspace.store.packing import pack_arcs, pack_constraints, pack_labels, pack_marks, pack_tree
from hetconv.workspace.store.project import Database, Project, insert, single

#: The columns of a revision that say what the sentence is like, and that undo brings back.
STATE_COLUMNS = ("status", "note", "labels", "tree", "arcs", "constraints", "marks", "batch")
_UNTOUCHED = {"status": Status.UNREVIEWED}


class StaleSave(HetconvError):
    """The annotator changed the sentence elsewhere first. `current` is what is stored.

    `conflict` is the save that came too late, kept until `resolve`. An undo or redo has none.
    """

    def __init__(self, current: Version, conflict: Version | None = None) -> None:
        kept = "Both versions are kept: choose one." if conflict else "Nothing was changed here."
        super().__init__(f"This sentence was changed in another tab. {kept}")
        self.current, self.conflict = current, conflict


def save(
    project: Project,
    base: Version,
    action: str,
    *,
    tree: Tree | None = None,
    source: DependencyTree | None = None,
    constraints: Constraints | None = None,
    marks: Sequence[Mark] | None = None,
    status: Status = Status.EDITED,
    note: str | None = None,
) -> Version:
    """Store one undoable step, which the history calls `action`. What is not given stays as in `base`.

    Of `source`, which has the tree's words, the heads and relations are stored. Without it, the arcs follow
    the words. Raises StaleSave if `base` is no longer the latest.
    """
    annotator = base.annotator
    if annotator != annotator_name(annotator):
        raise HetconvError(f"The name {annotator!r} has stray spaces or accents; enter it again.")
    state = pack_state(base, status, tree, source, constraints, note, marks)
    with project.writing() as db:
        latest = latest_row(db, base.key, annotator)
        if latest is not None and all(latest[column] == value for column, value in state.items()):
            return current_version(db, base.key, annotator)
        is_latest = latest is None or latest["id"] == base.revision or _is_bulk_step(latest)
        if is_latest and not _missed_bulk_fix(db, base):
            _note_first_look(db, base)
            return add_step(db, base.key, annotator, action, state)
        kept = keep_conflict(db, base.key, annotator, action, state)
        stale = StaleSave(current_version(db, base.key, annotator), read_revisions(db, "id = ?", kept)[0])
    raise stale


def accept(project: Project, base: Version) -> Version:
    return save(project, base, "Accepted", status=Status.ACCEPTED)


def flag(project: Project, base: Version, note: str) -> Version:
    return save(project, base, "Flagged", status=Status.FLAGGED, note=note.strip())


def reject(project: Project, base: Version, note: str | None = None) -> Version:
    return save(project, base, "Rejected", status=Status.REJECTED, note=note)


def reopen(project: Project, base: Version) -> Version:
    """Put the sentence back among the open ones, with its tree as it is."""
    return save(project, base, "Reopened", status=Status.REOPENED)


def undo(project: Project, base: Version) -> Version:
    """Take back the annotator's last step on this sentence, if there is one."""
    return _travel(project, base, "undo_to")


def redo(project: Project, base: Version) -> Version:
    return _travel(project, base, "redo_to")


def last_changed(project: Project, annotator: str) -> int | None:
    """The sentence with the annotator's latest step that is not undone: where to resume, or to undo."""
    with project.reading() as db:
        number: int | None = single(
            db,
            """SELECT number FROM versions CROSS JOIN sentences ON id = sentence
            WHERE annotator = ? AND status IN ('edited', 'accepted', 'flagged', 'rejected', 'reopened')
                AND number IS NOT NULL
            ORDER BY origin DESC LIMIT 1""",
            annotator,
        )
    return number


def conflicts(project: Project, annotator: str | None = None, number: int | None = None) -> list[Version]:
    """The stale saves that wait for `resolve`, the latest first."""
    with project.reading() as db:
        found = read_revisions(db, "conflict = 'open' AND annotator = coalesce(?, annotator)", annotator)
    return [conflict for conflict in found if number in (None, conflict.number)]


def resolve(project: Project, conflict: Version, *, use_it: bool) -> Version:
    """Apply a stale save as a new step, or leave it. Either way both versions stay in the history."""
    with project.writing() as db:
        row = revision_row(db, conflict.revision)
        if row is not None and row["conflict"] == "open":
            db.execute("UPDATE revisions SET conflict = 'resolved' WHERE id = ?", (row["id"],))
            if use_it:
                state = {column: row[column] for column in STATE_COLUMNS}
                add_step(db, conflict.key, conflict.annotator, "Took the other tab's version", state)
        return current_version(db, conflict.key, conflict.annotator)


def pack_state(
    base: Version,
    status: Status,
    tree: Tree | None = None,
    source: DependencyTree | None = None,
    constraints: Constraints | None = None,
    note: str | None = None,
    marks: Sequence[Mark] | None = None,
) -> dict[str, Any]:
    """The columns for `base` with these changes. The tree is always copied, so no job can change it."""
    tree = tree or base.tree
    constraints = base.constraints if constraints is None else constraints
    if status in (Status.UNREVIEWED, Status.UNSEEN, Status.FIXED):
        raise ValueError(f"a person's save cannot be {status}")
    if tree is None:
        raise HetconvError("This sentence has no tree yet. Convert the source first.")
    if align(base.imported, tree.words()) is None or (source and source.words != tree.words()):
        raise HetconvError("The tree's words are not the sentence's, so it was not saved.")
    tree, source = with_source_words(tree, base.imported), source or base.source_for(tree)
    if marks is None:
        marks = for_words(base.marks, base.source.words, tree.words())
    return {
        "status": status,
        "note": base.note if note is None else note,
        "labels": pack_labels(tree),
        "tree": pack_tree(tree),
        "arcs": pack_arcs(source, base.imported, tree),
        "constraints": pack_constraints(constraints),
        "marks": pack_marks(marks),
    }


def add_step(
    db: Database, key: int, annotator: str, action: str, state: Mapping[str, Any], author: str = ""
) -> Version:
    """Put a new step on top of the annotator's latest. An adjudication names its `author`."""
    add_steps(db, annotator, action, {key: state}, author)
    return current_version(db, key, annotator)


def add_steps(
    db: Database, annotator: str, action: str, states: Mapping[int, Mapping[str, Any]], author: str = ""
) -> None:
    """One step on top of the annotator's latest for each sentence, by its key."""
    first = next_revision(db)
    for key, state in states.items():
        latest = latest_row(db, key, annotator)
        _append(db, key, annotator, author or annotator, action, state, undo_to=latest["id"] if latest else 0)
    apply_revisions(db, first)


def keep_conflict(db: Database, key: int, annotator: str, action: str, state: Mapping[str, Any]) -> int:
    """Store a step that came too late, without applying it. Gives its revision."""
    return _append(db, key, annotator, annotator, action, state, conflict="open")


def take_back(db: Database, latest: sqlite3.Row, author: str) -> None:
    """Add the undoing of a version's latest revision. The caller applies it, with any others."""
    _follow(db, latest, "undo_to", author)


def travel(db: Database, key: int, annotator: str, link: str, author: str) -> None:
    """Undo or redo, by the link "undo_to" or "redo_to" of a version's latest revision, if it has that."""
    latest = latest_row(db, key, annotator)
    if latest is not None and latest[link] is not None:
        apply_revisions(db, _follow(db, latest, link, author))


def _note_first_look(db: Database, base: Version) -> None:
    """Record whose tree is being judged, for `chances`, unless a person's work on the sentence stands."""
    if base.converted is None or base.status not in (Status.UNREVIEWED, Status.UNSEEN):
        return
    if single(db, "SELECT status FROM verdicts WHERE sentence = ?", base.key) in (None, Status.UNSEEN):
        db.execute("DELETE FROM first_looks WHERE sentence = ?", (base.key,))
        if base.tree == base.converted.tree:
            insert(db, "first_looks", sentence=base.key, run=base.converted.run)


def _missed_bulk_fix(db: Database, base: Version) -> bool:
    """Whether the converted tree was fixed after `base` was read. Saving would take the fix back unseen."""
    fix = latest_row(db, base.key, BULK_FIX)
    if fix is None or fix["tree"] is None or base.tree is None:
        return False
    now = current_version(db, base.key, base.annotator).tree
    return now is not None and pack_tree(now) == fix["tree"] != pack_tree(base.tree)


def _is_bulk_step(revision: sqlite3.Row) -> bool:
    """A bulk accept or its undoing is nobody's work on the sentence, so it never makes a save stale."""
    return revision["status"] in (Status.UNSEEN, Status.UNREVIEWED) and revision["redo_to"] is None


def _append(
    db: Database,
    key: int,
    annotator: str,
    author: str,
    action: str,
    state: Mapping[str, Any],
    **links: object,
) -> int:
    who = {"sentence": key, "annotator": annotator, "author": author}
    return insert(db, "revisions", **who, action=action, made_at=time.time(), **state, **links)


def _travel(project: Project, base: Version, link: str) -> Version:
    """Undo and redo add a copy of the revision that they lead to, linked so that the way back is known."""
    if base.annotator == ADJUDICATION:
        raise ValueError("only a judge changes an adjudication: see team/adjudication.py")
    with project.writing() as db:
        latest = latest_row(db, base.key, base.annotator)
        if latest is not None and latest["id"] != base.revision:
            raise StaleSave(current_version(db, base.key, base.annotator))
        travel(db, base.key, base.annotator, link, base.annotator)
        return current_version(db, base.key, base.annotator)


def _follow(db: Database, latest: sqlite3.Row, link: str, author: str) -> int:
    goal = revision_row(db, latest[link])
    state = {column: goal[column] for column in STATE_COLUMNS} if goal else _UNTOUCHED
    links = {"undo_to": goal["undo_to"], "origin": goal["origin"] or goal["id"]} if goal else {}
    if goal is None or link == "undo_to":
        verb, step, links["redo_to"] = "Undid", latest["origin"] or latest["id"], latest["id"]
    else:
        verb, step, links["redo_to"] = "Redid", links["origin"], goal["redo_to"]
    action = f"{verb}: {single(db, 'SELECT action FROM revisions WHERE id = ?', step)}"
    return _append(db, latest["sentence"], latest["annotator"], author, action, state, **links)
