"""Starts a process that works for this one, and talks to it through its standard input and output."""

import subprocess
import sys
from pathlib import Path


def start_with_pipes(module: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # Where `python -m` finds this copy of hetconv, installed or not.
        cwd=Path(__file__).resolve().parents[2],
        # Ctrl-C in the server's terminal is not for it.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
