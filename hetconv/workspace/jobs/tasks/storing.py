"""How jobs end by storing their models and tables among the results."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from typing import IO, TYPE_CHECKING, Protocol

from hetconv.workspace.jobs.task import Finish
from hetconv.workspace.runs.results import MODEL, Kind, add_result
from hetconv.workspace.store.project import Database

if TYPE_CHECKING:
    from hetconv.evaluate.tables import Table


class SavedModel(Protocol):
    @property
    def save(self) -> Callable[[IO[bytes]], None]: ...


def model_file(model: SavedModel) -> dict[str, bytes]:
    content = io.BytesIO()
    model.save(content)
    return {MODEL: content.getvalue()}


def storing(
    kind: Kind,
    title: str,
    summary: str,
    files: Mapping[str, bytes],
    figures: Mapping[str, object],
    table: Table | None = None,
) -> Finish:
    if table is not None:
        # The byte order mark makes spreadsheets read it as UTF-8.
        files = {**files, ".md": table.markdown().encode(), ".csv": table.csv().encode("utf-8-sig")}
        figures = {**figures, **asdict(table)}
    return lambda db: add_result(db, kind, title, summary, files, figures)


def storing_tables(kind: Kind, tables: Sequence[Table], **details: object) -> Finish:
    def finish(db: Database) -> str:
        for table in tables:
            storing(kind, table.title, table.note, {}, details, table)(db)
        return f"Made {'; '.join(f'“{table.title}”' for table in tables)}."

    return finish
