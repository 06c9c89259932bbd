"""How fast the Tuning page's sliders answer.

`python -m benchmarks.tuning PROJECT` times a project that is converted already, and stores its candidates
if it has none.
"""

import statistics
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from benchmarks.harness import Bench, print_table
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.store.folder import ProjectFolder
from hetconv.workspace.store.project import Project, single
from hetconv.workspace.tuning.applied import Setting, project_setting
from hetconv.workspace.tuning.candidates import current_candidates
from hetconv.workspace.tuning.references import read_reviews
from hetconv.workspace.tuning.reselection import preview

_TASK = "craft"
_FILES = {Role.SOURCE: "large.conllu", Role.TARGET: "target.mrg", Role.GOLD: "large.gold.mrg"}
_MOVES = 20
_START = Setting(0.13, 2, 90)
_STORED_BYTES = """SELECT (SELECT sum(length(arrays)) FROM candidate_sets)
    + (SELECT sum(length(arrays)) FROM candidate_scores)
    + (SELECT total(length(CAST(labels || tree || confidence AS BLOB))) FROM candidate_trees)"""


def run(bench: Bench) -> None:
    folder = bench.data / _TASK
    if all((folder / name).exists() for name in _FILES.values()):
        project = ProjectFolder(bench.scratch / "tuning").create(_TASK)
        for role, name in _FILES.items():
            import_files(project, role, [folder / name])
        _run_job(project, jobs.Convert())
        report(project)


def report(project: Project) -> None:
    facts: list[tuple[str, object]] = []
    if current_candidates(project) is None:
        facts.append(
            ("Storing the candidates, s", _seconds(partial(_run_job, project, jobs.StoreCandidates())))
        )
    candidates = current_candidates(project)
    assert candidates is not None
    with project.reading() as db:
        megabytes = single(db, _STORED_BYTES) / 1e6
    facts += [
        ("Sentences", f"{len(candidates.keys):,}"),
        ("Candidates", f"{len(candidates.lists.scores):,}"),
        ("Trees that some setting chooses", f"{len(candidates.lists.ranks):,}"),
        ("Stored, MB", megabytes),
    ]
    print_table("Stored candidates", ["", "result"], facts)

    # No value comes twice, so that no move is answered from a cache.
    start, steps = replace(_START, n_best=candidates.n_best), range(1, _MOVES + 1)
    moves = {
        "Lambda": [replace(start, lambda_=step / 21) for step in steps],
        "N": [replace(start, n_best=start.n_best - step) for step in steps if step < start.n_best],
        "Share to keep": [replace(start, keep_percent=100 - step) for step in steps],
    }
    _reselect(project, start)
    rows = [
        _row(slider, [_seconds(partial(_reselect, project, setting)) for setting in settings])
        for slider, settings in moves.items()
    ]
    print_table(
        "From a slider's value to all of the page's figures", ["slider", "median, ms", "worst, ms"], rows
    )


def _reselect(project: Project, setting: Setting) -> None:
    """All that the page reads and works out: the figures, the curve, and the first changed pair of trees."""
    candidates, now = current_candidates(project), project_setting(project)
    assert candidates and now
    reviews = read_reviews(candidates)
    result = preview(candidates, reviews, reviews.gold, now, setting)
    with project.reading() as db:
        for sentence in result.changed[:1].tolist():
            for outcome in (result.now, result.tried):
                candidates.tree(db, sentence, outcome.chosen[sentence])


def _row(name: str, seconds: Sequence[float]) -> list[object]:
    return [name, 1000 * statistics.median(seconds), 1000 * max(seconds)]


def _seconds(work: Callable[[], None]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def _run_job(project: Project, task: jobs.Task) -> None:
    job = jobs.wait(project, jobs.submit(project, task).id)
    if job.state != jobs.JobState.DONE:
        sys.exit(job.message)


if __name__ == "__main__":
    report(Project.open(sys.argv[1]))
