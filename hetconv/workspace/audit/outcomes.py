"""Reads from a project what `estimate` needs to know of each tree."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hetconv.errors import HetconvError
from hetconv.evaluate.finished import compare_finished
from hetconv.workspace.audit.estimation import OUTSIDE, Doubles, Flags, Ints, Trees, faults_of
from hetconv.workspace.audit.sample import CURRENT, SAMPLE_ROWS
from hetconv.workspace.review.status import BULK_FIX
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Database, Project

#: Whether a person has decided on the verdict v, whose revision is r. Their own bulk fix does not undo that.
IS_DECIDED = f"(v.status IN ('accepted', 'rejected') OR v.status = 'fixed' AND r.annotator != '{BULK_FIX}')"
#: An edit counts too. Not so in the sample, where half a correction would hide errors.
IS_REVIEWED = f"({IS_DECIDED} OR v.status = 'edited')"
#: Follows the sentences s, with their current conversions c.
WITH_TREES = """LEFT JOIN verdicts v ON v.sentence = s.id LEFT JOIN revisions r ON r.id = v.revision
    LEFT JOIN conversions c ON c.run = (SELECT run FROM project) AND c.sentence = s.id"""

_AT_THE_DRAW = """LEFT JOIN revisions dr ON dr.id = t.revision LEFT JOIN conversions d
    ON d.run = (SELECT run FROM audits WHERE ended_at IS NULL) AND d.sentence = t.sentence"""
_DRAWN_TREE = "coalesce(dr.tree, d.tree)"
_REVIEWED_TREE = "iif(v.status = 'rejected', NULL, r.tree)"
_COLUMNS = {
    "number": "s.number",
    "words": "s.length",
    "doubt": "coalesce(d.doubt, c.doubt, 0)",
    "brackets": "max(coalesce(json_array_length(coalesce(d.confidence, c.confidence)), s.length), 1)",
    "stratum": f"coalesce(t.stratum, {OUTSIDE})",
    "place": "coalesce(t.place, 0)",
    "reviewed": f"coalesce(iif(t.place, {IS_DECIDED}, {IS_REVIEWED}), 0)",
    "rejected": "v.status IS 'rejected'",
    "unfinished": "coalesce(t.unfinished, 0)",
    "errors": "coalesce(t.errors, 0)",
    "followed_model": "t.revision IS NULL",
    "has_verdict": "v.status IS NOT NULL",
    "differs": f"iif(v.revision IS t.revision, 0, coalesce(coalesce(r.tree, c.tree) != {_DRAWN_TREE}, 0))",
    "priority": "c.priority",
    "changes": "c.expected_changes",
    "p_finished": "c.p_finished",
}
_TREES = f"""
    SELECT {", ".join(_COLUMNS.values())} FROM sentences s {WITH_TREES}
        LEFT JOIN audit_trees t ON t.audit = {CURRENT} AND t.sentence = s.id {_AT_THE_DRAW}
    WHERE s.number IS NOT NULL AND (r.id IS NOT NULL OR c.run IS NOT NULL) ORDER BY s.number"""
_UNSCORED = f"""
    SELECT t.audit, t.sentence, s.number, v.revision, {_REVIEWED_TREE}, {_DRAWN_TREE}
    FROM verdicts v CROSS JOIN audit_trees t ON t.audit = {CURRENT} AND t.sentence = v.sentence
        CROSS JOIN revisions r ON r.id = v.revision CROSS JOIN sentences s ON s.id = v.sentence {_AT_THE_DRAW}
    WHERE v.status != 'unseen' AND t.scored IS NOT v.revision AND NOT t.place AND {IS_REVIEWED}"""
_STORE_SCORES = """
    UPDATE audit_trees SET unfinished = ?, errors = ?, scored = ? WHERE audit = ? AND sentence = ?"""
_SAMPLE = f"""
    SELECT s.number, {_REVIEWED_TREE}, {_DRAWN_TREE}, coalesce(dr.tree, c.tree, d.tree)
    FROM project CROSS JOIN {SAMPLE_ROWS} CROSS JOIN sentences s ON s.id = t.sentence
        {WITH_TREES} {_AT_THE_DRAW}
    WHERE {IS_DECIDED}"""


@dataclass(frozen=True, kw_only=True)
class Outcomes:
    """An entry for each sentence that has a tree, in the source's order."""

    numbers: Ints
    trees: Trees
    #: Those of the current run, or NaN.
    priority: Doubles
    expected_changes: Doubles
    p_finished: Doubles


def read_outcomes(project: Project) -> Outcomes:
    """Comparing trees is slow, so each review's result is stored when it is first needed."""
    with project.whole.reading() as db:
        outcomes, scores = outcomes_in(db)
    if scores:
        with suppress(HetconvError), project.writing() as db:
            db.executemany(_STORE_SCORES, scores)
    return outcomes


def outcomes_in(db: Database) -> tuple[Outcomes, list[tuple[int, int, int, int, int]]]:
    """With the new scores that are worth storing."""
    columns: dict[str, Doubles] = dict(zip(_COLUMNS, _table(db, _TREES, len(_COLUMNS)).T, strict=True))

    def ints(name: str) -> Ints:
        return columns[name].astype(np.int64)

    def flags(name: str) -> Flags:
        return columns[name].astype(np.bool_)

    numbers, faults = ints("number"), np.column_stack([columns["unfinished"], columns["errors"]])
    faults_now, phrases, scores = np.zeros_like(faults), np.zeros_like(numbers), []
    for audit, key, number, revision, reviewed, drawn in db.execute(_UNSCORED):
        found = (0, 0) if reviewed == drawn else _compared(reviewed, drawn)[0]
        faults[numbers.searchsorted(number)] = found
        scores.append((*found, revision, audit, key))
    for number, reviewed, drawn, standing in db.execute(_SAMPLE):
        at = numbers.searchsorted(number)
        faults[at], phrases[at] = _compared(reviewed, drawn)
        faults_now[at] = _compared(reviewed, standing)[0]
    trees = Trees(
        words=ints("words"),
        doubt=columns["doubt"],
        brackets=ints("brackets"),
        stratum=ints("stratum"),
        place=ints("place"),
        reviewed=flags("reviewed"),
        left_out=flags("rejected"),
        faults=faults,
        faults_now=faults_now,
        phrases=phrases,
        followed_model=flags("followed_model"),
        follows_model=flags("followed_model") & ~flags("has_verdict"),
        altered=flags("differs") & ~flags("reviewed"),
    )
    current = {name: columns[name] for name in ("priority", "p_finished")}
    return Outcomes(numbers=numbers, trees=trees, expected_changes=columns["changes"], **current), scores


def _table(db: Database, query: str, width: int) -> Doubles:
    cursor = db.cursor()
    cursor.row_factory = None
    return np.array(cursor.execute(query).fetchall(), np.float64).reshape(-1, width)


@lru_cache(maxsize=4096)
def _compared(reviewed: str | None, converted: str) -> tuple[tuple[int, int], int]:
    """The faults, and the phrases of both trees. In a rejected sentence, every phrase is extra."""
    tree = unpack_tree(converted)
    score = compare_finished(unpack_tree(reviewed) if reviewed else tree, tree)
    phrases = score.brackets
    return (faults_of(score), phrases.gold + phrases.test) if reviewed else ((1, phrases.test), phrases.test)
