"""Has rules read and matched in another process, since a slow pattern cannot be stopped otherwise."""

import atexit
import pickle
import subprocess
import threading
from contextlib import suppress
from typing import Any

from hetconv.errors import HetconvError
from hetconv.workspace.piped_process import start_with_pipes


class TooSlow(HetconvError):
    def __init__(self) -> None:
        super().__init__("The rules take too long to check. A lead can simplify them on the Import page.")


class Checker:
    """Its process starts when it is first needed, and again after one that took too long."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        atexit.register(self._end)

    def start(self) -> None:
        """Lets the process load while the caller does something else."""
        if not self._lock.locked():
            with self._lock:
                self._running()

    def ask(self, task: str, *arguments: object) -> Any:
        with self._lock:
            process = self._running()
            assert process.stdin and process.stdout
            try:
                pickle.dump((task, arguments), process.stdin)
                process.stdin.flush()
                answer = pickle.load(process.stdout)
            except BaseException as error:
                # Its late answer would be taken for that of the next request.
                self._end()
                if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                    raise TooSlow from None
                raise
        if isinstance(answer, HetconvError):
            raise answer
        return answer

    def _running(self) -> "subprocess.Popen[bytes]":
        if self._process is None or self._process.poll() is not None:
            self._end()
            self._process = start_with_pipes(f"{__package__}.worker")
        return self._process

    def _end(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


#: An edit must not wait for the check of a whole treebank, so each has a process.
FOR_EDITS, FOR_TREEBANKS = Checker(), Checker()
