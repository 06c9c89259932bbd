"""The chance that a converted tree needs no change: the model's `p_finished`, mended by reviews."""

from dataclasses import dataclass
from functools import lru_cache

from hetconv.convert.finish.calibration import Recalibration
from hetconv.workspace.review.status import Status
from hetconv.workspace.store.project import Project, single

#: Only the latest reviews count, as they know today's model best.
_MOST_REVIEWS = 1000
# A tree is judged against the one that was first shown: a later model may have learned the answer.
# An edit that leaves the tree as it was says nothing until it is accepted.
_OUTCOMES = f"""
    SELECT c.p_finished, r.tree = c.tree AS is_finished
    FROM first_looks l CROSS JOIN verdicts v USING (sentence) CROSS JOIN revisions r ON r.id = v.revision
        CROSS JOIN conversions c ON c.run = l.run AND c.sentence = l.sentence
    WHERE l.run IN (SELECT id FROM runs WHERE settings = (SELECT settings FROM project JOIN runs ON id = run))
        AND c.p_finished IS NOT NULL
        AND (v.status = '{Status.ACCEPTED}' OR v.status = '{Status.EDITED}' AND NOT is_finished)
    ORDER BY l.id DESC LIMIT {_MOST_REVIEWS}"""


@dataclass(frozen=True)
class Chances:
    #: Keeps the order of the trees, so queries can go by the stored figure.
    mended: Recalibration
    #: How many reviews it rests on.
    reviews: int


def chances(project: Project) -> Chances:
    with project.reading() as db:
        return _fitted(tuple(map(tuple, db.execute(_OUTCOMES))))


@lru_cache(maxsize=4)
def _fitted(outcomes: tuple[tuple[float, bool], ...]) -> Chances:
    if not outcomes:
        return Chances(Recalibration(), 0)
    return Chances(Recalibration.of_reviews(*zip(*outcomes, strict=True)), len(outcomes))


def has_chances(project: Project) -> bool:
    """False if the current run is from a hetconv that knew only doubt."""
    query = "SELECT p_finished IS NOT NULL FROM project JOIN conversions USING (run) LIMIT 1"
    with project.reading() as db:
        return bool(single(db, query))


def percent(chance: float) -> str:
    """It never claims certainty."""
    return "<1%" if chance < 0.01 else ">99%" if chance > 0.99 else f"{chance:.0%}"
