"""Calls a function in a process of its own. In a server, seconds of Python would slow everyone's edits."""

import pickle
import sys
from collections.abc import Callable
from typing import TypeVar

from hetconv.errors import HetconvError
from hetconv.garbage import collect_less_often
from hetconv.workspace.jobs.processes import lower_priority
from hetconv.workspace.piped_process import start_with_pipes

_Result = TypeVar("_Result")
_BROKE_OFF = "The work broke off. The details are in the terminal where hetconv runs."


def run_apart(work: Callable[[], _Result]) -> _Result:
    """`work` and its result are pickled, so it is a `partial` of a module's function."""
    task = pickle.dumps(work)
    with start_with_pipes(__name__) as process:
        answer, _ = process.communicate(task)
    if process.returncode:
        raise HetconvError(_BROKE_OFF)
    result: _Result | HetconvError = pickle.loads(answer)
    if isinstance(result, HetconvError):
        raise result
    return result


def main() -> None:
    lower_priority()
    collect_less_often()
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        result = pickle.load(sys.stdin.buffer)()
    except HetconvError as error:
        result = HetconvError(str(error))
    pickle.dump(result, output)


if __name__ == "__main__":
    main()
