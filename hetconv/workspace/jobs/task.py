"""What every kind of job provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from hetconv.progress import Progress
from hetconv.workspace.project import Database, Project

#: Makes a job's result count, in the transaction that marks the job done. Returns what to tell the user.
Finish = Callable[[Database], str]


@dataclass(frozen=True, kw_only=True)
class Task(ABC):
    """A job's settings. Fields are JSON values, or dataclasses of them."""

    title: ClassVar[str]
    #: Whether what it makes is among `results`, and not a run.
    has_result: ClassVar[bool] = False
    #: Whether it stores trials as they finish, from which a second run goes on.
    resumes: ClassVar[bool] = False
    #: None for all.
    cores: int | None = None

    @abstractmethod
    def check(self, project: Project) -> None:
        """Raise HetconvError if the project lacks what the job needs."""

    @abstractmethod
    def run(self, project: Project, progress: Progress) -> Finish:
        """Do the work. Nothing that it writes, but for whole trials, may show before `Finish` is called."""
