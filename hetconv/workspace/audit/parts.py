"""The estimate for an export that leaves trees out."""

from collections.abc import Collection

import numpy as np

from hetconv.workspace.audit.estimation import Doubles, Estimate, Flags, estimate
from hetconv.workspace.audit.outcomes import Outcomes
from hetconv.workspace.store.project import Project

#: Pruning by agreement breaks ties by doubt.
_TIE_BREAK = 1e-9
# A model that has learned from a review is sure of that tree, so such trees go by their figures at the draw.
_SCORES = f"""
    SELECT s.number, coalesce(v.status, 'unreviewed') IN ('unreviewed', 'unseen', 'fixed'),
        coalesce(c.p_finished, -c.doubt), c.agreement - {_TIE_BREAK} * c.doubt
    FROM audits a CROSS JOIN sentences s LEFT JOIN verdicts v ON v.sentence = s.id
        LEFT JOIN audit_trees t ON t.audit = a.id AND t.sentence = s.id
        CROSS JOIN conversions c ON c.sentence = s.id AND c.run = iif(
            NOT t.place AND v.status IN ('accepted', 'edited', 'rejected'), a.run, (SELECT run FROM project))
    WHERE a.ended_at IS NULL AND s.number IS NOT NULL"""


def estimate_of_part(project: Project, outcomes: Outcomes, numbers: Collection[int]) -> Estimate | None:
    """None unless the unreviewed among these sentences are all of them, or all above some score.

    Only then is it known which trees of the sample stand for them. Pruning and bulk accept choose so.
    """
    trees, exported = outcomes.trees, np.isin(outcomes.numbers, list(numbers))
    part: Flags | None = np.ones_like(exported)
    if (~exported & ~trees.reviewed).any():
        part = _above_the_cut(project, outcomes, exported)
    return None if part is None else estimate(trees.narrowed(exported, part))


def _above_the_cut(project: Project, outcomes: Outcomes, exported: Flags) -> Flags | None:
    with project.whole.reading() as db:
        rows = {number: scores for number, *scores in db.execute(_SCORES)}
    table: Doubles = np.array([rows.get(number, (0, np.nan, np.nan)) for number in outcomes.numbers.tolist()])
    prunable, scores = (table[:, 0] > 0) & ~outcomes.trees.reviewed, table[:, 1:]
    if not (prunable & exported).any():
        return None
    cut = scores[prunable & exported].min(axis=0)
    if (scores[prunable & ~exported] > cut).all(axis=1).any():
        return None
    part: Flags = (scores >= cut).all(axis=1)
    return part
