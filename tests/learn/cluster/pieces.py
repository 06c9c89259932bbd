"""Functions that the tests run on workers."""

import os
import time

from hetconv import HetconvError, version


class Model:
    """Counts how often a process has received one."""

    arrivals = 0

    def __init__(self):
        self.factor = 2

    def __setstate__(self, state):
        vars(self).update(state)
        Model.arrivals += 1
        self.arrival = Model.arrivals

    def apply(self, number):
        time.sleep(0.02)
        return self.factor * number, os.getpid(), self.arrival


def wait_for_file(path, jobs, progress):
    while path and not path.exists():
        time.sleep(0.02)
    return os.getpid()


def refuse(piece):
    raise HetconvError(f"No {piece}.")


def same(piece):
    return piece


def pretend_version(text):
    version.__version__ = text


def pieces_run(dask_worker):
    return dask_worker.state.executed_count


def shared_functions(dask_scheduler):
    return [name for name in dask_scheduler.worker_plugins if name.startswith("hetconv")]
