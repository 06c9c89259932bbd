"""What a page's fields hold before any job has it, so that a reload or a restart drops no upload.

A field has one draft for the whole project, and the next takes its place.
"""

import json
import zlib
from typing import Any

from hetconv.formats.files.source import MemoryFile
from hetconv.workspace.store.packing import to_json
from hetconv.workspace.store.project import Project


def keep_file(project: Project, field: str, file: MemoryFile | None) -> None:
    """None empties the field."""
    row = file and (field, file.name.encode(errors="replace").decode(), zlib.compress(file.content, 1))
    with project.writing() as db:
        if row:
            db.execute("INSERT OR REPLACE INTO drafts VALUES (?, ?, ?)", row)
        else:
            db.execute("DELETE FROM drafts WHERE field = ?", (field,))


def kept_file(project: Project, field: str) -> MemoryFile | None:
    with project.reading() as db:
        row = db.execute("SELECT name, content FROM drafts WHERE field = ?", (field,)).fetchone()
    return None if row is None else MemoryFile(row["name"], zlib.decompress(row["content"]))


def keep_choice(project: Project, field: str, choice: object) -> None:
    """Any JSON value."""
    keep_file(project, field, MemoryFile("", to_json(choice).encode()))


def kept_choice(project: Project, field: str) -> Any:
    file = kept_file(project, field)
    return None if file is None else json.loads(file.content)
