"""The rows of a treebank's files: adding one, and putting new ones in the place of old ones."""

import json
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import PureWindowsPath
from typing import NamedTuple

from hetconv.errors import FormatError, Problem
from hetconv.workspace.corpus.overlaps import Overlap
from hetconv.workspace.corpus.source_changes import NewSentence, SourceChanges, store_source, stored_sentences
from hetconv.workspace.store.project import Database, insert, single


class Role(StrEnum):
    SOURCE = "source"
    TARGET = "target"
    #: Correct phrase trees for some of the source's sentences, to measure against.
    GOLD = "gold"


@dataclass(frozen=True)
class StoredFile:
    id: int
    role: Role
    name: str
    format: str
    sentences: int
    words: int
    imported_at: float


class NewFile(NamedTuple):
    name: str
    format: str | None
    words: int
    compressed: bytes
    #: Packed phrase trees, or sentences of a source.
    items: Sequence[str | NewSentence]
    #: The files of an archive, each with its number of items.
    members: Sequence[tuple[str, int]] = ()


def current_files(db: Database, role: Role | None) -> list[StoredFile]:
    rows = db.execute(
        "SELECT id, role, name, format, sentences, words, imported_at FROM files "
        "WHERE NOT replaced AND role = coalesce(?, role) ORDER BY id",
        (role,),
    )
    return [StoredFile(row[0], Role(row[1]), *row[2:]) for row in rows]


def append(db: Database, role: Role, files: Sequence[NewFile]) -> SourceChanges:
    sentences: list[NewSentence] = []
    for file in files:
        _refuse_repeat(db, role, file)
        sentences += _store(db, role, file)
    return store_source(db, sentences, False)[0] if role == Role.SOURCE else SourceChanges()


def updated(stored: list[StoredFile], new: list[NewFile], overlap: Overlap) -> list[StoredFile | NewFile]:
    """The treebank's files, with the new ones where those that they revise stood."""
    placed: dict[int | None, list[StoredFile | NewFile]] = {
        file.id: [] if file.id in overlap.revised else [file] for file in stored
    }
    for file, place in zip(new, overlap.places, strict=True):
        placed.setdefault(place, []).append(file)
    return [file for files in placed.values() for file in files]


def rebuild(
    db: Database, role: Role, files: Sequence[StoredFile | NewFile]
) -> tuple[SourceChanges, set[int]]:
    """Make these files the whole treebank. Ids give the order, so those that stay get new ones."""
    stored = current_files(db, role)
    db.execute("UPDATE files SET replaced = 1 WHERE role = ?", (role,))
    sentences: list[NewSentence] = []
    for file in files:
        if isinstance(file, NewFile):
            sentences += _store(db, role, file)
            continue
        _move_to_end(db, file)
        if role == Role.SOURCE:
            first = 1 + sum(other.sentences for other in stored if other.id < file.id)
            sentences += stored_sentences(db, first, file.sentences)
    db.execute("DELETE FROM trees WHERE file IN (SELECT id FROM files WHERE replaced)")
    return store_source(db, sentences, True) if role == Role.SOURCE else (SourceChanges(), set())


def _store(db: Database, role: Role, file: NewFile) -> list[NewSentence]:
    """Store a file with its phrase trees. A source's sentences are returned, for `store_source`."""
    # Only the last part of the name, by either kind of slash: it is used again in exports.
    name = PureWindowsPath(file.name).name.encode(errors="replace").decode().lstrip(".") or role
    counts = {"sentences": len(file.items), "words": file.words}
    key = insert(db, "files", role=role, name=name, format=file.format, imported_at=time.time(), **counts)
    insert(db, "file_contents", file=key, content=file.compressed, members=json.dumps(file.members))
    trees = ((key, item) for item in file.items if isinstance(item, str))
    db.executemany("INSERT INTO trees (file, tree) VALUES (?, ?)", trees)
    return [item for item in file.items if isinstance(item, NewSentence)]


def _move_to_end(db: Database, file: StoredFile) -> None:
    keys = insert(db, "files", **asdict(file) | {"id": None}), file.id
    db.execute("UPDATE file_contents SET file = ? WHERE file = ?", keys)
    db.execute("INSERT INTO trees (file, tree) SELECT ?, tree FROM trees WHERE file = ? ORDER BY id", keys)
    db.execute("DELETE FROM trees WHERE file = ?", (file.id,))
    db.execute("DELETE FROM files WHERE id = ?", (file.id,))


def _refuse_repeat(db: Database, role: Role, file: NewFile) -> None:
    """A second click on Import must not double the treebank."""
    query = (
        "SELECT name FROM files JOIN file_contents ON file = id "
        "WHERE role = ? AND NOT replaced AND content = ?"
    )
    if earlier := single(db, query, role, file.compressed):
        raise FormatError([Problem(file.name, 0, f"the {role} already has this file, as {earlier}")])
