"""Adjudication: a judge chooses among the versions of a sentence that annotators dispute."""

from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.trees.constraints import Constraints
from hetconv.workspace.review.reviews import add_step, pack_state
from hetconv.workspace.review.standing import Standing, read_standing
from hetconv.workspace.review.status import (
    ADJUDICATION,
    Status,
    annotator_name,
)
from hetconv.workspace.review.verdicts import Basis
from hetconv.workspace.review.versions import Version
from hetconv.workspace.store.project import Database, Project


class StaleAdjudication(HetconvError):
    """The judge has not seen the sentence as it now stands."""


class Case(NamedTuple):
    """A sentence that is disputed or adjudicated."""

    number: int
    text: str
    basis: Basis


def cases(project: Project) -> list[Case]:
    """In source order."""
    with project.reading() as db:
        rows = db.execute(
            """SELECT number, text, basis FROM standings CROSS JOIN sentences ON id = sentence
            WHERE basis != ? AND number IS NOT NULL ORDER BY number""",
            (Basis.AGREED,),
        )
        return [Case(number, text, Basis(basis)) for number, text, basis in rows]


def adjudicate(project: Project, seen: Standing, chosen: Version, judge: str) -> None:
    """Make one of the versions that the judge has `seen` the project's. Each annotator keeps their own.

    Raises StaleAdjudication, and changes nothing, if the sentence no longer stands as it was seen.
    """
    if chosen.revision not in seen.revisions:
        raise ValueError("the chosen version is not one of those seen")
    is_rejected = chosen.status == Status.REJECTED
    status, note = (Status.REJECTED, chosen.note) if is_rejected else (Status.ACCEPTED, "")
    state = pack_state(chosen, status, constraints=Constraints(), note=note)
    kept = chosen.annotator == ADJUDICATION
    action = chosen.action if kept else f"Adjudicated for {chosen.annotator}"
    with project.writing() as db:
        _check_seen(db, seen)
        add_step(db, chosen.key, ADJUDICATION, action, state, annotator_name(judge))


def withdraw_adjudication(project: Project, seen: Standing, judge: str) -> None:
    """Raises StaleAdjudication as `adjudicate` does."""
    with project.writing() as db:
        _check_seen(db, seen)
        if seen.adjudication:
            state, name = {"status": Status.UNREVIEWED}, annotator_name(judge)
            add_step(db, seen.exported.key, ADJUDICATION, "Withdrew the adjudication", state, name)


def _check_seen(db: Database, seen: Standing) -> None:
    now = read_standing(db, seen.exported.key)
    if now.revisions == seen.revisions:
        return
    changed = {
        version.annotator
        for version in (seen.adjudication, now.adjudication, *seen.versions, *now.versions)
        if version and version.revision in now.revisions ^ seen.revisions
    }
    news = [f"{name} changed their version" for name in sorted(changed - {ADJUDICATION})]
    if ADJUDICATION in changed:
        judged = now.adjudication
        news.append(f"{judged.author} adjudicated it" if judged else "its adjudication was withdrawn")
    raise StaleAdjudication(
        f"Nothing was saved for sentence {seen.exported.number}: since it was shown, {' and '.join(news)}. "
        "Look at it again."
    )
