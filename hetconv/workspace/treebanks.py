"""Imports a project's treebanks, and reads the files back."""

import os
import secrets
import time
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from pathlib import Path, PureWindowsPath

from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.formats.entry import Entry
from hetconv.formats.read import checked_entries, wrong_kind
from hetconv.formats.scan import held_in_memory, scan
from hetconv.formats.source import MemoryFile, Source
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree
from hetconv.workspace.packing import pack_tree, unpack_tree
from hetconv.workspace.project import Database, Project, insert, single
from hetconv.workspace.source_changes import NewSentence, SourceChanges, store_source
from hetconv.workspace.versions import Version, set_aside

#: The format of a source file that gives only sentences, for a parser. See `has_parses`.
TEXT_FORMAT = "sentences"
NO_DEPENDENCIES = (
    "This project's trees come from a parser, and it has no dependency treebank. "
    "To convert one, create another project."
)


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


@dataclass(frozen=True)
class ImportReport:
    sentences: int
    words: int
    warnings: tuple[Problem, ...]
    #: For a source: how many sentences are new, unchanged and gone, and how many kept their reviews.
    changes: SourceChanges
    #: The reviews of the sentences that this import changed or dropped.
    set_aside: tuple[Version, ...]


class CheckedFile:
    """A file that is read once, so that what is stored is what was checked."""

    def __init__(self, source: Source, encoding: str | None, *, phrases: bool) -> None:
        self.file, warnings = held_in_memory(source, encoding)
        self.problems: list[Problem] = []
        self.warnings = list(warnings)
        self.sentences = self.words = 0
        self._scan = scan(self.file, encoding=encoding)
        self.format = self._scan.format
        self._phrases = phrases
        is_folder = isinstance(source, str | os.PathLike) and source != "-" and Path(source).is_dir()
        #: A folder is stored, and so exported, as an archive.
        self.stored_name = f"{Path(self.file.name).resolve().name}.zip" if is_folder else self.file.name

    def entries(self) -> Iterator[Entry]:
        if problem := wrong_kind(self.file.name, self.format, phrases=self._phrases):
            self.problems.append(problem)
            return
        try:
            for entry in checked_entries(self._scan):
                self.warnings += entry.warnings
                self.sentences += 1
                self.words += len(entry.words)
                yield entry
        except FormatError as error:
            self.problems += error.problems


def import_files(
    project: Project,
    role: Role,
    sources: Sequence[Source],
    *,
    replace: bool = False,
    encoding: str | None = None,
) -> ImportReport:
    """Add files to a treebank, or replace it with them. Any problem raises FormatError and changes nothing.

    A folder or an archive counts as one file. Inside `skipping_invalid`, bad sentences are left out.
    Pages must pass MemoryFile only: a path is read from the server's disk.
    """
    role = Role(role)
    if not sources:
        raise HetconvError("Choose at least one file to import.")
    if role == Role.SOURCE and has_parses(project):
        raise HetconvError(NO_DEPENDENCIES)
    files = [CheckedFile(source, encoding, phrases=role != Role.SOURCE) for source in sources]
    # All the slow work comes before the transaction, which annotators' saves must wait for.
    contents = [[_packed(entry) for entry in file.entries()] for file in files]
    if problems := [problem for file in files for problem in file.problems]:
        raise FormatError(problems)
    compressed = [zlib.compress(file.file.content, 1) for file in files]

    changes, gone = SourceChanges(), set[int]()
    with project.writing() as db:
        if replace:
            db.execute("DELETE FROM trees WHERE file IN (SELECT id FROM files WHERE role = ?)", (role,))
            db.execute("UPDATE files SET replaced = 1 WHERE role = ?", (role,))
        else:
            _refuse_repeats(db, role, files, compressed)
        for file, content, items in zip(files, compressed, contents, strict=True):
            key = _insert_file(db, role, file.stored_name, file.format, (file.sentences, file.words), content)
            trees = ((key, item) for item in items if isinstance(item, str))
            db.executemany("INSERT INTO trees (file, tree) VALUES (?, ?)", trees)
        if role == Role.SOURCE:
            new = [item for items in contents for item in items if isinstance(item, NewSentence)]
            changes, gone = store_source(db, new, replace)
        if role != Role.GOLD:
            db.execute(f"UPDATE project SET {role}_edition = ?", (secrets.token_hex(8),))
    return ImportReport(
        sum(file.sentences for file in files),
        sum(file.words for file in files),
        tuple(warning for file in files for warning in file.warnings),
        changes,
        tuple(version for version in (set_aside(project) if gone else ()) if version.key in gone),
    )


