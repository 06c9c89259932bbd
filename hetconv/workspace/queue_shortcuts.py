"""Keeps texts and labels in memory, so that the queue need not be walked to find a rare one."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from sys import intern
from typing import NamedTuple

from hetconv.workspace.project import Database, Project, single

#: With more sentences than this, walking the queue finds one soon enough.
_FEW = 1000
#: Revisions are remembered in blocks of this many. Those after the last full block are read each time.
_BLOCK = 1000
#: A server keeps the columns of this many projects. One of 200,000 sentences takes about 80 MB.
_PROJECTS = 2
HAS_TEXT = "(instr(casefold(s.text), :folded) OR s.sent_id = :text)"


class _Column(NamedTuple):
    keys: list[int]
    values: list[str]

    def containing(self, part: str) -> list[int]:
        return [key for key, value in zip(self.keys, self.values, strict=True) if part in value]


def few_sentences(project: Project, db: Database, text: str, label: str) -> Sequence[int] | None:
    """Keys among which are all sentences with the text and the label. None if there are many."""
    if text and len(keys := with_text(project, db, text)) <= _FEW:
        return keys
    if not label:
        return None
    editions = tuple(
        db.execute(
            "SELECT source_edition, run, finished_at FROM project LEFT JOIN runs ON id = run"
        ).fetchone()
    )
    last = single(db, "SELECT coalesce(max(id), 0) FROM revisions") // _BLOCK * _BLOCK
    # The time tells this history from that of a backup which was put in the project's place.
    made_at = single(db, "SELECT made_at FROM revisions WHERE id = ?", last)
    if (earlier := _with_label(project, f" {label} ", editions, last, made_at)) is None:
        return None
    recent = db.execute(
        "SELECT sentence FROM revisions WHERE id > ? AND instr(labels, ?)", (last, f" {label} ")
    )
    return [*earlier, *(key for (key,) in recent)]


def with_text(project: Project, db: Database, text: str) -> Sequence[int]:
    """The keys of exactly the sentences that pass HAS_TEXT."""
    return _with_text(project, text, single(db, "SELECT source_edition FROM project"))


@lru_cache(maxsize=32)
def _with_text(project: Project, text: str, edition: str) -> tuple[int, ...]:
    with project.reading() as db:
        named = [key for (key,) in db.execute("SELECT id FROM sentences WHERE sent_id = ?", (text,))]
    return (*named, *_folded_texts(project, edition).containing(text.casefold()))


@lru_cache(maxsize=32)
def _with_label(
    project: Project, label: str, editions: tuple[object, ...], last: int, _made_at: float
) -> tuple[int, ...] | None:
    keys = _converted_labels(project, editions).containing(label)
    with project.reading() as db:
        query = f"SELECT sentence FROM revisions WHERE id <= ? AND instr(labels, ?) LIMIT {_FEW + 1}"
        keys += (key for (key,) in db.execute(query, (last, label)))
    return tuple(keys) if len(keys) <= _FEW else None


@lru_cache(maxsize=_PROJECTS)
def _folded_texts(project: Project, _edition: str) -> _Column:
    return _read(project, str.casefold, "SELECT id, text FROM sentences")


@lru_cache(maxsize=_PROJECTS)
def _converted_labels(project: Project, editions: tuple[object, ...]) -> _Column:
    # Without a hint, SQLite reads the rows in the order of their doubt, from all over the file.
    query = "SELECT sentence, labels FROM conversions INDEXED BY sqlite_autoindex_conversions_1 WHERE run = ?"
    return _read(project, intern, query, editions[1])


def _read(project: Project, prepare: Callable[[str], str], query: str, *values: object) -> _Column:
    column = _Column([], [])
    with project.reading() as db:
        db.row_factory = None
        for key, value in db.execute(query, values):
            column.keys.append(key)
            column.values.append(prepare(value))
    return column
