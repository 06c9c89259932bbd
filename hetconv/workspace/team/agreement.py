"""The annotators, what each has done, and inter-annotator agreement."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from hetconv.evaluate.brackets import BracketCounts, BracketScores, Scorer, SentenceScore
from hetconv.evaluate.finished import FinishedScore, FinishedScores, compare_finished
from hetconv.evaluate.parameters import COLLINS
from hetconv.evaluate.ratio import percent
from hetconv.workspace.review.status import (
    ADJUDICATION,
    BULK_FIX,
    CORRECTED,
    Status,
    sql_list,
)
from hetconv.workspace.review.verdicts import Basis, claim_of
from hetconv.workspace.review.versions import revision_row
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Project

#: The statuses that agreement is measured on. A flag leaves the question open.
_DECIDED = (*CORRECTED, Status.REJECTED)
#: Pairs of trees. More than two people have in common, so that only new work is scored.
_REMEMBERED = 10_000
_PLAIN, _STRICT = Scorer(COLLINS, function_tags=False), Scorer(COLLINS, function_tags=True)


class Disagreement(NamedTuple):
    number: int
    sent_id: str
    text: str
    #: The changes from one tree to the other. 0 if they differ only in something else, such as the source.
    differences: int
    #: Whether it has an adjudication that is not outdated.
    settled: bool


@dataclass(frozen=True)
class AnnotatorAgreement:
    """Over the sentences that both have accepted, edited or rejected. Figures are in percent."""

    sentences: int
    #: Labelled bracket F1, without and with function tags, over those that neither rejected.
    f1: float
    f1_with_functions: float
    #: Of the same sentences, with the first annotator as the reference.
    whole: FinishedScores
    #: In source order.
    disagreements: tuple[Disagreement, ...]
    #: Gaps, edge labels and secondary edges, by the keys of `GRAPH_MEASURES`, if the trees have any.
    graph: dict[str, BracketCounts]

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


def agreement(project: Project, first: str, second: str) -> AnnotatorAgreement:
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
                kept[row["number"]] = one["tree"], other["tree"]
    scores = [_scores(*pair) for pair in kept.values()]
    plain = BracketScores(tuple(score.plain for score in scores))
    strict = BracketScores(tuple(score.strict for score in scores))
    whole = FinishedScores(tuple(score.whole for score in scores))
    errors = {number: score.changes for number, score in zip(kept, whole.sentences, strict=True)}
    disagreements = tuple(
        Disagreement(number, sent_id, text, errors.get(number, 0), basis == Basis.ADJUDICATED)
        for number, sent_id, text, basis, *_ in differing
    )
    return AnnotatorAgreement(len(rows), plain.f1, strict.f1, whole, disagreements, plain.graph_counts())


class _Scores(NamedTuple):
    plain: SentenceScore
    strict: SentenceScore
    whole: FinishedScore


@lru_cache(maxsize=_REMEMBERED)
def _scores(first: str, second: str) -> _Scores:
    one = unpack_tree(first)
    other = one if first == second else unpack_tree(second)
    plain = _PLAIN.compare(one, other)
    strict = plain if one is other else _STRICT.compare(one, other)
    return _Scores(plain, strict, compare_finished(one, other))
