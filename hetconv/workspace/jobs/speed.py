"""How long a job will take here: its work, at the speed that this computer was measured to have."""

import os
import platform
import time
from functools import cache
from typing import NamedTuple

from hetconv.workspace.jobs.task import Task
from hetconv.workspace.store.project import Database, Project, insert

_RECENT_JOBS = 5
#: What `_probe` takes on the computer whose seconds are the unit of work.
_PROBE_SECONDS = 0.0017


class Estimate(NamedTuple):
    seconds: float
    #: How many jobs of its kind the speed comes from. With none, it comes from a short test.
    jobs: int


def estimate(project: Project, task: Task) -> Estimate | None:
    """None for a kind of job that does not know its work."""
    work = task.work(project)
    if work is None:
        return None
    query = "SELECT work, seconds FROM timings WHERE machine = ? AND kind = ? ORDER BY rowid DESC LIMIT ?"
    with project.reading() as db:
        timed = db.execute(query, (_machine(), task.kind, _RECENT_JOBS)).fetchall()
    if not timed:
        return Estimate(work * _probe() / _PROBE_SECONDS, 0)
    # Sums, so that a long job counts for more than a short one, which is mostly start-up.
    return Estimate(
        work * sum(row["seconds"] for row in timed) / sum(row["work"] for row in timed), len(timed)
    )


def record_timing(db: Database, task: Task, work: float, seconds: float) -> None:
    insert(db, "timings", machine=_machine(), kind=task.kind, work=work, seconds=seconds)


def _machine() -> str:
    """A project file may move to another computer."""
    return f"{platform.node()} {platform.machine()} {os.cpu_count()}"


@cache
def _probe() -> float:
    """The seconds that one core takes for arithmetic like that of training, when nothing interrupts it."""
    import numpy as np

    from hetconv.learn.parallel import one_blas_thread

    weights = np.random.default_rng(0).standard_normal((192, 192), np.float32)
    times = []
    with one_blas_thread():
        for _ in range(15):
            started, state = time.perf_counter(), weights
            for _ in range(10):
                state = np.tanh(state @ weights)
            times.append(time.perf_counter() - started)
    return min(times)
