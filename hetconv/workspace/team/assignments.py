"""Assigns sentences to people, hands them over, and draws those that are annotated twice.

Assignments name sentences by their keys, so they follow them when a revised source renumbers them.
"""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.workspace.review.status import BULK_FIX, Status, annotator_name
from hetconv.workspace.store.blind import IS_AWAITED
from hetconv.workspace.store.project import Database, Project, single
from hetconv.workspace.team.holds import held_sentences
from hetconv.workspace.team.namesakes import namesake
from hetconv.workspace.team.shares import HAS_ROOM, IS_BEGUN, IS_DONE, IS_DUE

_ROWS = "FROM assignments a CROSS JOIN sentences s ON s.id = a.sentence WHERE s.number IS NOT NULL"
_UNTOUCHED = f"""NOT EXISTS (SELECT 1 FROM versions
    WHERE sentence = s.id AND status != '{Status.UNREVIEWED}' AND annotator != '{BULK_FIX}')"""
#: From 0 to 100. Steps of the golden ratio give every stretch of the source its share, and show no rhythm.
_LOT = "({key} * 2654435769 % 4294967296) / 42949672.96"


@dataclass(frozen=True)
class Selection:
    """Sentences to assign, as they were numbered in one edition of the source."""

    title: str
    edition: str
    #: Their numbers. Each group, such as a document, goes to one person if there are enough groups.
    groups: Sequence[Sequence[int]]


class Outcome(NamedTuple):
    given: Counter[str]
    #: Sentences that someone had begun or been assigned already.
    skipped: int


class Work(NamedTuple):
    annotator: str
    #: That of the selection.
    title: str
    assigned: int
    done: int
    #: Those that are left and can be handed over.
    not_started: int

    @property
    def left(self) -> int:
        return self.assigned - self.done


class Twice(NamedTuple):
    percent: float
    sentences: int
    #: Those that two people have yet to decide.
    awaited: int


def assign(project: Project, selection: Selection, people: Iterable[str]) -> Outcome:
    """Split those of the sentences that nobody has among the people, in parts of about as many words."""
    names = list(dict.fromkeys(_known_as(project, name) for name in people))
    if not names:
        raise HetconvError("Name at least one person.")
    numbers = {number for group in selection.groups for number in group}
    with project.writing() as db:
        if single(db, "SELECT source_edition FROM project") != selection.edition:
            raise HetconvError("The source has changed since these sentences were chosen. Choose them again.")
        _take_back_seconds(db)
        rows = db.execute(
            f"""SELECT number, id, length FROM sentences s
            WHERE number IN (SELECT value FROM json_each(?)) AND {_UNTOUCHED}
                AND NOT EXISTS (SELECT 1 FROM assignments WHERE sentence = s.id)""",
            (json.dumps([*numbers]),),
        )
        free = {number: (key, length) for number, key, length in rows}
        if not free:
            raise HetconvError(
                "All of these sentences are assigned or reviewed already."
                if numbers
                else "No sentence is chosen."
            )
        groups = [[free[number] for number in group if number in free] for group in selection.groups]
        owners = _split([group for group in groups if group], names)
        db.executemany(
            "INSERT INTO assignments (sentence, annotator, title) VALUES (?, ?, ?)",
            ((key, name, selection.title) for key, name in owners.items()),
        )
        _assign_seconds(db)
    return Outcome(Counter(owners.values()), len(numbers) - len(free))


def hand_over(project: Project, giver: str, taker: str = "", title: str = "", most: int | None = None) -> int:
    """Move the giver's work that is neither started nor open in a tab, from its end. Returns how much.

    Without a taker it is taken back, and free for anyone. Nobody gets both places of a sentence.
    """
    taker = taker and _known_as(project, taker)
    if taker == giver:
        raise HetconvError(f"This work is {giver}'s already. Choose someone else.")
    is_open = [key for key, names in held_sentences(project).items() if giver in names]
    with project.writing() as db:
        keys = db.execute(
            f"""SELECT a.sentence {_ROWS} AND a.annotator = :giver AND :title IN ('', a.title)
                AND NOT {IS_BEGUN} AND {IS_DUE} AND s.id NOT IN (SELECT value FROM json_each(:open))
                AND NOT EXISTS (SELECT 1 FROM assignments WHERE sentence = s.id AND annotator = :taker)
                AND NOT EXISTS (SELECT 1 FROM versions
                    WHERE sentence = s.id AND annotator = :taker AND status != '{Status.UNREVIEWED}')
            ORDER BY s.number DESC LIMIT coalesce(:most, -1)""",
            {"giver": giver, "taker": taker, "title": title, "open": json.dumps(is_open), "most": most},
        ).fetchall()
        # What was handed over stays where it was put, when second places are dealt again.
        change = (
            "UPDATE assignments SET annotator = :taker, is_dealt = 0" if taker else "DELETE FROM assignments"
        )
        db.executemany(
            f"{change} WHERE sentence = :key AND annotator = :giver",
            ({"key": key, "giver": giver, "taker": taker} for (key,) in keys),
        )
    return len(keys)


