"""Statuses and annotators' names."""

import sqlite3
import unicodedata
from enum import StrEnum

from hetconv.errors import HetconvError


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
#: A person's last word on a sentence.
DECIDED = (Status.ACCEPTED, Status.FLAGGED, Status.REJECTED)
#: Trees that a person has looked at.
REVIEWED = (Status.EDITED, Status.ACCEPTED, Status.FLAGGED, Status.REJECTED, Status.REOPENED)
#: Trees that a person vouches for. Only these are trained on and compared between annotators.
CORRECTED = (Status.ACCEPTED, Status.EDITED)
#: The owner of adjudicated versions. No person can have this name.
ADJUDICATION = "(adjudication)"
#: The owner of the bulk fixes of unreviewed trees, which everyone's version starts from.
BULK_FIX = "(bulk fix)"
#: The action of a revision that came from a file.
IMPORTED = "Imported from another editor"

_LONGEST_NAME = 60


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


def next_revision(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT coalesce(max(id), 0) + 1 FROM revisions").fetchone()[0])
