"""Remembers which sentences have a rare word, label or length, so that the queue need not be walked."""

from functools import lru_cache

from hetconv.trees.words import unescaped
from hetconv.workspace.store.project import Database, Project, single

#: With more sentences than this, walking the queue finds one soon enough.
_FEW = 1000
#: Revisions are remembered in blocks of this many. Those after the last full block are read each time.
_BLOCK = 1000
#: A server keeps the texts of this many projects in memory, at about 250 bytes a sentence.
_PROJECTS = 2
HAS_TEXT = "(instr(fold(s.text), :folded) OR s.sent_id = :text)"


def fold(text: str) -> str:
    """A text is found in any case, and however the source spells its brackets."""
    return unescaped(text).casefold()


def few_sentences(
    project: Project, db: Database, text: str, label: str, lengths: tuple[int | None, int | None]
) -> list[int] | None:
    """Keys among which are all sentences with the text, the label and a length in those bounds.

    None if there are many.
    """
    project = project.whole
    editions = tuple(
        db.execute(
            "SELECT source_edition, run, finished_at FROM project LEFT JOIN runs ON id = run"
        ).fetchone()
    )
    if text and len(found := with_text(project, db, text)) <= _FEW:
        return [*found]
    if any(lengths) and (keys := _with_length(project, *lengths, editions[0])) is not None:
        return [*keys]
    if not label:
        return None
    last = single(db, "SELECT coalesce(max(id), 0) FROM revisions") // _BLOCK * _BLOCK
    # The time tells this history from that of a backup which was put in the project's place.
    made_at = single(db, "SELECT made_at FROM revisions WHERE id = ?", last)
    if (keys := _with_label(project, f" {label} ", editions[1], last, (editions, made_at))) is None:
        return None
    recent = db.execute(
        "SELECT sentence FROM revisions WHERE id > ? AND instr(labels, ?)", (last, f" {label} ")
    )
    return [*keys, *(key for (key,) in recent)]


def with_text(project: Project, db: Database, text: str) -> tuple[int, ...]:
    """The keys of exactly the sentences that pass HAS_TEXT."""
    return _with_text(project.whole, text, single(db, "SELECT source_edition FROM project"))


@lru_cache(maxsize=32)
def _with_text(project: Project, text: str, edition: str) -> tuple[int, ...]:
    with project.reading() as db:
        named = [key for (key,) in db.execute("SELECT id FROM sentences WHERE sent_id = ?", (text,))]
    folded = fold(text)
    return (*named, *(key for key, whole in _folded_texts(project, edition).items() if folded in whole))


@lru_cache(maxsize=_PROJECTS)
def _folded_texts(project: Project, _edition: str) -> dict[int, str]:
    with project.reading() as db:
        db.row_factory = None
        return {key: fold(text) for key, text in db.execute("SELECT id, text FROM sentences")}


@lru_cache(maxsize=32)
def _with_length(
    project: Project, least: int | None, most: int | None, _edition: object
) -> tuple[int, ...] | None:
    query = "SELECT id FROM sentences WHERE length BETWEEN :least AND coalesce(:most, length)"
    return _few(project, query, {"least": least or 0, "most": most or None})


@lru_cache(maxsize=32)
def _with_label(
    project: Project, label: str, run: int, last: int, _edition: object
) -> tuple[int, ...] | None:
    # Without a hint, SQLite reads the rows in the order of their doubt, from all over the file.
    query = """SELECT sentence FROM conversions INDEXED BY sqlite_autoindex_conversions_1
        WHERE run = :run AND instr(labels, :label)
        UNION ALL SELECT sentence FROM revisions WHERE id <= :last AND instr(labels, :label)"""
    return _few(project, query, {"label": label, "run": run, "last": last})


def _few(project: Project, query: str, values: dict[str, object]) -> tuple[int, ...] | None:
    with project.reading() as db:
        keys = tuple(key for (key,) in db.execute(f"{query} LIMIT {_FEW + 1}", values))
    return keys if len(keys) <= _FEW else None
