"""The list of jobs. Whoever looks at it also notices a dead worker, and starts the next job."""

import sqlite3
import time
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum

import psutil

from hetconv.errors import HetconvError
from hetconv.progress import SILENT, Progress
from hetconv.workspace.jobs.processes import find_worker, start_worker
from hetconv.workspace.jobs.task import KINDS, Task, pack_task, unpack_task
from hetconv.workspace.store.faults import DiskFull, Unwritable
from hetconv.workspace.store.project import Database, Project, insert, single

#: Marks the lines of a log that announce a stage.
STAGE_ENDING = "..."
#: And those that pages show without being asked.
WARNING_START = "Warning: "

NO_ROOM = "The disk is full or failing, so the job could not go on. Make room, and run it again."

_POLL_SECONDS = 0.2
_STOPPED = "The job's process was stopped before it finished, as by a crash or a full disk."
_ACTIVE = "state IN ('queued', 'running')"


class JobState(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True, kw_only=True)
class Job:
    id: int
    #: The settings, and the `title`.
    task: Task
    author: str
    state: JobState
    #: Once it has ended: what it did, or why it did not.
    message: str
    #: `done`, `total` and `seconds_left` are of this stage.
    stage: str
    done: int
    total: int | None
    seconds_left: float | None
    queued_at: float
    started_at: float | None
    ended_at: float | None
    warnings: tuple[str, ...] = ()

    @property
    def is_active(self) -> bool:
        return self.state in (JobState.QUEUED, JobState.RUNNING)

    @property
    def has_failed(self) -> bool:
        return self.state in (JobState.FAILED, JobState.INTERRUPTED)

    @property
    def fraction(self) -> float:
        if self.state == JobState.DONE:
            return 1.0
        return min(self.done / self.total, 1.0) if self.total else 0.0


def submit(project: Project, task: Task, author: str = "") -> Job:
    """Queue a job. A second click gives the same job, while that has not ended."""
    kind, settings = pack_task(task)
    # A job ahead of this one may bring what it needs.
    if active_job(project) is None:
        task.check(project)
    with project.writing() as db:
        job = single(db, f"SELECT id FROM jobs WHERE {_ACTIVE} AND kind = ? AND settings = ?", kind, settings)
        job = job or insert(
            db,
            "jobs",
            kind=kind,
            settings=settings,
            author=author,
            state=JobState.QUEUED,
            queued_at=time.time(),
        )
        ahead = db.execute(f"SELECT id, kind FROM jobs WHERE {_ACTIVE} AND id < ?", (job,)).fetchall()
    for other, its_kind in ahead:
        if KINDS.get(its_kind, Task).gives_way:
            cancel(project, other, "It gave way to a job that someone started.")
    return get_job(project, job)


def rerun(project: Project, job: int, author: str = "") -> Job:
    """A new job with the same settings."""
    return submit(project, get_job(project, job).task, author)


def cancel(project: Project, job: int, why: str = "The job was cancelled.") -> None:
    """Stop a job at once, unless it has ended. Only finished trials stay of what it did."""
    with project.writing() as db:
        mark = single(db, "SELECT worker FROM jobs WHERE id = ? AND state = 'running'", job)
        end_job(db, job, JobState.CANCELLED, f"{why} {_what_stays(db, job)}")
        # While this transaction is open, the worker cannot be in one of its own.
        if mark and (worker := find_worker(project, mark)):
            with suppress(psutil.Error):
                worker.kill()
    move_on(project)


def list_jobs(project: Project, limit: int = 100) -> list[Job]:
    """The latest first."""
    return _jobs(project, "ORDER BY id DESC LIMIT ?", limit)


def get_job(project: Project, job: int) -> Job:
    if found := _jobs(project, "WHERE id = ?", job):
        return found[0]
    raise HetconvError(f"There is no job {job}.")


def active_job(project: Project) -> Job | None:
    """The job that is running now, unless it would give way to another."""
    jobs = _jobs(project, f"WHERE {_ACTIVE} ORDER BY id")
    return next((job for job in jobs if job.is_active and not job.task.gives_way), None)


def last_job(project: Project, kind: type[Task]) -> Job | None:
    return next(iter(_jobs(project, "WHERE kind = ? ORDER BY id DESC LIMIT 1", kind.kind)), None)


