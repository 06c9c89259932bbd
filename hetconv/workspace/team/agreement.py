"""Several annotators: who did what, how far they agree, and settling where they do not."""

from dataclasses import dataclass
from typing import NamedTuple

from hetconv.errors import HetconvError
from hetconv.evaluate.brackets import score_brackets
from hetconv.evaluate.ratio import percent
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.review.reviews import add_step, pack_state
from hetconv.workspace.review.standing import Standing, read_standing
from hetconv.workspace.review.status import (
    ADJUDICATION,
    BULK_FIX,
    CORRECTED,
    Status,
    annotator_name,
    sql_list,
)
from hetconv.workspace.review.verdicts import Basis, claim_of
from hetconv.workspace.review.versions import Version, revision_row
from hetconv.workspace.store.packing import unpack_sentence, unpack_tree
from hetconv.workspace.store.project import Database, Project

#: The statuses that agreement is measured on. A flag leaves the question open.
_DECIDED = (*CORRECTED, Status.REJECTED)


class StaleAdjudication(HetconvError):
    """The judge has not seen the sentence as it now stands."""


class Case(NamedTuple):
    """A sentence that is disputed or adjudicated."""

    number: int
    text: str
    basis: Basis


class Disagreement(NamedTuple):
    number: int
    sent_id: str
    text: str
    #: Phrases that only one of the two has. 0 if they differ only in something else, such as the source.
    differences: int
    #: Whether it has an adjudication that is not outdated.
    settled: bool


@dataclass(frozen=True)
class Agreement:
    """Over the sentences that both have accepted, edited or rejected. Figures are in percent."""

    sentences: int
    #: Labelled bracket F1, without and with function tags, over those that neither rejected.
    f1: float
    f1_with_functions: float
    #: In source order.
    disagreements: tuple[Disagreement, ...]

    @property
    def identical(self) -> float:
        return percent(self.sentences - len(self.disagreements), self.sentences)


def annotators(project: Project) -> dict[str, dict[Status, int]]:
    """Each person who has a version of some sentence, with how many they have of each status."""
    found: dict[str, dict[Status, int]] = {}
    with project.reading() as db:
        for name, status, count in db.execute(
            """SELECT annotator, status, count(*) FROM versions
            WHERE status != 'unreviewed' AND annotator NOT IN (?, ?)
                AND sentence NOT IN (SELECT id FROM sentences WHERE number IS NULL)
            GROUP BY annotator, status""",
            (ADJUDICATION, BULK_FIX),
        ):
            found.setdefault(name, dict.fromkeys(Status, 0))[Status(status)] = count
    return found


def agreement(project: Project, first: str, second: str) -> Agreement:
    with project.reading() as db:
        rows = db.execute(
            f"""SELECT number, sent_id, text, basis, a.revision AS first, b.revision AS second
            FROM versions a CROSS JOIN versions b ON b.sentence = a.sentence
            JOIN sentences s ON s.id = a.sentence LEFT JOIN standings t ON t.sentence = a.sentence
            WHERE a.annotator = ? AND a.status IN {sql_list(_DECIDED)}
                AND b.annotator = ? AND +b.status IN {sql_list(_DECIDED)} AND number IS NOT NULL
            ORDER BY number""",
            (first, second),
        ).fetchall()
        differing, kept = [], {}
        for row in rows:
            one, other = revision_row(db, row["first"]), revision_row(db, row["second"])
            assert one is not None and other is not None
            if claim_of(db, one) != claim_of(db, other):
                differing.append(row)
            if Status.REJECTED not in (one["status"], other["status"]):
                kept[row["number"]] = unpack_tree(one["tree"]), unpack_tree(other["tree"])
    ones, others = ([pair[side] for pair in kept.values()] for side in (0, 1))
    strict = score_brackets(ones, others, function_tags=True)
    errors = {number: score.errors for number, score in zip(kept, strict.sentences, strict=True)}
    disagreements = tuple(
        Disagreement(number, sent_id, text, errors.get(number, 0), basis == Basis.ADJUDICATED)
        for number, sent_id, text, basis, *_ in differing
    )
    return Agreement(len(rows), score_brackets(ones, others).f1, strict.f1, disagreements)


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


def corrections(project: Project) -> list[tuple[DependencyTree, Tree]]:
    """What retraining learns from: the project's versions that a person accepted or edited."""
    with project.reading() as db:
        rows = db.execute(
            f"""SELECT content, arcs, tree FROM verdicts v JOIN revisions r ON r.id = v.revision
            JOIN sentence_contents c ON c.sentence = v.sentence
            WHERE v.status IN {sql_list(CORRECTED)} ORDER BY v.sentence"""
        )
        return [(unpack_sentence(content, arcs), unpack_tree(tree)) for content, arcs, tree in rows]
