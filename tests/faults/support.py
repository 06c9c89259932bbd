"""Seeded moments, child processes, and what it means for a project to be whole.

`HETCONV_FAULT_MOMENTS=50 pytest tests/faults tests/browser/shell/test_faults.py` strikes 50 times a test.
"""

import os
import random
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil
import pytest

from hetconv.workspace.corpus.treebanks import list_files
from hetconv.workspace.overview import overview
from hetconv.workspace.store.project import Project
from tests.workspace.support import exported

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full or prlimit")


def moments(usually):
    """Shares of a stretch of work, one from each of its equal parts."""
    count = int(os.environ.get("HETCONV_FAULT_MOMENTS", usually))
    chance = random.Random(count)
    return [(part + chance.random()) / count for part in range(count)]


@contextmanager
def python(*arguments, room=None, **options):
    """A child process. With `room`, it and its children can write no file past that many bytes."""

    def prepare():
        import resource

        # A shell starts its background jobs deaf to Ctrl-C.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        if room is not None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    defaults = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    if room is not None:
        # Python would keep a .pyc file that was cut short.
        defaults["env"] = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        encoding="utf-8",
        preexec_fn=prepare if os.name == "posix" else None,
        **defaults | options,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def finish(process):
    """Its exit status, output and messages."""
    output, messages = process.communicate(timeout=300)
    assert "Traceback" not in messages and "Exception ignored" not in messages, messages
    return process.returncode, output, messages


def command(*arguments, **options):
    with python("-m", "hetconv", *arguments, **options) as process:
        return finish(process)


def let_work(process, seconds):
    """Wait until it has used so much more processor time, which does not depend on the machine's load."""
    watched = psutil.Process(process.pid)
    goal = sum(watched.cpu_times()[:2]) + seconds
    while process.poll() is None and sum(watched.cpu_times()[:2]) < goal:
        time.sleep(0.005)


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def assert_whole(project):
    with Project.open(project.path).reading() as db:
        assert [row[0] for row in db.execute("PRAGMA integrity_check")] == ["ok"]
        assert db.execute("PRAGMA foreign_key_check").fetchall() == []
        # A save writes to both tables, and half a save would leave them at odds.
        latest = "SELECT sentence, annotator, max(id) FROM revisions WHERE conflict IS NULL GROUP BY 1, 2"
        current = "SELECT sentence, annotator, revision FROM versions"
        assert set(map(tuple, db.execute(latest))) == set(map(tuple, db.execute(current)))


def contents(project):
    """What a user sees of a project."""
    files = [(file.role, file.name, file.sentences) for file in list_files(project)]
    return files, overview(project), exported(project)
