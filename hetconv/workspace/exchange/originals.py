"""What the imported files tell: the target's format, and the source's documents."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import groupby
from pathlib import PureWindowsPath

from hetconv.formats.entry import Entry
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.format import UniqueIds
from hetconv.formats.scan import scan
from hetconv.workspace.corpus.treebanks import Role, StoredFile, file_content, list_files
from hetconv.workspace.store.faults import Unwritable
from hetconv.workspace.store.packing import unpack_sentence
from hetconv.workspace.store.project import Project, single

_NEW_DOCUMENT = re.compile(r"^#\s*newdoc\b(?:\s+id\s*=(.*))?", re.MULTILINE)


def model_of(project: Project, role: Role) -> tuple[Entry, str] | None:
    """The treebank's first entry, which has its dialect, and the name of its file."""
    files = list_files(project, role)
    first = _first_entry(project, files[0]) if files else None
    return (first, files[0].name) if first else None


@lru_cache(maxsize=4)
def _first_entry(project: Project, file: StoredFile) -> Entry | None:
    return next(_entries(project, file), None)


def _entries(project: Project, file: StoredFile) -> Iterator[Entry]:
    # A file's encoding is not stored. Unicode overrules Latin-1, which shows the shape of any other.
    items = scan(MemoryFile(file.name, file_content(project, file)), encoding="latin-1").items
    return (item for item in items if isinstance(item, Entry))


@lru_cache(maxsize=32)
def _members(project: Project, file: StoredFile) -> tuple[str, ...]:
    """For each sentence of an archive, the file that it is in."""
    with project.reading() as db:
        stored = single(db, "SELECT members FROM file_contents WHERE file = ?", file.id)
    counts = _count_members(project, file) if stored is None else json.loads(stored)
    members = tuple(name for name, count in counts for _ in range(count))
    return members if len(members) == file.sentences else ()


def _count_members(project: Project, file: StoredFile) -> list[tuple[str, int]]:
    """For a file that an earlier hetconv imported. Reading a large archive takes seconds, so this is kept."""
    first = _first_entry(project, file)
    if not (first and first.member):
        return []
    names = (entry.member for entry in _entries(project, file))
    counts = [(name, len([*same])) for name, same in groupby(names)]
    with suppress(Unwritable), project.writing() as db:
        db.execute("UPDATE file_contents SET members = ? WHERE file = ?", (json.dumps(counts), file.id))
    return counts


def within_document(project: Project, number: int, numbers: range) -> range:
    """Those of the sentences around one that are in its document. See `document_names`."""
    first = 1
    for file in list_files(project, Role.SOURCE):
        if number < first + file.sentences:
            break
        first += file.sentences
    else:
        return range(number, number + 1)
    start, stop = max(numbers.start, first), min(numbers.stop, first + file.sentences)
    members = _members(project, file)
    with project.reading() as db:
        query = """SELECT number, content FROM sentences JOIN sentence_contents ON sentence = id
            WHERE number > ? AND number < ?"""
        starts = [
            at
            for at, content in db.execute(query, (start, stop))
            if _NEW_DOCUMENT.search(unpack_sentence(content).raw)
            or (members and members[at - first] != members[at - first - 1])
        ]
    return range(
        max((at for at in starts if at <= number), default=start),
        min((at for at in starts if at > number), default=stop),
    )


def document_names(project: Project) -> list[str]:
    """For each of the source's sentences, a file name without an extension.

    A document starts with each file, be it in an archive, and at each `# newdoc`.
    """
    files: list[tuple[int, str]] = []
    for file in list_files(project, Role.SOURCE):
        files += ((file.id, name) for name in _members(project, file) or [file.name] * file.sentences)
    names: list[str] = []
    taken = UniqueIds()
    with project.reading() as db:
        rows = db.execute(
            "SELECT content FROM sentences JOIN sentence_contents ON sentence = id "
            "WHERE number IS NOT NULL ORDER BY number"
        )
        for at, ((content,), place) in enumerate(zip(rows, files, strict=False)):
            marked = _NEW_DOCUMENT.search(unpack_sentence(content).raw)
            if marked or not at or place != files[at - 1]:
                name = (marked and (marked[1] or "").strip()) or PureWindowsPath(place[1]).stem
                name = re.sub(r"[^\w.-]", "_", name)[:100].strip(".") or "document"
                # Some systems take names that differ in case for one.
                names.append(name + taken.of(name.lower()).removeprefix(name.lower()))
            else:
                names.append(names[-1])
    return names
