"""The rule for which version of a sentence is the project's, and the tables that hold its result.

The project's version is the first of these that exists:

1. the adjudicated one, until it is withdrawn;
2. the leading one among people's own, which a different one never displaces (see `_leader`);
3. the one accepted in bulk;
4. the converted tree with its bulk fixes.

`verdicts` has that version. `standings` has the leading one and the `Basis`, for each sentence that
several people have worked on or that is adjudicated. Migrations use this module, so it needs no `Project`.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from sqlite3 import Connection, Row

from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, Status
from hetconv.workspace.store.packing import pack_arcs, unpack_sentence, unpack_tree, with_arcs


class Basis(StrEnum):
    """Why a version is the project's."""

    #: Nobody has looked at the sentence. Its tree may have been fixed or accepted in bulk.
    CONVERTED = "converted"
    ONE_PERSON = "one person"
    AGREED = "agreed"
    #: People's versions differ, and the one that stood first still stands.
    DISPUTED = "disputed"
    ADJUDICATED = "adjudicated"
    #: Adjudicated, and since then someone has come to a version that the judge did not see.
    OUTDATED = "outdated"
    #: A judge is editing the result, and has yet to accept it.
    IN_EDITING = "in editing"


#: What waits for someone on the Team page.
UNSETTLED = (Basis.DISPUTED, Basis.OUTDATED, Basis.IN_EDITING)
IS_UNSETTLED = f"basis IN ('{Basis.DISPUTED}', '{Basis.OUTDATED}', '{Basis.IN_EDITING}')"
#: Whether the row v of `versions` is a person's own work or an adjudication.
IS_PERSONAL = f"v.status NOT IN ('unreviewed', 'unseen') AND v.annotator != '{BULK_FIX}'"

#: What a version says of its sentence. Two versions agree if their claims are equal.
Claim = tuple[object, ...]

_CHOOSE_VERDICTS = f"""
    INSERT INTO verdicts
    SELECT v.sentence, v.revision, v.status FROM sentences s CROSS JOIN versions v
    WHERE s.id IN ({{sentences}}) AND s.number IS NOT NULL AND v.sentence = s.id AND v.annotator = (
        SELECT annotator FROM versions LEFT JOIN standings USING (sentence)
        WHERE sentence = s.id AND status != 'unreviewed'
        ORDER BY annotator = '{ADJUDICATION}' DESC, revision IS leader DESC,
            annotator != '{BULK_FIX}' DESC, status != 'unseen' DESC, origin DESC
        LIMIT 1)"""
_SHARED = f"""
    SELECT sentence FROM versions v WHERE sentence IN ({{sentences}}) AND {IS_PERSONAL}
    GROUP BY sentence HAVING count(*) > 1 OR max(annotator = '{ADJUDICATION}')"""
_FIRMNESS = {Status.ACCEPTED: 2, Status.EDITED: 1}


def apply_revisions(db: Connection, first: int) -> None:
    """Bring the versions and verdicts up to date with the revisions from `first` on."""
    db.execute(
        "INSERT OR REPLACE INTO versions SELECT sentence, annotator, id, coalesce(origin, id), status "
        "FROM revisions WHERE id >= ? AND conflict IS NULL ORDER BY id",
        (first,),
    )
    _choose(db, "SELECT sentence FROM revisions NOT INDEXED WHERE id >= ?", first)


def choose_all_verdicts(db: Connection) -> None:
    """For when sentences have left the source or come back: only those in it have a verdict."""
    _choose(db, "SELECT sentence FROM versions")


def give_lead(db: Connection, annotator: str, keys: Iterable[int]) -> None:
    """Let the annotator's versions lead, for they were made from the ones that led."""
    for key in keys:
        if db.execute(
            """UPDATE standings SET leader = (
                SELECT revision FROM versions WHERE sentence = :key AND annotator = :annotator)
            WHERE sentence = :key""",
            {"key": key, "annotator": annotator},
        ).rowcount:
            _choose(db, "?", key)


