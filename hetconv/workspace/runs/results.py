"""What jobs made, apart from runs: parsers, parsed and restyled files, learning curves and tables."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from hetconv.errors import HetconvError
from hetconv.workspace.store.packing import to_json
from hetconv.workspace.store.project import Database, Project, insert, single

MODEL, BRACKETS, EXPORT, CONLLU = ".model", ".mrg", ".export", ".conllu"
#: The trees that a conversion between dependency styles was given.
BEFORE = ".source.conllu"


class Kind(StrEnum):
    PARSER = "parser"
    PARSED = "parsed"
    RESTYLED = "restyled"
    CURVE = "curve"
    TABLE = "table"


@dataclass(frozen=True, kw_only=True)
class Result:
    id: int
    kind: Kind
    title: str
    summary: str
    #: Its figures: a phrase parser's "f1", a dependency parser's "uas" and "las", the fields of a `Table`.
    details: dict[str, Any]
    made_at: float
    #: It has one file for each.
    suffixes: tuple[str, ...]

    @property
    def is_phrase_parser(self) -> bool:
        return "f1" in self.details

    @property
    def warnings(self) -> list[str]:
        """Those of the job that made it."""
        return list(self.details.get("warnings", ()))

    @property
    def name(self) -> str:
        return f"Parser {self.id}: {self.title}" if self.kind == Kind.PARSER else self.title


def add_result(
    db: Database,
    kind: Kind,
    title: str,
    summary: str,
    files: Mapping[str, bytes],
    details: Mapping[str, object],
) -> str:
    """Call it in the transaction that ends the job. `files` go by suffix. Returns the summary."""
    facts = {"title": title, "summary": summary, "details": to_json(details)}
    result = insert(db, "results", kind=kind, made_at=time.time(), **facts)
    for suffix, content in files.items():
        insert(db, "result_files", result=result, suffix=suffix, content=content)
    return summary


def add_warnings(db: Database, warnings: Sequence[str], *, after: int) -> None:
    """To each result whose id is above `after`."""
    if warnings:
        change = "details = json_set(details, '$.warnings', json(?))"
        db.execute(f"UPDATE results SET {change} WHERE id > ?", (to_json(warnings), after))


def list_results(project: Project, kind: Kind | None = None) -> list[Result]:
    """The latest first."""
    suffixes = "SELECT suffix FROM result_files WHERE result = ? ORDER BY rowid"
    with project.reading() as db:
        return [
            Result(
                **{column: row[column] for column in ("id", "title", "summary", "made_at")},
                kind=Kind(row["kind"]),
                details=json.loads(row["details"]),
                suffixes=tuple(suffix for (suffix,) in db.execute(suffixes, (row["id"],))),
            )
            for row in db.execute(
                "SELECT * FROM results WHERE kind = coalesce(?, kind) ORDER BY id DESC", (kind,)
            )
        ]


def result_file(project: Project, result: int, suffix: str) -> bytes:
    query = "SELECT content FROM result_files WHERE result = ? AND suffix = ?"
    with project.reading() as db:
        content = single(db, query, result, suffix)
    if content is None:
        raise HetconvError(f"Result {result} has been deleted.")
    return bytes(content)


def delete_result(project: Project, result: int) -> None:
    with project.writing() as db:
        db.execute("DELETE FROM results WHERE id = ?", (result,))
