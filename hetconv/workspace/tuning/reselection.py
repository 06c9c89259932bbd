"""What a setting would do to the project, and doing it. Nothing here parses."""

import time
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hetconv.convert.selection import prune
from hetconv.errors import HetconvError
from hetconv.learn.kernels import Flags, Ints
from hetconv.workspace.review.pace import measured_pace
from hetconv.workspace.review.priorities import define_priorities
from hetconv.workspace.runs import Run
from hetconv.workspace.store.project import Database, single
from hetconv.workspace.store.settings import pack_settings
from hetconv.workspace.tuning.applied import Setting, record_tuning, refuse_while_converting
from hetconv.workspace.tuning.candidates import Candidates
from hetconv.workspace.tuning.references import Reference, Reviews
from hetconv.workspace.wording import counted

CURVE_LAMBDAS = tuple(step / 20 for step in range(21))

_MARKS = "iif(k.tree IS NULL, made.marks, k.marks)"
_COPY = f"""
    INSERT INTO conversions SELECT :run, :key, made.doubt, :agreement, :rank,
        coalesce(k.tree, made.tree) != now.tree AND NOT EXISTS (SELECT 1 FROM verdicts WHERE sentence = :key),
        coalesce(k.labels, made.labels), coalesce(k.tree, made.tree), coalesce(k.confidence, made.confidence),
        iif(made.p_finished IS NULL, NULL, coalesce(k.p_finished, made.p_finished)),
        {_MARKS},
        iif(made.expected_changes IS NULL, NULL, expected_changes(s.length, made.doubt, {_MARKS})),
        iif(made.expected_changes IS NULL, made.priority, priority(s.length, made.doubt, {_MARKS}))
    FROM conversions made JOIN conversions now ON now.run = :earlier AND now.sentence = :key
        JOIN sentences s ON s.id = :key
        LEFT JOIN candidate_trees k ON k.candidate_set = :set AND k.contender = :candidate
    WHERE made.run = :made AND made.sentence = :key"""


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """The figures are of the converter's trees for all sentences, reviewed or not."""

    #: Each sentence's candidate, and whether an export would have the sentence.
    chosen: Ints
    kept: Flags
    agreement: float
    rank: float
    f1: float | None
    kept_f1: float | None

    @property
    def pruned(self) -> int:
        return int((~self.kept).sum())


@dataclass(frozen=True, eq=False, kw_only=True)
class Preview:
    now: Outcome
    tried: Outcome
    #: The sentences whose tree would change, from 0.
    changed: Ints
    #: How many more would, if they had no tree of their own.
    spared: int
    #: The F1 at each of CURVE_LAMBDAS, or without right trees the mean agreement in percent.
    curve: list[float]


def preview(
    candidates: Candidates, reviews: Reviews, reference: Reference | None, now: Setting, tried: Setting
) -> Preview:
    before, after = (_outcome(candidates, reviews, reference, setting) for setting in (now, tried))
    differs = before.chosen != after.chosen
    # A parser's single best tree may be in its list again, as another candidate.
    is_unlisted = candidates.lists.ranks[np.minimum(before.chosen, after.chosen)] == 0
    with candidates.project.reading() as db:
        for sentence in np.flatnonzero(differs & is_unlisted).tolist():
            old, new = (candidates.tree(db, sentence, one.chosen[sentence]) for one in (before, after))
            differs[sentence] = old != new
    curve = []
    for chosen in _choices(candidates, CURVE_LAMBDAS, tried.n_best):
        f1 = reference.f1(chosen) if reference else None
        curve.append(100 * float(candidates.lists.agreements[chosen].mean()) if f1 is None else f1)
    return Preview(
        now=before,
        tried=after,
        changed=np.flatnonzero(differs & ~reviews.is_fixed).astype(np.int32),
        spared=int((differs & reviews.is_fixed).sum()),
        curve=curve,
    )


def _outcome(
    candidates: Candidates, reviews: Reviews, reference: Reference | None, setting: Setting
) -> Outcome:
    lists, chosen, pool = candidates.lists, _chosen(candidates, setting), reviews.is_prunable
    agreements, kept = lists.agreements[chosen], ~pool
    chances = None if candidates.p_finished is None else candidates.p_finished[chosen[pool]]
    kept[pool] = prune(agreements[pool], lists.doubts[pool], setting.keep_percent, p_finished=chances)
    return Outcome(
        chosen=chosen,
        kept=kept,
        agreement=float(agreements.mean()),
        rank=float(lists.ranks_of(chosen).mean()),
        f1=reference.f1(chosen) if reference else None,
        kept_f1=reference.f1(chosen, kept) if reference else None,
    )


def _chosen(candidates: Candidates, setting: Setting) -> Ints:
    if setting.n_best > candidates.n_best:
        raise HetconvError(f"Only {candidates.n_best} candidates are stored for each sentence.")
    if setting.lambda_ in CURVE_LAMBDAS:
        return _choices(candidates, CURVE_LAMBDAS, setting.n_best)[CURVE_LAMBDAS.index(setting.lambda_)]
    return _choices(candidates, (setting.lambda_,), setting.n_best)[0]


@lru_cache(maxsize=8)
def _choices(candidates: Candidates, lambdas: tuple[float, ...], n_best: int) -> list[Ints]:
    return candidates.lists.choose(lambdas, n_best)


def apply_setting(candidates: Candidates, run: Run, setting: Setting, author: str = "") -> str:
    """Make the setting the project's, in one step that `undo_tuning` takes back. Returns what it did.

    `run` is the one that the user compared it with. No review is written to.
    """
    if not candidates.is_whole:
        raise HetconvError("Not all candidates are stored yet. Apply the setting when they are.")
    chosen = _chosen(candidates, setting)
    with candidates.project.writing() as db:
        candidates.check_current(db)
        refuse_while_converting(db)
        if single(db, "SELECT run FROM project") != run.id:
            raise HetconvError("The trees were converted again since the preview. Look at it once more.")
        summary = f"Applied {setting}."
        if (setting.lambda_, setting.n_best) != run.selection.for_method(run.settings.method):
            summary = _write_run(db, candidates, run, setting, chosen, summary)
        record_tuning(db, run.id, setting.keep_percent, None, author)
    return summary


def _write_run(
    db: Database, candidates: Candidates, earlier: Run, setting: Setting, chosen: Ints, summary: str
) -> str:
    run = db.execute(
        "INSERT INTO runs (model, title, settings, selection, corrections, sentences, finished_at) "
        "SELECT model, ?, settings, ?, corrections, sentences, ? FROM runs WHERE id = ?",
        (
            f"Tuned: lambda {setting.lambda_:g}, N = {setting.n_best}",
            pack_settings(setting.selection),
            time.time(),
            earlier.id,
        ),
    ).lastrowid
    lists = candidates.lists
    same = {"run": run, "earlier": earlier.id, "made": candidates.run, "set": candidates.id}
    columns = candidates.keys, chosen, lists.agreements[chosen], lists.ranks_of(chosen)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    names = ("key", "candidate", "agreement", "rank")
    define_priorities(db, measured_pace(db))
    db.executemany(_COPY, (same | dict(zip(names, row, strict=True)) for row in rows))
    changed = single(db, "SELECT count(*) FROM conversions WHERE run = ? AND changed", run)
    summary += f" {counted(changed, 'unreviewed tree')} changed."
    db.execute("UPDATE runs SET summary = ? WHERE id = ?", (summary, run))
    db.execute("UPDATE project SET run = ?", (run,))
    return summary
