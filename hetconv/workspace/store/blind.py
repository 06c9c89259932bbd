"""Hides colleagues' work on the sentences that are annotated twice, from one connection.

Temporary views take the names of the tables that hold people's work. So every query is blind, whichever
page it serves, and finds such a sentence as if nobody else had touched it. `main.versions` is still whole.
"""

from sqlite3 import Connection

from hetconv.workspace.review.status import ADJUDICATION, BULK_FIX, DECIDED, Status, sql_list

#: Of a row t of `twice`: whether two people have yet to decide, and no adjudication has ended the matter.
IS_AWAITED = f"""(SELECT total(1 + (annotator = '{ADJUDICATION}')) FROM main.versions
    WHERE sentence = t.sentence AND status IN {sql_list(DECIDED)}) < 2"""
#: The keys of those sentences.
AWAITED = f"SELECT sentence FROM twice t WHERE {IS_AWAITED}"


def _is_hidden(name: str) -> str:
    """Of a row t: until the viewer has decided it, or two others have and the viewer has not begun it."""
    own = f"""SELECT status NOT IN {sql_list(DECIDED)} FROM main.versions
        WHERE sentence = t.sentence AND annotator = {name} AND status != '{Status.UNREVIEWED}'"""
    return f"coalesce(({own}), {IS_AWAITED})"


def hide_from(db: Connection, viewer: str) -> None:
    name = "'" + viewer.replace("'", "''") + "'"  # A view can have no parameters.
    hidden = f"EXISTS (SELECT 1 FROM twice t WHERE sentence = x.sentence AND {_is_hidden(name)})"
    visible = f"annotator IN ({name}, '{BULK_FIX}')"
    instead = f"""FROM main.versions WHERE sentence = x.sentence AND {visible}
        AND status != '{Status.UNREVIEWED}' ORDER BY annotator = '{BULK_FIX}'"""
    # Each reads one table, so that SQLite can merge it into a join and use the table's indexes.
    views = {
        "versions": f"SELECT * FROM main.versions x WHERE {visible} OR NOT {hidden}",
        "revisions": f"SELECT * FROM main.revisions x WHERE {visible} OR NOT {hidden}",
        "standings": f"SELECT * FROM main.standings x WHERE NOT {hidden}",
        "verdicts": f"""SELECT sentence,
                CASE WHEN {hidden} THEN (SELECT revision {instead}) ELSE revision END AS revision,
                CASE WHEN {hidden} THEN (SELECT status {instead}) ELSE status END AS status
            FROM main.verdicts x WHERE NOT {hidden} OR EXISTS (SELECT 1 {instead})""",
    }
    for table, query in views.items():
        db.execute(f"CREATE TEMP VIEW {table} AS {query}")
