"""Makes a new project from a backup, which is checked first and never changed."""

import os
import sqlite3
from pathlib import Path

from hetconv.formats.files.source import MemoryFile
from hetconv.workspace.jobs.board import JobState, end_job
from hetconv.workspace.store.faults import DamagedProject, ProjectError, Unwritable
from hetconv.workspace.store.project import Project

_LEFT_BEHIND = "The job had not ended when this backup was made."


def restore(backup: MemoryFile, path: str | os.PathLike[str]) -> Project:
    """The project appears whole or not at all, and never in place of another."""
    with Project.drafting(path) as draft:
        needed = _tables(draft)
        with draft.path.open("wb") as file:
            file.write(backup.content)
            file.flush()
            os.fsync(file.fileno())
        try:
            if not needed <= _tables(Project.open(draft.path)):
                raise DamagedProject(backup.name)
            _end_jobs(draft)
        except Unwritable:
            raise
        # SQLite's own errors come from tables that are not those of the file's format.
        except (DamagedProject, sqlite3.DatabaseError):
            raise ProjectError(f"{backup.name}: this backup is damaged or cut short; try another") from None
        except ProjectError as error:
            raise ProjectError(str(error).replace(draft.path.name, backup.name)) from None
    return Project(Path(path).resolve())


def read_backup(path: str | os.PathLike[str]) -> MemoryFile:
    """With the saves in its log, if it is a plain copy of a project that was in use."""
    project = Project(Path(path).resolve())
    project.examine()
    return MemoryFile(project.path.name, project.backup_bytes())


def _tables(project: Project) -> set[str]:
    with project.reading() as db:
        return {name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}


def _end_jobs(project: Project) -> None:
    """Their processes work for the original, and must not be followed or cancelled from here."""
    with project.writing() as db:
        for (job,) in db.execute("SELECT id FROM jobs").fetchall():
            end_job(db, job, JobState.INTERRUPTED, _LEFT_BEHIND)
