"""Whose work a sentence is, as SQL conditions on the row s of `sentences` and the name `:person`.

A sentence has one place, or two if it is annotated twice. A person takes a place by having a version of it,
or by being assigned it. The conditions read `main.versions`, so they hold behind a blind too.
"""

import json
from collections.abc import Iterable

from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, DECIDED, sql_list
from hetconv.workspace.review.verdicts import IS_PERSONAL
from hetconv.workspace.store.project import Project, single

_PLACES = "(1 + EXISTS (SELECT 1 FROM twice WHERE sentence = s.id))"
_BEGUN = f"FROM main.versions v WHERE v.sentence = s.id AND {IS_PERSONAL}"
#: An adjudication fills all places.
_FILLED = f"(SELECT total(1 + (v.annotator = '{ADJUDICATION}')) {_BEGUN})"

#: These three are about a row a of `assignments` too.
IS_BEGUN = f"EXISTS (SELECT 1 {_BEGUN} AND v.annotator = a.annotator)"
IS_DONE = f"EXISTS (SELECT 1 {_BEGUN} AND v.annotator = a.annotator AND +v.status IN {sql_list(DECIDED)})"
#: It is not, if others have done the work through a link.
IS_DUE = f"({IS_BEGUN} OR {_FILLED} < {_PLACES})"

_ASSIGNED = "FROM assignments a WHERE a.sentence = s.id"
HAS_ROOM = f"{_FILLED} + (SELECT count(*) {_ASSIGNED} AND NOT {IS_BEGUN}) < {_PLACES}"
#: What is left of the person's assignments.
IS_LEFT = f"EXISTS (SELECT 1 {_ASSIGNED} AND a.annotator = :person AND NOT {IS_DONE} AND {IS_DUE})"
#: What the person may be served: their own, and what nobody else has.
IS_FREE = f"({HAS_ROOM} OR EXISTS (SELECT 1 {_BEGUN} AND v.annotator = :person) OR {IS_LEFT})"
#: The project's version may be open all the same, while a colleague is still at it.
IS_UNDECIDED = f"""NOT EXISTS (
    SELECT 1 {_BEGUN} AND v.annotator = :person AND +v.status IN {sql_list(DECIDED)})"""


def has_colleagues(project: Project, person: str) -> bool:
    """Whether work is shared out, or someone else has done any."""
    with project.whole.reading() as db:
        query = f"""SELECT EXISTS (SELECT 1 FROM assignments) OR EXISTS (SELECT 1 FROM twice) OR EXISTS (
            SELECT 1 FROM versions WHERE (annotator < ?1 OR annotator > ?1) AND annotator != '{BULK_FIX}')"""
        return bool(single(db, query, person))


def has_assignments(project: Project, person: str) -> bool:
    with project.whole.reading() as db:
        return bool(single(db, "SELECT 1 FROM assignments WHERE annotator = ?", person))


def count_left(project: Project, person: str) -> int | None:
    """None for a person without assignments."""
    with project.whole.reading() as db:
        query = f"""SELECT sum(NOT {IS_DONE} AND {IS_DUE}) FROM assignments a CROSS JOIN sentences s
            WHERE a.annotator = ? AND s.id = a.sentence AND s.number IS NOT NULL"""
        left: int | None = single(db, query, person)
    return left


def count_waiting(project: Project, numbers: Iterable[int]) -> dict[str, int]:
    """Of those sentences that nobody has decided, how many each person is assigned or has begun."""
    with project.whole.reading() as db:
        rows = db.execute(
            f"""WITH open AS (SELECT id FROM sentences WHERE number IN (SELECT value FROM json_each(?))
                AND NOT EXISTS (SELECT 1 FROM verdicts WHERE sentence = id AND status IN {sql_list(DECIDED)}))
            SELECT annotator, count(*) FROM (
                SELECT a.annotator, s.id FROM open s CROSS JOIN assignments a
                WHERE a.sentence = s.id AND NOT {IS_BEGUN} AND {IS_DUE}
                UNION SELECT v.annotator, s.id FROM open s CROSS JOIN main.versions v
                WHERE v.sentence = s.id AND {IS_PERSONAL} AND v.status NOT IN {sql_list(DECIDED)})
            GROUP BY annotator ORDER BY annotator""",
            (json.dumps([*numbers]),),
        )
        return dict(rows.fetchall())


def assignees(project: Project, numbers: Iterable[int], person: str) -> dict[int, str]:
    """One name for each of these sentences that is assigned, so that none shows as annotated twice."""
    with project.whole.reading() as db:
        rows = db.execute(
            f"""SELECT number, a.annotator FROM sentences s CROSS JOIN assignments a ON a.sentence = s.id
            WHERE number IN (SELECT value FROM json_each(:numbers))
                AND (a.annotator = :person OR NOT {IS_FREE})
            ORDER BY a.annotator = :person, NOT a.is_second""",
            {"numbers": json.dumps([*numbers]), "person": person},
        )
        return dict(rows.fetchall())


def owners(project: Project, key: int, person: str) -> list[str]:
    """Who has the sentence, unless it is free for this person."""
    with project.whole.reading() as db:
        rows = db.execute(
            f"""SELECT annotator FROM (
                SELECT annotator FROM assignments WHERE sentence = :key
                UNION SELECT annotator FROM versions v WHERE sentence = :key AND {IS_PERSONAL})
            WHERE annotator != '{ADJUDICATION}'
                AND NOT (SELECT {IS_FREE} FROM sentences s WHERE id = :key) ORDER BY 1""",
            {"key": key, "person": person},
        )
        return [name for (name,) in rows]
