"""The stored N-best lists of one model: every candidate's score, and the trees that could be chosen."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from hetconv.convert.shortlists import Shortlist, Shortlists
from hetconv.errors import HetconvError
from hetconv.learn.kernels import Doubles, Ints
from hetconv.progress import Progress
from hetconv.trees.phrase import Tree
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.jobs.tasks.new_run import check_source, packed_conversion
from hetconv.workspace.runs import current_run, load_model
from hetconv.workspace.runs.models import ConverterModel
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Database, Project, insert, single

if TYPE_CHECKING:
    from hetconv.workspace.jobs.task import Finish

_BATCH_SENTENCES = 200
_CURRENT = """
    SELECT k.id, k.run, k.n_best, k.arrays IS NOT NULL AS is_whole, made.finished_at
    FROM candidate_sets k JOIN runs made ON made.id = k.run,
        project p JOIN runs now ON now.id = p.run
    WHERE coalesce(k.arrays, k.first_arrays) IS NOT NULL
        AND made.model = now.model AND k.source_edition = p.source_edition"""
_INSERT = """
    INSERT INTO candidate_trees SELECT :set, :candidate, :labels, :tree, :confidence, :p_finished, :marks
    WHERE NOT EXISTS (SELECT 1 FROM conversions WHERE run = :run AND sentence = :key AND tree = :tree)"""


@dataclass(frozen=True, eq=False)
class Candidates:
    """Sentences are counted from 0 here, in source order."""

    project: Project
    id: int
    #: The run that holds the trees which `candidate_trees` lacks.
    run: int
    n_best: int
    keys: Ints
    lists: Shortlists
    #: Of each candidate, if the model finishes its trees: they are then pruned by it.
    p_finished: Doubles | None = None
    #: False for those of the first sentences, which can be tried but not applied.
    is_whole: bool = True

    def tree(self, db: Database, sentence: int, candidate: int) -> Tree:
        packed = single(
            db,
            "SELECT coalesce((SELECT tree FROM candidate_trees WHERE candidate_set = ? AND contender = ?), "
            "(SELECT tree FROM conversions WHERE run = ? AND sentence = ?))",
            *(self.id, int(candidate), self.run, int(self.keys[sentence])),
        )
        return unpack_tree(packed)

    def check_current(self, db: Database) -> None:
        if single(db, f"{_CURRENT} AND k.id = ?", self.id) is None:
            raise HetconvError("The model or the source has changed. Look at the figures once more.")


def current_candidates(project: Project, *, or_first: bool = False) -> Candidates | None:
    """None unless they are of today's model and source, and hold the trees of today's setting.

    With `or_first`, those of the first sentences will do until all are stored.
    """
    run = current_run(project)
    with project.reading() as db:
        rows = db.execute(f"{_CURRENT} ORDER BY is_whole DESC").fetchall()
    for row in rows:
        is_long_enough = run and run.selection.for_method(run.settings.method)[1] <= row["n_best"]
        if is_long_enough and (row["is_whole"] or or_first):
            return _load(project, *row)
    return None


@lru_cache(maxsize=2)
def _load(project: Project, key: int, run: int, n_best: int, is_whole: bool, _made_at: float) -> Candidates:
    """The time keeps a new project of the same name, with the same ids, out of the cache."""
    with project.reading() as db:
        column = "arrays" if is_whole else "first_arrays"
        packed = single(db, f"SELECT {column} FROM candidate_sets WHERE id = ?", key)
    return _unpacked(project, key, run, n_best, packed, bool(is_whole))


def _unpacked(project: Project, key: int, run: int, n_best: int, packed: bytes, is_whole: bool) -> Candidates:
    arrays = unpack_arrays(packed)
    keys, chances = arrays.pop("keys"), arrays.pop("p_finished", None)
    return Candidates(project, key, run, n_best, keys, Shortlists(**arrays), chances, is_whole)


def write_candidates(
    project: Project, run: int, n_best: int, cores: int | None, progress: Progress
) -> tuple[Candidates, Finish]:
    """They replace the earlier ones when `Finish` is called."""
    source = StoredSource(project)
    with project.writing() as db:
        db.execute("DELETE FROM candidate_sets WHERE arrays IS NULL")
        key = insert(db, "candidate_sets", run=run, source_edition=source.edition, n_best=n_best)
    model = load_model(project, run)
    assert isinstance(model, ConverterModel)
    found = model.converter.shortlists(source, n_best, cores, progress)
    keys, chances = np.array(source.keys, np.int32), list[float | None]()

    def packed(lists: Shortlists) -> bytes:
        pruned_by = {"p_finished": np.array(chances, np.float64)} if model.settings.finish else {}
        return pack_arrays({"keys": keys[: len(lists.doubts)], **vars(lists), **pruned_by})

    def stored() -> Iterator[Shortlist]:
        pairs, numbers = zip(source.keys, found, strict=True), count()
        while batch := list(islice(pairs, _BATCH_SENTENCES)):
            rows = [
                {
                    "set": key,
                    "run": run,
                    "key": sentence,
                    "candidate": next(numbers),
                    **packed_conversion(one),
                }
                for sentence, shortlist in batch
                for one in shortlist.candidates
            ]
            is_first, shortlists = not chances, [shortlist for _, shortlist in batch]
            chances.extend(one.p_finished for shortlist in shortlists for one in shortlist.candidates)
            with project.writing() as db:
                check_source(db, source)
                db.executemany(_INSERT, rows)
                if is_first and len(batch) < len(keys):
                    first = packed(Shortlists.of(shortlists))
                    db.execute("UPDATE candidate_sets SET first_arrays = ? WHERE id = ?", (first, key))
            yield from shortlists

    lists = Shortlists.of(stored())
    arrays = packed(lists)

    def finish(db: Database) -> str:
        check_source(db, source)
        db.execute("DELETE FROM candidate_sets WHERE id != ?", (key,))
        db.execute("UPDATE candidate_sets SET arrays = ? WHERE id = ?", (arrays, key))
        return f"Stored {len(lists.scores):,} candidates, up to {n_best} for each sentence."

    return _unpacked(project, key, run, n_best, arrays, True), finish


def pack_arrays(arrays: Mapping[str, Any]) -> bytes:
    packed = io.BytesIO()
    np.savez_compressed(packed, **arrays)
    return packed.getvalue()


def unpack_arrays(packed: bytes) -> dict[str, Any]:
    with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
        return dict(arrays)
