"""Several annotators: who did what, how far they agree, and settling where they do not."""

from dataclasses import dataclass
from typing import NamedTuple

from hetconv.evaluate.brackets import score_brackets
from hetconv.evaluate.ratio import percent
from hetconv.trees.constraints import Constraints
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree
from hetconv.workspace.packing import unpack_sentence, unpack_tree
from hetconv.workspace.project import Project
from hetconv.workspace.reviews import add_step, pack_state
from hetconv.workspace.sentences import key_of
from hetconv.workspace.status import ADJUDICATION, BULK_FIX, CORRECTED, Status, annotator_name, sql_list
from hetconv.workspace.versions import Version


class Disagreement(NamedTuple):
    number: int
    sent_id: str
    text: str
    #: Phrases that only one of the two has. 0 if they differ only in tags, indices or empty elements.
    differences: int
    #: Whether it has been adjudicated since either of them last changed it.
    settled: bool


@dataclass(frozen=True)
class Agreement:
    """Over the sentences that both have accepted or edited. Figures are in percent."""

    sentences: int
    #: Labelled bracket F1, without and with function tags.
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
            f"""SELECT number, sent_id, text, ra.tree AS first, rb.tree AS second,
                coalesce(j.status != 'unreviewed' AND j.origin > max(a.origin, b.origin), 0) AS settled
            FROM versions a CROSS JOIN versions b ON b.sentence = a.sentence
            JOIN sentences s ON s.id = a.sentence
            JOIN revisions ra ON ra.id = a.revision JOIN revisions rb ON rb.id = b.revision
            LEFT JOIN versions j ON j.sentence = a.sentence AND j.annotator = ?
            WHERE a.annotator = ? AND a.status IN {sql_list(CORRECTED)}
                AND b.annotator = ? AND +b.status IN {sql_list(CORRECTED)} AND number IS NOT NULL
            ORDER BY number""",
            (ADJUDICATION, first, second),
        ).fetchall()
    ones, others = ([unpack_tree(row[side]) for row in rows] for side in ("first", "second"))
    strict = score_brackets(ones, others, function_tags=True)
    disagreements = tuple(
        Disagreement(row["number"], row["sent_id"], row["text"], score.errors, bool(row["settled"]))
        for row, score in zip(rows, strict.sentences, strict=True)
        if row["first"] != row["second"]
    )
    return Agreement(len(rows), score_brackets(ones, others).f1, strict.f1, disagreements)


def adjudicate(
    project: Project, chosen: Version, judge: str, *, tree: Tree | None = None, note: str = ""
) -> Version:
    """Make a version, or another `tree` for its sentence, the project's. Each annotator keeps their own."""
    state = pack_state(chosen, Status.ACCEPTED, tree, constraints=Constraints(), note=note)
    action = (
        "Adjudicated with a new tree"
        if tree and tree != chosen.tree
        else f"Adjudicated for {chosen.annotator}"
    )
    with project.writing() as db:
        return add_step(db, chosen.key, ADJUDICATION, action, state, annotator_name(judge))


def withdraw_adjudication(project: Project, number: int, judge: str) -> None:
    with project.writing() as db:
        state = {"status": Status.UNREVIEWED}
        add_step(
            db, key_of(db, number), ADJUDICATION, "Withdrew the adjudication", state, annotator_name(judge)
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
