"""Files that jobs and the Compare page read. A job's settings name them by their checksums."""

import hashlib
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

from hetconv.errors import HetconvError
from hetconv.formats.files.source import MemoryFile, Source, read_chunks
from hetconv.formats.read import read_dependencies, read_treebank, read_trees
from hetconv.formats.sentences import read_sentences
from hetconv.formats.skipping import skipping_invalid
from hetconv.transfer.tokenising import cut_anew
from hetconv.trees.dependency import DependencyTree, Sentence
from hetconv.trees.phrase import Tree
from hetconv.workspace.store.project import Database, Project, single

#: The kind of a text that is still to be tokenised.
RAW = "raw"
_Content = TypeVar("_Content")


@dataclass(frozen=True, kw_only=True)
class Upload:
    name: str
    checksum: str
    encoding: str | None = None
    #: "tokens", "tagged" or RAW, for a text whose content does not show which it is.
    text_kind: str | None = None
    skip_invalid: bool = False

    @staticmethod
    def of(file: MemoryFile, encoding: str | None = None, text_kind: str | None = None) -> "Upload":
        name = file.name.encode(errors="replace").decode()
        return Upload(name=name, checksum=_checksum(file), encoding=encoding, text_kind=text_kind)


class StoredUpload(NamedTuple):
    checksum: str
    name: str
    #: Compressed, as the project holds it.
    size: int
    #: Whether a job that has not ended reads it.
    is_needed: bool


def list_uploads(project: Project) -> list[StoredUpload]:
    """The latest first, each under the name that the last job to read it gave it, or else Compare."""
    with project.reading() as db:
        names = dict(db.execute("SELECT checksum, name FROM compared_files ORDER BY id"))
        names.update(
            db.execute(
                "SELECT json_extract(part.value, '$.checksum'), json_extract(part.value, '$.name') "
                "FROM jobs, json_tree(settings) part WHERE part.type = 'object' ORDER BY jobs.id"
            )
        )
        return [
            StoredUpload(checksum, names.get(checksum, "A file of no job"), size, _is_needed(db, checksum))
            for checksum, size in db.execute(
                "SELECT checksum, length(content) FROM uploads ORDER BY rowid DESC"
            )
        ]


def delete_upload(project: Project, checksum: str) -> None:
    """Results stay. A job that read the file needs it uploaded again before it can be run again."""
    with project.writing() as db:
        if _is_needed(db, checksum):
            raise HetconvError("A job that has not ended reads this file. Wait for it, or cancel it.")
        db.execute("DELETE FROM uploads WHERE checksum = ?", (checksum,))


def _is_needed(db: Database, checksum: str) -> bool:
    query = "SELECT 1 FROM jobs WHERE state IN ('queued', 'running') AND instr(settings, ?)"
    return bool(single(db, query, checksum))


def store_upload(project: Project, file: MemoryFile) -> None:
    row = _checksum(file), zlib.compress(file.content, 1)
    with project.writing() as db:
        db.execute("INSERT OR IGNORE INTO uploads VALUES (?, ?)", row)


def uploaded_trees(project: Project, upload: Upload | None) -> list[Tree]:
    return _read(project, upload, read_trees) if upload else []


def uploaded_dependencies(project: Project, upload: Upload | None) -> list[DependencyTree]:
    return _read(project, upload, read_dependencies) if upload else []


def uploaded_treebank(project: Project, upload: Upload | None) -> list[Tree] | list[DependencyTree]:
    return _read(project, upload, read_treebank) if upload else []


def uploaded_sentences(project: Project, upload: Upload | None) -> list[Sentence]:
    return _read(project, upload, partial(read_text, text_kind=upload.text_kind)) if upload else []


def _read(project: Project, upload: Upload, read: Callable[..., _Content]) -> _Content:
    with skipping_invalid(upload.skip_invalid):
        return read(uploaded_file(project, upload), encoding=upload.encoding)


def read_text(source: Source, encoding: str | None, text_kind: str | None) -> list[Sentence]:
    if text_kind == RAW:
        return list(map(cut_anew, read_sentences(source, encoding=encoding, text="tokens")))
    return read_sentences(source, encoding=encoding, text=text_kind)


def uploaded_text(project: Project, upload: Upload) -> MemoryFile:
    """The file in UTF-8, for any other reader."""
    return MemoryFile(
        upload.name, "".join(read_chunks(uploaded_file(project, upload), upload.encoding)).encode()
    )


def uploaded_file(project: Project, upload: Upload) -> MemoryFile:
    with project.reading() as db:
        content = single(db, "SELECT content FROM uploads WHERE checksum = ?", upload.checksum)
    if content is None:
        raise HetconvError(f"The project does not have {upload.name}. Upload it again.")
    return MemoryFile(upload.name, zlib.decompress(content))


def _checksum(file: MemoryFile) -> str:
    return hashlib.sha256(file.content).hexdigest()
