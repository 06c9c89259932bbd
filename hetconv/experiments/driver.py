"""The driver of every experiment. A paper's module plans its tables; this chooses, checks and makes them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from hetconv.errors import HetconvError
from hetconv.progress import SILENT, Progress

if TYPE_CHECKING:
    from hetconv.evaluate.tables import Table

#: Each table with its name, as soon as it is made.
Tables = Iterator[tuple[str, "Table"]]


class Planned(NamedTuple):
    make: Callable[[], Table]
    #: Raises HetconvError if the data would give a wrong or unfair table. It trains nothing.
    check: Callable[[], object] = lambda: None
    #: The data that the table needs and was not given, if any.
    lacks: str = ""


def run_plan(plan: Mapping[str, Planned], wanted: Sequence[str], progress: Progress = SILENT) -> Tables:
    """The tables that `choose_tables` gives. All are checked at once, so that a mistake costs no training."""
    names = choose_tables({name: table.lacks for name, table in plan.items()}, wanted, progress)
    for name in names:
        plan[name].check()
    return ((name, plan[name].make()) for name in names)


def choose_tables(lacks: Mapping[str, str], wanted: Sequence[str], progress: Progress = SILENT) -> list[str]:
    """Those of `wanted`, in the plan's order. With none wanted, all that the data allow."""
    for name in wanted:
        if name not in lacks:
            raise HetconvError(f"The table must be one of {', '.join(lacks)}, not {name!r}.")
        if lacks[name]:
            raise HetconvError(f"The experiment {name} needs {lacks[name]}.")
    for name, lacking in lacks.items():
        if lacking and not wanted:
            progress.warn(f"Leaving out {name}, which needs {lacking}.")
    return [name for name in lacks if not lacks[name] and (name in wanted or not wanted)]
