"""Reads the source's sentences."""

from collections.abc import Sequence
from typing import NamedTuple, overload

from hetconv.errors import HetconvError
from hetconv.trees.dependency import DependencyTree
from hetconv.workspace.store.packing import unpack_sentence
from hetconv.workspace.store.project import Database, Project, single


class Line(NamedTuple):
    number: int
    sent_id: str
    text: str


class StoredSource(Sequence[DependencyTree]):
    """The source at one moment. Sentences are unpacked as they are read, in a tenth of the memory."""

    def __init__(self, project: Project) -> None:
        with project.reading() as db:
            self.edition: str = single(db, "SELECT source_edition FROM project")
            self._rows = db.execute(
                "SELECT id, content FROM sentences JOIN sentence_contents ON sentence = id "
                "WHERE number IS NOT NULL ORDER BY number"
            ).fetchall()
        self.keys: list[int] = [row["id"] for row in self._rows]

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> DependencyTree: ...
    @overload
    def __getitem__(self, index: slice) -> list[DependencyTree]: ...
    def __getitem__(self, index: int | slice) -> DependencyTree | list[DependencyTree]:
        if isinstance(index, slice):
            return [unpack_sentence(row["content"]) for row in self._rows[index]]
        return unpack_sentence(self._rows[index]["content"])


def count_sentences(project: Project) -> int:
    with project.reading() as db:
        return last_number(db)


def source_edition(project: Project) -> str:
    """Changes whenever the sentences' numbers may have."""
    with project.reading() as db:
        return str(single(db, "SELECT source_edition FROM project"))


def context(project: Project, number: int, reach: int = 1) -> tuple[list[Line], list[Line]]:
    """Up to `reach` sentences before this one and after it, in source order."""
    with project.reading() as db:
        query = "SELECT number, sent_id, text FROM sentences WHERE number BETWEEN ? AND ? ORDER BY number"
        lines = [Line(*row) for row in db.execute(query, (number - reach, number + reach))]
    return [line for line in lines if line.number < number], [line for line in lines if line.number > number]


def find_sentence(project: Project, sent_id: str) -> int | None:
    """The number of the first sentence with this id."""
    with project.reading() as db:
        number: int | None = single(db, "SELECT min(+number) FROM sentences WHERE sent_id = ?", sent_id)
    return number


def sample_sentences(project: Project, count: int) -> list[DependencyTree]:
    """About `count` sentences, spread evenly over the source."""
    with project.reading() as db:
        last = last_number(db)
        return [imported(db, key_of(db, number)) for number in range(1, last + 1, last // count or 1)]


def last_number(db: Database) -> int:
    return single(db, "SELECT max(number) FROM sentences") or 0


def key_of(db: Database, number: int) -> int:
    """The sentence's key, which stays the same when a revised source gives it another number."""
    if not 1 <= number <= last_number(db):
        raise HetconvError(f"There is no sentence {number}: the source has {last_number(db):,}.")
    return int(single(db, "SELECT id FROM sentences WHERE number = ?", number))


def number_of(project: Project, key: int) -> int | None:
    """None if the sentence has left the source."""
    with project.reading() as db:
        number: int | None = single(db, "SELECT number FROM sentences WHERE id = ?", key)
    return number


def imported(db: Database, key: int) -> DependencyTree:
    return unpack_sentence(single(db, "SELECT content FROM sentence_contents WHERE sentence = ?", key))


def unconverted(project: Project, limit: int) -> list[Line]:
    """The first sentences that came after the last conversion. There are none before the first one."""
    with project.reading() as db:
        rows = db.execute(
            """SELECT number, sent_id, text FROM project p JOIN runs r ON r.id = p.run CROSS JOIN sentences s
            WHERE r.sentences < (SELECT max(number) FROM sentences) AND number IS NOT NULL
                AND NOT EXISTS (SELECT 1 FROM conversions WHERE run = p.run AND sentence = s.id)
            ORDER BY number LIMIT ?""",
            (limit,),
        )
        return [Line(*row) for row in rows]