def latest_jobs(project: Project) -> list[Job]:
    """The job that was queued last, and those that were ahead of it in the queue then. The first first."""
    last = "FROM jobs ORDER BY id DESC LIMIT 1"
    clauses = f"id = (SELECT id {last}) OR {_ACTIVE} OR ended_at > (SELECT queued_at {last})"
    return _jobs(project, f"WHERE {clauses} ORDER BY id")


def job_log(project: Project, job: int) -> list[tuple[float, str]]:
    """Each line with its time."""
    with project.reading() as db:
        rows = db.execute("SELECT made_at, line FROM job_log WHERE job = ? ORDER BY rowid", (job,))
        return [(made_at, line) for made_at, line in rows]


def wait(project: Project, job: int, progress: Progress = SILENT) -> Job:
    """Pass on a job's stages and notes until it ends, in whatever way."""
    stage, done, told = "", 0, 0
    while True:
        log, now = job_log(project, job), get_job(project, job)
        if not now.is_active:
            log = [entry for entry in job_log(project, job) if entry[1] != now.message]
        for _, line in log[told:]:
            if line.startswith(WARNING_START):
                progress.warn(line.removeprefix(WARNING_START))
            elif not line.endswith(STAGE_ENDING):
                progress.note(line)
        if not now.is_active:
            return now
        told = len(log)
        if now.stage != stage:
            stage, done = now.stage, 0
            progress.start(stage, now.total)
        progress.advance(now.done - done)
        done = now.done
        time.sleep(_POLL_SECONDS)


def end_job(db: Database, job: int, state: JobState, message: str) -> None:
    changes = "state = ?, message = ?, ended_at = ?, seconds_left = NULL"
    query = f"UPDATE jobs SET {changes} WHERE id = ? AND {_ACTIVE}"
    if db.execute(query, (state, message, time.time(), job)).rowcount:
        add_to_log(db, job, message)


def add_to_log(db: Database, job: int, line: str) -> None:
    insert(db, "job_log", job=job, made_at=time.time(), line=line)


def job_warnings(db: Database, job: int) -> tuple[str, ...]:
    query = "SELECT line FROM job_log WHERE job = ? AND instr(line, ?) = 1 ORDER BY rowid"
    return tuple(line.removeprefix(WARNING_START) for (line,) in db.execute(query, (job, WARNING_START)))


def move_on(project: Project) -> None:
    """Mark a job whose process is gone as interrupted, and start the next job if none is running."""
    with project.reading() as db:
        if _stalled_job(project, db) is None:
            return
    with project.writing() as db:
        while (row := _stalled_job(project, db)) is not None:
            if row["state"] == JobState.RUNNING:
                message = f"{_STOPPED} {_what_stays(db, row['id'])}"
                end_job(db, row["id"], JobState.INTERRUPTED, message)
                continue
            try:
                mark = start_worker(project, row["id"])
            except (OSError, psutil.Error) as error:
                end_job(db, row["id"], JobState.FAILED, f"The job's process could not start: {error}.")
            else:
                db.execute(
                    "UPDATE jobs SET state = 'running', stage = 'Starting', started_at = ?, worker = ? "
                    "WHERE id = ?",
                    (time.time(), mark, row["id"]),
                )
                return


def _what_stays(db: Database, job: int) -> str:
    return KINDS.get(single(db, "SELECT kind FROM jobs WHERE id = ?", job), Task).stays


def _stalled_job(project: Project, db: Database) -> sqlite3.Row | None:
    """The job whose turn it is, if no process is working on it."""
    row: sqlite3.Row | None = db.execute(f"SELECT * FROM jobs WHERE {_ACTIVE} ORDER BY id LIMIT 1").fetchone()
    return None if row is None or (row["worker"] and find_worker(project, row["worker"])) else row


def _jobs(project: Project, clauses: str, *values: object) -> list[Job]:
    why_stuck = ""
    try:
        move_on(project)
    except Unwritable as error:
        why_stuck = NO_ROOM if isinstance(error, DiskFull) else _STOPPED
    with project.reading() as db:
        rows = [dict(row) for row in db.execute(f"SELECT * FROM jobs {clauses}", values)]
        for row in rows:
            row["warnings"] = job_warnings(db, row["id"])
    for row in rows:
        del row["worker"]
        if why_stuck and row["state"] == JobState.RUNNING:
            # Its process has gone, and even that cannot be stored.
            row.update(state=JobState.FAILED, message=why_stuck, seconds_left=None)
        row.update(task=unpack_task(row.pop("kind"), row.pop("settings")), state=JobState(row["state"]))
    return [Job(**row) for row in rows]
