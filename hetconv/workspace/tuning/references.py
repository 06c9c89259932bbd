"""Scores every candidate against the gold trees and the reviewed ones, so that an F1 is only a sum."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from hetconv.evaluate.brackets import BracketCounts, score_brackets
from hetconv.evaluate.finished import compare_finished
from hetconv.learn.kernels import Flags, Ints
from hetconv.progress import SILENT, Progress
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.outside import gold_trees
from hetconv.workspace.corpus.treebanks import target_trees
from hetconv.workspace.review.status import BULK_FIX, CORRECTED, Status, next_revision, sql_list
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Database, single
from hetconv.workspace.tuning.candidates import Candidates, pack_arrays, unpack_arrays

_COUNTED = ("evalb", "words", "empties", "links")
_COLUMNS = 3 * len(_COUNTED) + 1
_FILES = "SELECT group_concat(id) FROM (SELECT id FROM files WHERE NOT replaced ORDER BY id)"
_VERDICTS = """SELECT number - 1, v.status, v.revision, r.annotator FROM verdicts v
    JOIN sentences s ON s.id = v.sentence JOIN revisions r ON r.id = v.revision WHERE number <= ?"""
# Those that were corrected by the time of the model's first run. A few may have come while it was trained.
_LEARNED = f"""
    SELECT DISTINCT number FROM revisions r JOIN sentences s ON s.id = r.sentence
    WHERE number <= ? AND status IN {sql_list(CORRECTED)} AND made_at < (
        SELECT min(finished_at) FROM runs
        WHERE corrections AND model = (SELECT model FROM runs WHERE id = ?))"""


@dataclass(frozen=True, eq=False)
class Reference:
    """Right trees for some of the sentences."""

    #: For each candidate: the matched, gold and test items of each of `_COUNTED`, and then its changes.
    counts: Ints
    #: For each sentence: whether it has a right tree, and whether the model was trained on that sentence.
    covers: Flags
    trained_on: Flags

    @property
    def size(self) -> int:
        return int(self.covers.sum())

    @property
    def trained_count(self) -> int:
        return int((self.covers & self.trained_on).sum())

    def held_out(self) -> "Reference":
        return replace(self, covers=self.covers & ~self.trained_on)

    def f1(self, chosen: Ints, among: Flags | bool = True, measure: str = "evalb") -> float | None:
        """Of one candidate for each sentence. None if those `among` have nothing to score."""
        first = 3 * _COUNTED.index(measure)
        counts = self.counts[chosen[self.covers & among], first : first + 3].sum(axis=0)
        return BracketCounts(*counts.tolist()).f1 if counts.any() else None

    def changes(self, chosen: Ints) -> Ints:
        """For each sentence that has a right tree, how far its candidate is from finished."""
        changes: Ints = self.counts[chosen[self.covers], -1]
        return changes

    @cached_property
    def errors(self) -> Ints:
        """Each candidate's missing and extra brackets."""
        matched, gold, test = self.counts[:, :3].T
        errors: Ints = gold + test - 2 * matched
        return errors


class Reviews(NamedTuple):
    #: For each sentence: whether it has a tree of its own, which no setting changes.
    is_fixed: Flags
    #: Whether no person has looked at it.
    is_prunable: Flags
    gold: Reference
    reviewed: Reference


def read_reviews(candidates: Candidates) -> Reviews:
    with candidates.project.reading() as db:
        state = next_revision(db), single(db, _FILES)
    return _reviews(candidates, *state)


@lru_cache(maxsize=2)
def _reviews(candidates: Candidates, _next_revision: int, files: str) -> Reviews:
    gold, size = _gold(candidates, files), len(candidates.keys)
    is_fixed, is_seen, covers, learned = np.zeros((4, size), np.bool_)
    counts, known, firsts = np.zeros_like(gold.counts), _scored_revisions(candidates), candidates.lists.firsts
    with candidates.project.reading() as db:
        candidates.check_current(db)
        for sentence, status, revision, owner in db.execute(_VERDICTS, (size,)).fetchall():
            # A tree that was reviewed before it was fixed in bulk holds a person's work.
            is_only_fixed = status == Status.FIXED and owner == BULK_FIX
            is_fixed[sentence], is_seen[sentence] = True, status != Status.UNSEEN and not is_only_fixed
            if status in CORRECTED:
                if revision not in known:
                    tree = unpack_tree(single(db, "SELECT tree FROM revisions WHERE id = ?", revision))
                    known[revision] = _score(db, candidates, sentence, tree)
                covers[sentence], counts[firsts[sentence] : firsts[sentence + 1]] = True, known[revision]
        learned[[number - 1 for (number,) in db.execute(_LEARNED, (size, candidates.run))]] = True
    trained_on = gold.trained_on | learned
    return Reviews(
        is_fixed, ~is_seen, replace(gold, trained_on=trained_on), Reference(counts, covers, trained_on)
    )


@lru_cache(maxsize=2)
def _scored_revisions(_candidates: Candidates) -> dict[int, list[list[int]]]:
    """Filled as revisions are scored, so that one more review costs one more comparison."""
    return {}


@lru_cache(maxsize=2)
def _gold(candidates: Candidates, files: str) -> Reference:
    with candidates.project.reading() as db:
        query = "SELECT arrays FROM candidate_scores WHERE candidate_set = ? AND files = ?"
        packed = single(db, query, candidates.id, files)
    stored = None if packed is None or not candidates.is_whole else Reference(**unpack_arrays(packed))
    # Earlier releases stored only the brackets.
    return stored if stored and stored.counts.shape[1] == _COLUMNS else score_gold(candidates)


def score_gold(candidates: Candidates, progress: Progress = SILENT) -> Reference:
    """Work the scores out and store them. They hold until a file is imported."""
    project, firsts, size = candidates.project, candidates.lists.firsts, len(candidates.keys)
    with project.reading() as db:
        files = single(db, _FILES)
        texts = db.execute("SELECT text FROM sentences WHERE number <= ? ORDER BY number", (size,)).fetchall()
    in_target = {" ".join(tree.words()) for tree in target_trees(project)}
    trained_on = np.array([text in in_target for (text,) in texts])
    counts, covers = np.zeros((firsts[-1], _COLUMNS), np.int32), np.zeros(size, np.bool_)
    gold = {number: tree for number, tree in gold_trees(project).items() if number <= size}
    progress.start("Scoring candidates", len(gold))
    with project.reading() as db:
        for number, tree in gold.items():
            covers[number - 1] = True
            counts[firsts[number - 1] : firsts[number]] = _score(db, candidates, number - 1, tree)
            progress.advance()
    reference = Reference(counts, covers, trained_on)
    if not candidates.is_whole:
        return reference
    with project.writing() as db:
        db.execute(
            "INSERT OR REPLACE INTO candidate_scores SELECT id, ?, ? FROM candidate_sets WHERE id = ?",
            (files, pack_arrays(vars(reference)), candidates.id),
        )
    return reference


def _score(db: Database, candidates: Candidates, sentence: int, right: Tree) -> list[list[int]]:
    numbers = range(*candidates.lists.firsts[sentence : sentence + 2])
    trees = [candidates.tree(db, sentence, candidate) for candidate in numbers]
    rows = []
    for tree, evalb in zip(trees, score_brackets([right] * len(trees), trees).sentences, strict=True):
        whole = compare_finished(right, tree)
        counts = [evalb.counts, *(getattr(whole, name) for name in _COUNTED[1:])]
        rows.append(
            [*(count for one in counts for count in (one.matched, one.gold, one.test)), whole.changes]
        )
    return rows
