"""Shares what is slow to make among the workers of a run with `pytest -n`."""

import os
import pickle

from filelock import FileLock


def made_once(tmp_path_factory, name, make):
    """The result of `make()`. Only the first worker to ask calls it, and the others get a copy."""
    if "PYTEST_XDIST_WORKER" not in os.environ:
        return make()
    # Each worker's temporary folder is inside that of the run.
    path = tmp_path_factory.getbasetemp().parent / f"{name}.pickle"
    with FileLock(path.with_suffix(".lock")):
        if path.exists():
            return pickle.loads(path.read_bytes())
        made = make()
        path.write_bytes(pickle.dumps(made))
        return made
