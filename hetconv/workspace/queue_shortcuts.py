"""Remembers which sentences have a rare word or label, so that the queue need not be walked to find them."""

from functools import lru_cache

from hetconv.workspace.project import Database, Project, single

#: With more sentences than this, walking the queue finds one soon enough.
_FEW = 1000
#: Revisions are remembered in blocks of this many. Those after the last full block are read each time.
_BLOCK = 1000
HAS_TEXT = "(instr(casefold(s.text), :folded) OR s.sent_id = :text)"


def few_sentences(project: Project, db: Database, text: str, label: str) -> list[int] | None:
    """Keys among which are all sentences with the text and the label. None if there are many."""
    editions = tuple(
        db.execute(
            "SELECT source_edition, run, finished_at FROM project LEFT JOIN runs ON id = run"
        ).fetchone()
    )
    if text and (keys := _with_text(project, text, editions[0])) is not None:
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


@lru_cache(maxsize=32)
def _with_text(project: Project, text: str, _edition: object) -> tuple[int, ...] | None:
    query = f"SELECT id FROM sentences s WHERE {HAS_TEXT}"
    return _few(project, query, {"text": text, "folded": text.casefold()})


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
        db.create_function("casefold", 1, str.casefold, deterministic=True)
        keys = tuple(key for (key,) in db.execute(f"{query} LIMIT {_FEW + 1}", values))
    return keys if len(keys) <= _FEW else None