def import_text(project: Project, file: MemoryFile, sentences: Sequence[Sentence]) -> None:
    """Add the file's sentences for a parser to parse. Whatever heads they have are left out."""
    new = [NewSentence.of(_without_arcs(sentence)) for sentence in sentences]
    content = zlib.compress(file.content, 1)
    with project.writing() as db:
        formats = {row[0] for row in db.execute("SELECT format FROM files WHERE role = ?", (Role.SOURCE,))}
        if formats - {TEXT_FORMAT}:
            raise HetconvError("This project converts a dependency treebank. Open the parses in a new one.")
        _refuse_repeat(db, Role.SOURCE, file.name, content)
        sizes = len(new), sum(map(len, sentences))
        _insert_file(db, Role.SOURCE, file.name, TEXT_FORMAT, sizes, content)
        store_source(db, new, False)
        db.execute("UPDATE project SET source_edition = ?", (secrets.token_hex(8),))


def has_parses(project: Project) -> bool:
    """Whether the source is a text without dependencies. A phrase parser is then the model of every run."""
    with project.reading() as db:
        return bool(single(db, "SELECT 1 FROM files WHERE role = ? AND format = ?", Role.SOURCE, TEXT_FORMAT))


def has_treebank(project: Project, role: Role) -> bool:
    return bool(list_files(project, role)) and not (role == Role.SOURCE and has_parses(project))


def _without_arcs(sentence: Sentence) -> DependencyTree:
    """Every word is a root, which no phrase conflicts with."""
    columns = {name: getattr(sentence, name) for name in Sentence.__dataclass_fields__}
    return DependencyTree(**columns, heads=(0,) * len(sentence))


def list_files(project: Project, role: Role | None = None) -> list[StoredFile]:
    """The files of the treebanks as they are now, in the order of their sentences."""
    with project.reading() as db:
        rows = db.execute(
            "SELECT id, role, name, format, sentences, words, imported_at FROM files "
            "WHERE NOT replaced AND role = coalesce(?, role) ORDER BY id",
            (role,),
        )
        return [StoredFile(row[0], Role(row[1]), *row[2:]) for row in rows]


def require_treebanks(project: Project, *roles: Role) -> None:
    for role in roles:
        if role == Role.SOURCE and has_parses(project):
            raise HetconvError(NO_DEPENDENCIES)
        if not list_files(project, role):
            raise HetconvError(f"Import a {role} treebank first.")


def treebank_name(project: Project, role: Role) -> str:
    return ", ".join(file.name for file in list_files(project, role))


def file_content(project: Project, file: StoredFile) -> bytes:
    """The file as it was imported, byte for byte."""
    with project.reading() as db:
        return zlib.decompress(single(db, "SELECT content FROM file_contents WHERE file = ?", file.id))


def target_edition(project: Project) -> str:
    """A token that changes whenever the target does: a key for caching what is derived from it."""
    with project.reading() as db:
        return str(single(db, "SELECT target_edition FROM project"))


def target_trees(project: Project) -> tuple[Tree, ...]:
    return _cached_target(project, target_edition(project))


def phrase_trees(project: Project, role: Role) -> tuple[Tree, ...]:
    with project.reading() as db:
        query = "SELECT tree FROM trees WHERE file IN (SELECT id FROM files WHERE role = ?) ORDER BY id"
        return tuple(unpack_tree(tree) for (tree,) in db.execute(query, (role,)))


@lru_cache(maxsize=2)
def _cached_target(project: Project, _edition: str) -> tuple[Tree, ...]:
    return phrase_trees(project, Role.TARGET)


def _packed(entry: Entry) -> str | NewSentence:
    return pack_tree(entry.content) if isinstance(entry.content, Tree) else NewSentence.of(entry.content)


def _refuse_repeats(db: Database, role: Role, files: list[CheckedFile], compressed: list[bytes]) -> None:
    """A second click on Import must not double the treebank."""
    for file, content in zip(files, compressed, strict=True):
        _refuse_repeat(db, role, file.file.name, content)


def _refuse_repeat(db: Database, role: Role, name: str, compressed: bytes) -> None:
    query = (
        "SELECT name FROM files JOIN file_contents ON file = id "
        "WHERE role = ? AND NOT replaced AND content = ?"
    )
    if earlier := single(db, query, role, compressed):
        raise FormatError([Problem(name, 0, f"the {role} already has this file, as {earlier}")])


def _insert_file(
    db: Database, role: Role, name: str, format: str | None, sizes: tuple[int, int], compressed: bytes
) -> int:
    # Only the last part of the name, by either kind of slash: it is used again in exports.
    name = PureWindowsPath(name).name.encode(errors="replace").decode().lstrip(".") or role
    counts = {"sentences": sizes[0], "words": sizes[1]}
    key = insert(db, "files", role=role, name=name, format=format, imported_at=time.time(), **counts)
    insert(db, "file_contents", file=key, content=compressed)
    return key
