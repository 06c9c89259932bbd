"""Imports a project's treebanks, and reads the files back."""

import os
import secrets
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, islice
from pathlib import Path
from typing import Literal

from hetconv.errors import FormatError, HetconvError, Problem
from hetconv.formats.entry import Entry
from hetconv.formats.files.source import MemoryFile, Source
from hetconv.formats.read import checked_entries, wrong_kind
from hetconv.formats.scan import held_in_memory, scan
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.overlaps import Overlap, find_overlap, letters
from hetconv.workspace.corpus.source_changes import NewSentence, SourceChanges
from hetconv.workspace.corpus.treebank_files import (
    NewFile,
    Role as Role,
    StoredFile as StoredFile,
    append,
    current_files,
    rebuild,
    updated,
)
from hetconv.workspace.project_kind import PARSING, kind_of, require_dependencies
from hetconv.workspace.review.versions import Version, set_aside
from hetconv.workspace.store.packing import pack_tree, unpack_tree
from hetconv.workspace.store.project import Project, single
from hetconv.workspace.team.assignments import draw_twice

#: The format of a source file that gives only sentences, for a parser.
_TEXT_FORMAT = "sentences"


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
        #: For each sentence of an archive, the file that it is in.
        self.members: list[str] = []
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
                if entry.member:
                    self.members.append(entry.member)
                yield entry
        except FormatError as error:
            self.problems += error.problems


class LooksRevised(HetconvError):
    """Adding the files would put many sentences into the treebank twice."""


def import_files(
    project: Project,
    role: Role,
    sources: Sequence[Source],
    *,
    replace: bool = False,
    revisions: Literal["add", "refuse", "update"] = "add",
    encoding: str | None = None,
) -> ImportReport:
    """Add files to a treebank, or replace it with them. Any problem raises FormatError and changes nothing.

    Unless all is replaced, `revisions` says what to do with files that revise stored ones: add them all the
    same, raise LooksRevised, or put them in the place of those.

    A folder or an archive counts as one file. Inside `skipping_invalid`, bad sentences are left out.
    Pages must pass MemoryFile only: a path is read from the server's disk.
    """
    role = Role(role)
    if not sources:
        raise HetconvError("Choose at least one file to import.")
    if role == Role.SOURCE:
        require_dependencies(project)
    # All the slow work comes before the transaction, which annotators' saves must wait for.
    checked = [CheckedFile(source, encoding, phrases=role != Role.SOURCE) for source in sources]
    files, texts = _read_files(checked)
    stored = list_files(project, role)
    overlap = None if replace or revisions == "add" else _overlap(project, role, stored, texts)
    if overlap and revisions == "refuse":
        names = ", ".join(file.name for file in stored if file.id in overlap.revised)
        raise LooksRevised(f"{overlap.describe(role)} This looks like a revision of {names}.")
    if revisions == "update" and not replace and not overlap:
        raise HetconvError(f"The {role} has no file with these sentences, so there is nothing to update.")

    with project.writing() as db:
        if replace:
            changes, gone = rebuild(db, role, files)
        elif overlap:
            if current_files(db, role) != stored:
                raise HetconvError(f"Someone has just changed the {role}, so nothing was imported.")
            changes, gone = rebuild(db, role, updated(stored, files, overlap))
        else:
            changes, gone = append(db, role, files), set()
        if role == Role.SOURCE:
            draw_twice(db)
        if role != Role.GOLD:
            db.execute(f"UPDATE project SET {role}_edition = ?", (secrets.token_hex(8),))
    return ImportReport(
        sum(file.sentences for file in checked),
        sum(file.words for file in checked),
        tuple(warning for file in checked for warning in file.warnings),
        changes,
        tuple(version for version in (set_aside(project) if gone else ()) if version.key in gone),
    )


