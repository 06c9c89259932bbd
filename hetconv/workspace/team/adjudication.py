"""Adjudication: a judge chooses among the versions that annotators dispute, and may edit the result."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from hetconv.errors import HetconvError
from hetconv.trees.constraints import Constraints
from hetconv.workspace.review.reviews import add_step, pack_state, travel
from hetconv.workspace.review.standing import Standing, read_standing, version_claim
from hetconv.workspace.review.status import ADJUDICATION, Status, annotator_name
from hetconv.workspace.review.verdicts import IS_UNSETTLED, Basis
from hetconv.workspace.review.versions import Version, current_version
from hetconv.workspace.store.project import Database, Project

#: How the action of a revision that settles a sentence begins.
ADJUDICATED = "Adjudicated"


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


def unsettled_numbers(project: Project) -> list[int]:
    """In source order."""
    with project.reading() as db:
        rows = db.execute(
            f"""SELECT number FROM standings CROSS JOIN sentences ON id = sentence
            WHERE {IS_UNSETTLED} AND number IS NOT NULL ORDER BY number"""
        )
        return [number for (number,) in rows]


def adjudicate(project: Project, seen: Standing, chosen: Version, judge: str) -> None:
    """Make one of the versions that the judge has `seen` the project's. Each annotator keeps their own.

    Raises StaleAdjudication, and changes nothing, if the sentence no longer stands as it was seen.
    """
    if chosen.revision not in seen.revisions:
        raise ValueError("the chosen version is not one of those seen")
    settle(project, seen, chosen, judge, reject=chosen.status == Status.REJECTED)


def settle(project: Project, seen: Standing, result: Version, judge: str, *, reject: bool) -> Standing:
    """Accept or reject a version that the judge may have edited. Like all below, it refuses what is stale."""
    status, note = (Status.REJECTED, result.note) if reject else (Status.ACCEPTED, "")
    claim = version_claim(replace(result, status=status))
    holders = [version.annotator for version in seen.versions if version_claim(version) == claim]
    owner = result.annotator if result.annotator != ADJUDICATION else next(iter(holders), "")
    action = f"{ADJUDICATED} for {owner}" if owner else ADJUDICATED + " with edits" * (not reject)
    state = pack_state(result, status, constraints=Constraints(), note=note)
    return _add(project, seen, judge, action, state)


def withdraw_adjudication(project: Project, seen: Standing, judge: str) -> Standing:
    state = {"status": Status.UNREVIEWED} if seen.adjudication else None
    return _add(project, seen, judge, "Withdrew the adjudication", state)


def begin_editing(project: Project, seen: Standing, chosen: Version, judge: str) -> Standing:
    """Editing starts from the exported version, so another takes its place first. That settles nothing."""
    is_exported = version_claim(chosen) == version_claim(seen.exported)
    state = None if is_exported else pack_state(chosen, Status.EDITED, note="")
    return _add(project, seen, judge, f"Took the version of {chosen.annotator}", state)


def result_of(project: Project, seen: Standing) -> Version:
    """What a judge edits: the adjudication, or until there is one, a copy of the exported version."""
    if seen.adjudication:
        return seen.adjudication
    with project.reading() as db:
        withdrawn = current_version(db, seen.exported.key, ADJUDICATION)
    return replace(
        seen.exported,
        annotator=ADJUDICATION,
        revision=withdrawn.revision,
        status=Status.UNREVIEWED,
        note="",
        can_undo=withdrawn.can_undo,
        can_redo=withdrawn.can_redo,
    )


def edit_result(project: Project, seen: Standing, judge: str, action: str, **changes: Any) -> Standing:
    """One undoable step, with `changes` as in `reviews.save`. It is left to `settle`."""
    state = pack_state(result_of(project, seen), Status.EDITED, **changes)
    return _add(project, seen, judge, action, state)


def undo_result(project: Project, seen: Standing, judge: str, *, redo: bool = False) -> Standing:
    key = seen.exported.key
    with project.writing() as db:
        _check_seen(db, seen)
        travel(db, key, ADJUDICATION, "redo_to" if redo else "undo_to", annotator_name(judge))
        return read_standing(db, key)


def _add(
    project: Project, seen: Standing, judge: str, action: str, state: Mapping[str, Any] | None
) -> Standing:
    """The standing is read in the same transaction, so that it holds nothing that the judge has not seen."""
    key = seen.exported.key
    with project.writing() as db:
        _check_seen(db, seen)
        if state:
            add_step(db, key, ADJUDICATION, action, state, annotator_name(judge))
        return read_standing(db, key)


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
