"""Reads versions of a sentence: an annotator's, the project's, and earlier ones."""

import json
import sqlite3
from dataclasses import dataclass, replace
from functools import cached_property

from hetconv.convert.finish.marks import Mark
from hetconv.trees.alignment import aligned, restored, with_arcs_of
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus import sentences
from hetconv.workspace.review.marks import for_words
from hetconv.workspace.review.status import BULK_FIX, Status
from hetconv.workspace.store.packing import unpack_marks, unpack_tree, with_arcs
from hetconv.workspace.store.project import Database, Project, single


@dataclass(frozen=True)
class Converted:
    """What the current run made of a sentence. The fields are those of `Conversion`."""

    run: int
    tree: Tree
    doubt: float
    agreement: float
    rank: int
    confidence: tuple[float, ...]
    #: The model's own: see `chances`. None for the trees of an earlier hetconv.
    p_finished: float | None = None
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Version:
    """One annotator's sentence at one moment. A save takes the version that it is based on."""

    #: Stays the same when a revised source renumbers the sentence.
    key: int
    #: 0 if the sentence has left the source.
    number: int
    annotator: str
    #: 0 if the annotator has never touched the sentence.
    revision: int
    imported: DependencyTree
    #: `imported` with the words of `tree`, and the annotator's corrections.
    source: DependencyTree
    converted: Converted | None
    #: The annotator's tree, else the converted one with its bulk fixes. None if there is neither.
    tree: Tree | None
    status: Status = Status.UNREVIEWED
    note: str = ""
    constraints: Constraints = Constraints()  # noqa: RUF009 (it is immutable)
    #: On `tree`: see `marks.py`.
    marks: tuple[Mark, ...] = ()
    #: Who made this revision, what they did, and when. The author differs only for an adjudication.
    author: str = ""
    action: str = ""
    made_at: float = 0.0
    can_undo: bool = False
    can_redo: bool = False
    #: Whether this is a stale save, which was kept but not applied.
    is_conflict: bool = False

    @cached_property
    def uncorrected(self) -> DependencyTree:
        """`source` without the annotator's corrections."""
        return aligned(self.imported, self.tree)

    def source_for(self, tree: Tree) -> DependencyTree:
        """`source` with the words of another tree of the sentence."""
        if self.tree is None or not self.corrected_words:
            return aligned(self.imported, tree)
        if tree.words() == self.source.words:
            return self.source
        moved = aligned(restored(self.source, self.imported, self.tree), tree)
        # What was corrected between the parts of one word has no place in the imported sentence.
        return with_arcs_of(moved, self.source, self.corrected_words)

    @property
    def corrected_words(self) -> list[int]:
        """The words, from 0, whose head or relation the annotator has changed."""
        old, new = self.uncorrected, self.source
        arcs = zip(old.heads, old.relations, new.heads, new.relations, strict=True)
        return [word for word, arc in enumerate(arcs) if arc[:2] != arc[2:]]


def version_of(project: Project, number: int, annotator: str) -> Version:
    """The annotator's own version. Others' work does not show in it, so that agreement means something."""
    with project.reading() as db:
        return current_version(db, sentences.key_of(db, number), annotator)


def project_version(project: Project, number: int) -> Version:
    """The version that is exported and trained on. Its annotator is "" if nobody has reviewed it."""
    with project.reading() as db:
        return verdict_version(db, sentences.key_of(db, number))


def all_versions(project: Project, number: int) -> list[Version]:
    """The version of everyone who has one, the adjudicated one too, the latest first."""
    with project.reading() as db:
        current = """id IN (SELECT revision FROM versions
            WHERE sentence = ? AND status != 'unreviewed' AND annotator != ?)"""
        return read_revisions(db, current, sentences.key_of(db, number), BULK_FIX)


def history(project: Project, number: int, limit: int = 100) -> list[Version]:
    """Everyone's revisions of the sentence, stale saves too, the latest first."""
    with project.reading() as db:
        return read_revisions(db, "sentence = ?", sentences.key_of(db, number), limit=limit)