def list_work(project: Project) -> list[Work]:
    """By person and title. Sentences that have left the source do not count."""
    with project.whole.reading() as db:
        rows = db.execute(
            f"""SELECT a.annotator, a.title, count(*), sum({IS_DONE}), sum(NOT {IS_BEGUN})
            {_ROWS} AND {IS_DUE} GROUP BY a.annotator, a.title ORDER BY a.annotator, min(s.number)"""
        )
        return [Work(*row) for row in rows]


def count_unassigned(project: Project) -> int:
    """The sentences that still have a place for anyone, and are not accepted unseen."""
    with project.whole.reading() as db:
        unseen = f"SELECT sentence FROM verdicts WHERE status = '{Status.UNSEEN}'"
        query = f"""SELECT count(*) FROM sentences s
            WHERE number IS NOT NULL AND id NOT IN ({unseen}) AND {HAS_ROOM}"""
        return int(single(db, query))


def read_twice(project: Project) -> Twice:
    with project.whole.reading() as db:
        query = f"""SELECT (SELECT twice_percent FROM project), count(*), coalesce(sum({IS_AWAITED}), 0)
            FROM twice t CROSS JOIN sentences s ON s.id = t.sentence WHERE s.number IS NOT NULL"""
        return Twice(*db.execute(query).fetchone())


def set_twice(project: Project, percent: float) -> None:
    """Have this share of the sentences that nobody has begun annotated twice, blind.

    A lower share lets go of those that it no longer takes in, unless two people have begun them.
    """
    if not 0 <= percent <= 100:
        raise HetconvError("The share to annotate twice must be from 0 to 100 percent.")
    with project.writing() as db:
        db.execute("UPDATE project SET twice_percent = ?", (percent,))
        db.execute(
            f"""DELETE FROM twice WHERE {_LOT.format(key="sentence")} >= ? AND 2 > (
                SELECT count(*) FROM versions WHERE sentence = twice.sentence
                    AND status != '{Status.UNREVIEWED}' AND annotator != '{BULK_FIX}')""",
            (percent,),
        )
        draw_twice(db)


def draw_twice(db: Database) -> None:
    """For when the share or the source has changed."""
    db.execute(
        f"""INSERT OR IGNORE INTO twice SELECT id FROM sentences s
        WHERE {_LOT.format(key="id")} < (SELECT twice_percent FROM project) AND {_UNTOUCHED}"""
    )
    _take_back_seconds(db)
    _assign_seconds(db)


def _take_back_seconds(db: Database) -> None:
    db.execute(
        f"""DELETE FROM assignments WHERE (sentence, annotator) IN (SELECT a.sentence, a.annotator {_ROWS}
            AND NOT {IS_BEGUN}
            AND (a.is_dealt OR a.is_second AND s.id NOT IN (SELECT sentence FROM twice)))"""
    )


def _assign_seconds(db: Database) -> None:
    """Deal the second places of assigned sentences among the others who have work left.

    Each gets a part by the size of their own work, and no more than that. The rest are left for anyone.
    """
    sizes = (
        f"SELECT a.annotator, count(*) {_ROWS} GROUP BY 1 HAVING max(NOT {IS_BEGUN} AND {IS_DUE}) ORDER BY 1"
    )
    own, dealt = dict(db.execute(sizes).fetchall()), Counter[str]()
    wanting = f"""SELECT s.id, a.annotator, a.title {_ROWS}
        AND s.id IN (SELECT sentence FROM twice) AND {HAS_ROOM}"""
    for key, first, title in db.execute(f"{wanting} ORDER BY s.number").fetchall():
        others = (name for name in own if name != first and dealt[name] < own[name])
        if second := min(others, key=lambda name: (dealt[name] + 1) / own[name], default=None):
            dealt[second] += 1
            db.execute("INSERT INTO assignments VALUES (?, ?, ?, 1, 1)", (key, second, title))


def _split(groups: Collection[Sequence[tuple[int, int]]], names: Sequence[str]) -> dict[int, str]:
    """The owner of each key, of groups of keys with lengths. Neighbours stay together, for their context."""
    owners: dict[int, str] = {}
    if len(groups) >= len(names) > 1:
        words = dict.fromkeys(names, 0)
        for group in sorted(groups, key=lambda group: -sum(length for _, length in group)):
            name = min(words, key=words.__getitem__)
            words[name] += sum(length for _, length in group)
            owners |= {key: name for key, _ in group}
        return owners
    sentences = [sentence for group in groups for sentence in group]
    total, before = sum(length for _, length in sentences), 0
    for key, length in sentences:
        owners[key] = names[int((before + length / 2) * len(names) / total)]
        before += length
    return owners


def _known_as(project: Project, name: str) -> str:
    """Work for "ada" would never reach Ada."""
    return namesake(project, name) or annotator_name(name)
