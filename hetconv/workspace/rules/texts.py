"""The rules and the guidelines as their authors wrote them. Every saved version is kept."""

import time
from dataclasses import dataclass
from enum import StrEnum

from hetconv.errors import HetconvError
from hetconv.formats.files.source import Source, compose_accents, read_chunks, refusal, source_name
from hetconv.workspace.rules.merging import merged
from hetconv.workspace.store.project import Database, Project, insert

_MOST_CHARACTERS = 1_000_000


class Kind(StrEnum):
    RULES = "rules"
    GUIDELINES = "guidelines"


@dataclass(frozen=True)
class Text:
    #: 0 before anything is saved.
    id: int = 0
    content: str = ""
    author: str = ""
    saved_at: float = 0.0


class EditedMeanwhile(HetconvError):
    def __init__(self, latest: Text) -> None:
        super().__init__(
            f"{latest.author or 'Someone'} changed the same lines meanwhile, so nothing was saved."
        )
        self.latest = latest


def read_text(db: Database, kind: Kind) -> Text:
    return next(iter(_versions(db, kind, 1)), Text())


def current_text(project: Project, kind: Kind) -> Text:
    with project.reading() as db:
        return read_text(db, kind)


def text_history(project: Project, kind: Kind, limit: int = 30) -> list[Text]:
    """The latest first."""
    with project.reading() as db:
        return _versions(db, kind, limit)


def _versions(db: Database, kind: Kind, limit: int) -> list[Text]:
    query = "SELECT id, content, author, saved_at FROM team_texts WHERE kind = ? ORDER BY id DESC LIMIT ?"
    return [Text(*row) for row in db.execute(query, (kind, limit))]


def file_text(source: Source, encoding: str | None = None) -> str:
    text = ""
    for chunk in read_chunks(source, encoding):
        text += chunk
        if len(text) > _MOST_CHARACTERS:
            raise refusal(source_name(source), f"the file has more than {_MOST_CHARACTERS:,} characters")
    return text


def with_others_changes(base: Text, content: str, latest: Text) -> str:
    """`content` was edited from `base`. Raises EditedMeanwhile if `latest` changed the same lines."""
    if len(content) > _MOST_CHARACTERS:
        raise HetconvError(f"The text has more than {_MOST_CHARACTERS:,} characters.")
    content = compose_accents(content.encode(errors="replace").decode()).rstrip()
    content += "\n" * bool(content)
    if (both := merged(base.content, content, latest.content)) is None:
        raise EditedMeanwhile(latest)
    return both


def store_text(db: Database, kind: Kind, base: Text, content: str, author: str) -> Text:
    latest = read_text(db, kind)
    content = with_others_changes(base, content, latest)
    if content != latest.content:
        insert(db, "team_texts", kind=kind, content=content, author=author, saved_at=time.time())
    return read_text(db, kind)