def set_aside(project: Project, limit: int = -1) -> list[Version]:
    """The reviews of sentences that a revised source changed or dropped. They return with the sentence."""
    with project.reading() as db:
        orphans = """id IN (SELECT revision FROM sentences s CROSS JOIN versions ON sentence = s.id
            WHERE number IS NULL AND status NOT IN ('unreviewed', 'unseen') AND annotator != ?)"""
        return read_revisions(db, orphans, BULK_FIX, limit=limit)


def current_version(db: Database, key: int, annotator: str) -> Version:
    version = _version(db, key, annotator, latest_row(db, key, annotator))
    if version.status == Status.UNREVIEWED and (fix := latest_row(db, key, BULK_FIX)) and fix["tree"]:
        tree = unpack_tree(fix["tree"])
        marks = _marks(version.converted, tree, None)
        return replace(version, tree=tree, source=version.source_for(tree), status=Status.FIXED, marks=marks)
    return version


def verdict_version(db: Database, key: int) -> Version:
    found = read_revisions(db, "id = (SELECT revision FROM verdicts WHERE sentence = ?)", key)
    return found[0] if found else _version(db, key, "", None)


def latest_row(db: Database, key: int, annotator: str) -> sqlite3.Row | None:
    query = "SELECT revision FROM versions WHERE sentence = ? AND annotator = ?"
    return revision_row(db, single(db, query, key, annotator))


def revision_row(db: Database, revision: int | None) -> sqlite3.Row | None:
    row: sqlite3.Row | None = db.execute("SELECT * FROM revisions WHERE id = ?", (revision,)).fetchone()
    return row


def read_revisions(db: Database, condition: str, *values: object, limit: int = -1) -> list[Version]:
    rows = db.execute(
        f"SELECT * FROM revisions WHERE {condition} ORDER BY +id DESC LIMIT ?", (*values, limit)
    )
    return [_version(db, row["sentence"], row["annotator"], row) for row in rows]


def _converted(db: Database, key: int) -> Converted | None:
    row = db.execute(
        "SELECT * FROM conversions WHERE run = (SELECT run FROM project) AND sentence = ?", (key,)
    ).fetchone()
    if row is None:
        return None
    tree, confidence = unpack_tree(row["tree"]), tuple(json.loads(row["confidence"]))
    figures = row["doubt"], row["agreement"], row["rank"], confidence, row["p_finished"]
    return Converted(row["run"], tree, *figures, unpack_marks(row["marks"]))


def _marks(converted: Converted | None, tree: Tree | None, own: str | None) -> tuple[Mark, ...]:
    if own is not None or converted is None or tree is None:
        return unpack_marks(own)
    return for_words(converted.marks, converted.tree.words(), tree.words())


def _version(db: Database, key: int, annotator: str, row: sqlite3.Row | None) -> Version:
    imported, converted = sentences.imported(db, key), _converted(db, key)
    number = single(db, "SELECT number FROM sentences WHERE id = ?", key) or 0
    tree = converted.tree if converted else None
    if row is None:
        return Version(
            key=key,
            number=number,
            annotator=annotator,
            revision=0,
            imported=imported,
            source=aligned(imported, tree),
            converted=converted,
            tree=tree,
            marks=_marks(converted, tree, None),
        )
    tree = unpack_tree(row["tree"]) if row["tree"] else tree
    return Version(
        key=key,
        number=number,
        annotator=annotator,
        revision=row["id"],
        imported=imported,
        source=with_arcs(imported, row["arcs"], tree),
        converted=converted,
        tree=tree,
        status=Status(row["status"]),
        note=row["note"],
        constraints=Constraints(*json.loads(row["constraints"] or "[]")),
        marks=_marks(converted, tree, row["marks"]),
        author=row["author"],
        action=row["action"],
        made_at=row["made_at"],
        can_undo=row["undo_to"] is not None,
        can_redo=row["redo_to"] is not None,
        is_conflict=row["conflict"] is not None,
    )
