"""Normalised treebanks in the project. They are kept as uploads, so a job reads one as it does any file.

Two comments at the top of the file say what it is, also once it has been downloaded.
"""

import re
import zlib
from collections.abc import Iterable
from typing import NamedTuple

from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.files.source import MemoryFile
from hetconv.trees.dependency import DependencyTree
from hetconv.workspace.corpus.uploads import Upload
from hetconv.workspace.store.project import Project

_HEADER = re.compile(r"# normalised_file = (.+)\n# normalised_summary = (.+)\n")
#: The header is looked for in this many bytes.
_HEADER_BYTES = 1 << 14


class StoredTreebank(NamedTuple):
    upload: Upload
    summary: str


def normalised_file(name: str, summary: str, trees: Iterable[DependencyTree]) -> MemoryFile:
    """CoNLL-U, to download or to give to `store_upload`."""
    name, summary = (" ".join(text.split()) for text in (name, summary))
    text = "".join(map(format_sentence, trees))
    if earlier := _HEADER.match(text):
        text = text[earlier.end() :]
    header = f"# normalised_file = {name}\n# normalised_summary = {summary}\n"
    return MemoryFile(name, (header + text).encode(errors="replace"))


def list_normalised(project: Project) -> list[StoredTreebank]:
    """The latest first."""
    query = "SELECT checksum, substr(content, 1, ?) FROM uploads ORDER BY rowid DESC"
    with project.reading() as db:
        rows = db.execute(query, (_HEADER_BYTES,)).fetchall()
    stored = []
    for checksum, packed in rows:
        start = zlib.decompressobj().decompress(packed, _HEADER_BYTES).decode(errors="replace")
        if header := _HEADER.match(start):
            stored.append(StoredTreebank(Upload(name=header[1], checksum=checksum), header[2]))
    return stored
