"""Statuses, annotators' names, and the rule for which version of a sentence is the project's."""

import unicodedata
from enum import StrEnum

from hetconv.errors import HetconvError
from hetconv.workspace.project import Database, single


class Status(StrEnum):
    UNREVIEWED = "unreviewed"
    EDITED = "edited"
    ACCEPTED = "accepted"
    #: Accepted in bulk: nobody looked at it.
    UNSEEN = "unseen"
    FLAGGED = "flagged"
    REJECTED = "rejected"
    REOPENED = "reopened"
    #: Changed by a bulk fix: nobody has looked at the result.
    FIXED = "fixed"


#: Sentences that still wait for a decision.
OPEN = (Status.UNREVIEWED, Status.EDITED, Status.REOPENED, Status.FIXED)
#: Trees that a person has looked at.
REVIEWED = (Status.EDITED, Status.ACCEPTED, Status.FLAGGED, Status.REJECTED, Status.REOPENED)
#: Trees that a person vouches for. Only these are trained on and compared between annotators.
CORRECTED = (Status.ACCEPTED, Status.EDITED)
#: The owner of adjudicated versions. No person can have this name.
ADJUDICATION = "(adjudication)"
#: The owner of the bulk fixes of unreviewed trees, which everyone's version starts from.
BULK_FIX = "(bulk fix)"

_LONGEST_NAME = 60

# The project's version of a sentence is the first of these that exists:
#   1. the adjudicated one;
#   2. the latest that someone accepted, flagged or rejected;
#   3. the latest that someone edited or reopened, or had reviewed and then fixed in bulk;
#   4. the one accepted in bulk;
#   5. the converted tree with its bulk fixes.
_CHOOSE_VERDICTS = f"""
    INSERT INTO verdicts
    SELECT v.sentence, v.revision, v.status FROM sentences s CROSS JOIN versions v
    WHERE s.id IN ({{sentences}}) AND s.number IS NOT NULL AND v.sentence = s.id AND v.annotator = (
        SELECT annotator FROM versions WHERE sentence = s.id AND status != 'unreviewed'
        ORDER BY annotator = '{ADJUDICATION}' DESC, status IN ('accepted', 'flagged', 'rejected') DESC,
            annotator != '{BULK_FIX}' DESC, status != 'unseen' DESC, origin DESC
        LIMIT 1)"""


def sql_list(statuses: tuple[Status, ...]) -> str:
    return "(" + ", ".join(f"'{Status(status)}'" for status in statuses) + ")"


def annotator_name(text: str) -> str:
    """The name as it is stored, with its spaces and accents in one form."""
    name = " ".join(unicodedata.normalize("NFC", text).split())
    if not name:
        raise HetconvError("Give your name, so that your work can be told from others'.")
    has_controls = any(unicodedata.category(character) in ("Cc", "Cs") for character in name)
    if len(name) > _LONGEST_NAME or has_controls or name in (ADJUDICATION, BULK_FIX):
        raise HetconvError(f"Choose another name, of up to {_LONGEST_NAME} ordinary characters.")
    return name


def next_revision(db: Database) -> int:
    return int(single(db, "SELECT coalesce(max(id), 0) + 1 FROM revisions"))


def apply_revisions(db: Database, first: int) -> None:
    """Bring the versions and verdicts up to date with the revisions from `first` on."""
    db.execute(
        "INSERT OR REPLACE INTO versions SELECT sentence, annotator, id, coalesce(origin, id), status "
        "FROM revisions WHERE id >= ? AND conflict IS NULL ORDER BY id",
        (first,),
    )
    touched = "SELECT sentence FROM revisions NOT INDEXED WHERE id >= ?"
    db.execute(f"DELETE FROM verdicts WHERE sentence IN ({touched})", (first,))
    db.execute(_CHOOSE_VERDICTS.format(sentences=touched), (first,))


def choose_all_verdicts(db: Database) -> None:
    """For when sentences have left the source or come back: only those in it have a verdict."""
    db.execute("DELETE FROM verdicts")
    db.execute(_CHOOSE_VERDICTS.format(sentences="SELECT sentence FROM versions"))