def overlap_with(
    project: Project, role: Role, sources: Sequence[Source], encoding: str | None = None
) -> Overlap | None:
    """Which stored files the good sentences of these revise. It changes nothing."""
    scans = (scan(source, encoding=encoding) for source in sources)
    texts = [[letters(item.words) for item in file.items if isinstance(item, Entry)] for file in scans]
    return _overlap(project, role, list_files(project, role), texts)


def import_text(project: Project, file: MemoryFile, sentences: Sequence[Sentence]) -> None:
    """Add the file's sentences for a parser to parse. Whatever heads they have are left out."""
    new = [NewSentence.of(_without_arcs(sentence)) for sentence in sentences]
    text = NewFile(file.name, _TEXT_FORMAT, sum(map(len, sentences)), zlib.compress(file.content, 1), new)
    with project.writing() as db:
        if current_files(db, Role.SOURCE) and single(db, "SELECT kind FROM project") != PARSING.name:
            raise HetconvError("This project converts a dependency treebank. Open the parses in a new one.")
        append(db, Role.SOURCE, [text])
        db.execute("UPDATE project SET kind = ?, source_edition = ?", (PARSING.name, secrets.token_hex(8)))


def has_treebank(project: Project, role: Role) -> bool:
    return bool(list_files(project, role)) and (role != Role.SOURCE or kind_of(project).has_dependencies)


def _without_arcs(sentence: Sentence) -> DependencyTree:
    """Every word is a root, which no phrase conflicts with."""
    columns = {name: getattr(sentence, name) for name in Sentence.__dataclass_fields__}
    return DependencyTree(**columns, heads=(0,) * len(sentence))


def list_files(project: Project, role: Role | None = None) -> list[StoredFile]:
    """The files of the treebanks as they are now, in the order of their sentences."""
    with project.reading() as db:
        return current_files(db, role)


def require_treebanks(project: Project, *roles: Role) -> None:
    for role in roles:
        if role == Role.SOURCE:
            require_dependencies(project)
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
    return _cached_target(project.whole, target_edition(project))


def phrase_trees(project: Project, role: Role) -> tuple[Tree, ...]:
    return tuple(map(unpack_tree, packed_trees(project, role)))


def packed_trees(project: Project, role: Role) -> list[str]:
    with project.reading() as db:
        query = "SELECT tree FROM trees WHERE file IN (SELECT id FROM files WHERE role = ?) ORDER BY id"
        return [tree for (tree,) in db.execute(query, (role,))]


@lru_cache(maxsize=2)
def _cached_target(project: Project, _edition: str) -> tuple[Tree, ...]:
    return phrase_trees(project, Role.TARGET)


def _packed(entry: Entry) -> str | NewSentence:
    return pack_tree(entry.content) if isinstance(entry.content, Tree) else NewSentence.of(entry.content)


def _read_files(checked: list[CheckedFile]) -> tuple[list[NewFile], list[list[str]]]:
    """The files as they are stored, and the `letters` of their sentences."""
    files, texts = [], []
    for one in checked:
        read = [(_packed(entry), letters(entry.words)) for entry in one.entries()]
        compressed = zlib.compress(one.file.content, 1)
        title = one.format.title if one.format else None
        members = [(name, len([*run])) for name, run in groupby(one.members)]
        files.append(
            NewFile(one.stored_name, title, one.words, compressed, [item for item, _ in read], members)
        )
        texts.append([text for _, text in read])
    if problems := [problem for one in checked for problem in one.problems]:
        raise FormatError(problems)
    return files, texts


def _overlap(project: Project, role: Role, stored: list[StoredFile], new: list[list[str]]) -> Overlap | None:
    with project.reading() as db:
        if role == Role.SOURCE:
            query = "SELECT text FROM sentences WHERE number IS NOT NULL ORDER BY number"
            texts = iter([letters(row) for row in db.execute(query)])
        else:
            texts = (letters(tree.words()) for tree in phrase_trees(project, role))
    return find_overlap({file.id: list(islice(texts, file.sentences)) for file in stored}, new)
