"""What every kind of job provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from hetconv.progress import Progress
from hetconv.workspace.store.project import Database, Project
from hetconv.workspace.store.settings import pack_settings, unpack_settings

#: Makes a job's result count, in the transaction that marks the job done. Returns what to tell the user.
Finish = Callable[[Database], str]
#: Every kind of job, by the name under which projects store it. The package imports them all.
KINDS: dict[str, type["Task"]] = {}


@dataclass(frozen=True, kw_only=True)
class Task(ABC):
    """A job's settings, as in `class Convert(Task, kind="convert")`.

    Fields are JSON values, or tuples and dataclasses of them. Their names and `kind` are stored.
    """

    kind: ClassVar[str]
    title: ClassVar[str]
    #: Whether what it makes is among `results`, and not a run.
    has_result: ClassVar[bool] = False
    #: Whether it is started on the Tuning page, and shows its result there.
    is_tuning: ClassVar[bool] = False
    #: Whether it starts by itself, and so ends when a person starts a job.
    gives_way: ClassVar[bool] = False
    #: What is left of it if it is stopped.
    stays: ClassVar[str] = "It changed nothing."
    #: None for all.
    cores: int | None = None

    def __init_subclass__(cls, kind: str) -> None:
        cls.kind, KINDS[kind] = kind, cls

    @abstractmethod
    def check(self, project: Project) -> None:
        """Raise HetconvError if the project lacks what the job needs."""

    def work(self, project: Project) -> float | None:
        """In the units of `workload`, for the kinds that can be estimated."""
        return None

    @abstractmethod
    def run(self, project: Project, progress: Progress) -> Finish:
        """Do the work. Only whole trials or rounds may show before `Finish` is called."""


def pack_task(task: Task) -> tuple[str, str]:
    return task.kind, pack_settings(task)


def unpack_task(kind: str, settings: str) -> Task:
    return unpack_settings(KINDS[kind], settings)
