"""A real Dask cluster of separate processes, all on 127.0.0.1."""

import json
import subprocess
import sys
from pathlib import Path

from distributed import Client

from tests.waiting import wait_for

HOST = "127.0.0.1"
# Without a host, Dask finds its own address by probing an outside one.
_LOCAL = ("--host", HOST, "--no-dashboard", "--dashboard-address", f"{HOST}:0")


class Loopback:
    def __init__(self, folder):
        self._folder, self.workers = folder, []
        self._log = (folder / "cluster.log").open("ab")
        announced = folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port", 0, "--scheduler-file", announced)
        wait_for(lambda: self._is_up() and announced.exists() and announced.read_bytes().endswith(b"}"))
        self.address = json.loads(announced.read_bytes())["address"]
        self.client = Client(self.address, set_as_default=False)

    def keep_workers(self, count):
        options = ("--no-nanny", "--nthreads", 1, "--memory-limit", 0, "--local-directory", self._folder)
        while len(self.workers) < count:
            self.workers.append(self._start("dask_worker", self.address, *options))
        wait_for(lambda: self._is_up() and len(self.client.nthreads()) == count)

    def kill_worker(self, pid):
        (worker,) = (worker for worker in self.workers if worker.pid == pid)
        self.workers.remove(worker)
        worker.kill()
        worker.wait()

    def close(self):
        self.client.close()
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()
        self._log.close()

    def _is_up(self):
        assert all(process.poll() is None for process in (self.scheduler, *self.workers)), self._log.name
        return True

    def _start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *map(str, arguments), *_LOCAL]
        # From the checkout, so that workers can import the tests' functions.
        return subprocess.Popen(command, stdout=self._log, stderr=self._log, cwd=Path(__file__).parents[3])
