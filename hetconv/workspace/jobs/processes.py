"""Starts the process of a job, and finds it again from any other process."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import NamedTuple

import psutil

from hetconv.workspace.store.project import Project

#: Where `python -m` finds this copy of hetconv, installed or not.
_IMPORT_ROOT = Path(__file__).resolve().parents[3]
#: A worker that an earlier version started is found by this name, so the module must keep it.
_WORKER = "hetconv.workspace.jobs.worker"
#: The system's report of a start time wavers a little.
_CLOCK_SLACK_SECONDS = 5


class _Mark(NamedTuple):
    """`jobs.worker` holds these as a JSON list, so their order is part of the file format."""

    pid: int
    started: float
    path: str


def start_worker(project: Project, job: int) -> str:
    """Start a process that outlives this one and its terminal. Returns its mark, for `find_worker`."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    process = subprocess.Popen(
        [sys.executable, "-m", _WORKER, str(project.path), str(job)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=_IMPORT_ROOT,
        start_new_session=True,
        creationflags=flags,
    )
    mark = json.dumps(_Mark(process.pid, psutil.Process(process.pid).create_time(), str(project.path)))
    threading.Thread(target=process.wait, daemon=True).start()
    return mark


def find_worker(project: Project, mark: str) -> psutil.Process | None:
    """The process, if it still runs. Process ids are reused, and a copy of a project has its marks too."""
    pid, started, path = _Mark(*json.loads(mark))
    try:
        process = psutil.Process(pid)
        is_same = _is_worker(process, started, path) and project.path.samefile(path)
        return process if is_same and process.status() != psutil.STATUS_ZOMBIE else None
    except (psutil.Error, OSError):
        return None


def _is_worker(process: psutil.Process, started: float, path: str) -> bool:
    """Either sign will do, since each can be missing.

    The start time moves when the clock is set, as on waking from sleep. The command line is empty in a
    process's first moment, and may be hidden from other users.
    """
    is_on_time = abs(process.create_time() - started) < _CLOCK_SLACK_SECONDS
    return is_on_time or process.cmdline()[-3:-1] == [_WORKER, path]


def is_own_mark(mark: str) -> bool:
    # On Windows, an environment's python.exe only starts the real one, and takes it along when it is killed.
    pid = _Mark(*json.loads(mark)).pid
    return pid in (os.getpid(), os.getppid() if sys.platform == "win32" else None)


def lower_priority() -> None:
    """Let the pages have the processor first."""
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        psutil.Process().nice(max(10, psutil.Process().nice()))
