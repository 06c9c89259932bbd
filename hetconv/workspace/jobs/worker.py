"""The process that runs one job: `python -m hetconv.workspace.jobs.worker PROJECT JOB`."""

import sys
import time
import traceback
from pathlib import Path

from hetconv.errors import HetconvError
from hetconv.garbage import collect_less_often
from hetconv.progress import Progress
from hetconv.workspace.jobs.board import (
    NO_ROOM,
    STAGE_ENDING,
    WARNING_START,
    JobState,
    add_to_log,
    end_job,
    job_warnings,
    move_on,
)
from hetconv.workspace.jobs.processes import is_own_mark, lower_priority
from hetconv.workspace.jobs.speed import record_timing
from hetconv.workspace.jobs.task import unpack_task
from hetconv.workspace.runs.results import add_warnings
from hetconv.workspace.store.faults import is_lack_of_room
from hetconv.workspace.store.project import Database, Project, single

_REPORT_SECONDS = 0.4


class _Ended(Exception):
    """Someone else has ended the job."""


class _StoredProgress(Progress):
    def __init__(self, project: Project, job: int) -> None:
        self._project, self._job = project, job
        self._stage, self._done, self._total = "", 0, 0
        self._started = self._reported = 0.0
        self._notes: set[str] = set()

    def start(self, stage: str, total: int | None = None) -> None:
        self._stage, self._done, self._total, self._started = stage, 0, total or 0, time.monotonic()
        self.note(stage + STAGE_ENDING)
        self._report()

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        if time.monotonic() - self._reported > _REPORT_SECONDS:
            self._report()

    def note(self, message: str) -> None:
        if message not in self._notes:
            self._notes.add(message)
            with self._project.writing() as db:
                add_to_log(db, self._job, message)

    def warn(self, message: str) -> None:
        self.note(WARNING_START + message)

    def _report(self) -> None:
        self._reported = time.monotonic()
        left = None
        if self._done and self._total:
            left = (self._reported - self._started) * max(self._total - self._done, 0) / self._done
        with self._project.writing() as db:
            _check_running(db, self._job)
            db.execute(
                "UPDATE jobs SET stage = ?, done = ?, total = ?, seconds_left = ? WHERE id = ?",
                (self._stage, self._done, self._total or None, left, self._job),
            )


def run_job(project: Project, job: int) -> None:
    try:
        with project.reading() as db:
            _check_running(db, job)
            task = unpack_task(*db.execute("SELECT kind, settings FROM jobs WHERE id = ?", (job,)).fetchone())
        task.check(project)
        work, started = task.work(project), time.monotonic()
        finish = task.run(project, _StoredProgress(project, job))
        with project.writing() as db:
            _check_running(db, job)
            last_result = single(db, "SELECT coalesce(max(id), 0) FROM results")
            end_job(db, job, JobState.DONE, finish(db))
            add_warnings(db, job_warnings(db, job), after=last_result)
            if work:
                record_timing(db, task, work, time.monotonic() - started)
    except _Ended:
        pass
    except Exception as error:
        with project.writing() as db:
            if not (isinstance(error, HetconvError) or is_lack_of_room(error)):
                add_to_log(db, job, traceback.format_exc())
            end_job(db, job, JobState.FAILED, _reason(error))
    move_on(project)


def _check_running(db: Database, job: int) -> None:
    if single(db, "SELECT state FROM jobs WHERE id = ?", job) != JobState.RUNNING:
        raise _Ended


def _reason(error: Exception) -> str:
    if is_lack_of_room(error):
        return NO_ROOM
    if isinstance(error, HetconvError):
        return str(error).partition("\n")[0]
    if isinstance(error, MemoryError):
        return "The computer ran out of memory."
    return f"The job met a fault in hetconv ({type(error).__name__}); its log has the details."


def _is_given(project: Project, job: int) -> bool:
    """If whoever started this process died before storing that, the job may have gone to another."""
    # A write transaction waits for the one that started this process.
    with project.writing() as db:
        mark = single(db, "SELECT worker FROM jobs WHERE id = ?", job)
    return mark is not None and is_own_mark(mark)


def main(path: str, job: str) -> None:
    lower_priority()
    collect_less_often()
    # Not `Project.open`: whoever queued the job has examined the file.
    project = Project(Path(path))
    if _is_given(project, int(job)):
        run_job(project, int(job))
    else:
        move_on(project)


if __name__ == "__main__":
    main(*sys.argv[1:])