def count_unsettled(db: Connection) -> int:
    query = f"SELECT count(*) FROM standings CROSS JOIN verdicts USING (sentence) WHERE {IS_UNSETTLED}"
    return int(db.execute(query).fetchone()[0])


def claim(status: str, tree: object, arcs: object) -> Claim:
    """Of a rejected sentence, the trees do not matter. An edit says the same as an acceptance."""
    return (Status.REJECTED,) if status == Status.REJECTED else (status == Status.FLAGGED, tree, arcs)


def claim_of(db: Connection, revision: Row) -> Claim:
    arcs = revision["arcs"]
    if arcs is not None:
        # A revised source may have taken the correction up, so that it is none any more.
        query = "SELECT content FROM sentence_contents WHERE sentence = ?"
        (content,) = db.execute(query, (revision["sentence"],)).fetchone()
        imported, tree = unpack_sentence(content), unpack_tree(revision["tree"])
        arcs = pack_arcs(with_arcs(imported, arcs, tree), imported, tree)
    return claim(revision["status"], revision["tree"], arcs)


def _choose(db: Connection, sentences: str, *values: object) -> None:
    """`sentences` is SQL that gives their keys."""
    shared = db.execute(_SHARED.format(sentences=sentences), values).fetchall()
    standings = [(key, *_standing(db, key)) for (key,) in shared]
    for table in ("standings", "verdicts"):
        db.execute(f"DELETE FROM {table} WHERE sentence IN ({sentences})", values)
    db.executemany("INSERT INTO standings VALUES (?, ?, ?)", standings)
    db.execute(_CHOOSE_VERDICTS.format(sentences=sentences), values)


def _revisions(db: Connection, query: str, *values: object) -> list[Row]:
    cursor = db.cursor()
    cursor.row_factory = Row
    return cursor.execute(f"SELECT r.* FROM {query}", values).fetchall()


def _standing(db: Connection, key: int) -> tuple[int | None, Basis]:
    current = f"versions v JOIN revisions r ON r.id = v.revision WHERE v.sentence = ? AND {IS_PERSONAL}"
    everyone = {row["annotator"]: row for row in _revisions(db, f"{current} ORDER BY +r.id", key)}
    adjudication, people = everyone.pop(ADJUDICATION, None), list(everyone.values())
    led = _revisions(db, "standings s JOIN revisions r ON r.id = leader WHERE s.sentence = ?", key)
    leader = _leader(db, people, led[0] if led else people[0])["id"] if people else None
    if adjudication is None:
        return leader, Basis.AGREED if len({claim_of(db, row) for row in people}) == 1 else Basis.DISPUTED
    if adjudication["status"] == Status.EDITED:
        return leader, Basis.IN_EDITING
    is_outdated = any(_is_news(db, row, adjudication) for row in people)
    return leader, Basis.OUTDATED if is_outdated else Basis.ADJUDICATED


def _leader(db: Connection, people: Sequence[Row], led: Row) -> Row:
    """What led goes on leading while anyone holds to it. If only its owner did, they may change it."""
    holders = [row for row in people if claim_of(db, row) == claim_of(db, led)]
    if not holders:
        led = next((row for row in people if row["annotator"] == led["annotator"]), people[0])
        holders = [row for row in people if claim_of(db, row) == claim_of(db, led)]
    return max(
        holders, key=lambda row: (_FIRMNESS.get(row["status"], 0), row["annotator"] == led["annotator"])
    )


def _is_news(db: Connection, version: Row, adjudication: Row) -> bool:
    """Whether the version is neither what was adjudicated nor what its owner had at that time."""
    then = _revisions(
        db,
        """revisions r WHERE sentence = ? AND annotator = ? AND id < ? AND conflict IS NULL
        ORDER BY id DESC LIMIT 1""",
        *(version["sentence"], version["annotator"], adjudication["id"]),
    )
    known = [adjudication, *(row for row in then if row["status"] != Status.UNSEEN)]
    return all(claim_of(db, version) != claim_of(db, row) for row in known)
