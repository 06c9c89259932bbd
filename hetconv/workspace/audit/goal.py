"""The quality at which a team means to stop."""

from dataclasses import dataclass
from enum import StrEnum

from hetconv.errors import HetconvError
from hetconv.workspace.store.project import Project


class Measure(StrEnum):
    """By the names of an `Estimate`'s fields."""

    FINISHED = "finished"
    F1 = "f1"


@dataclass(frozen=True)
class Goal:
    measure: Measure
    percent: float

    def __post_init__(self) -> None:
        if not 0 < self.percent <= 100:
            raise HetconvError("A goal is above 0 and at most 100.")

    def __str__(self) -> str:
        return f"an F1 of {self.percent:g}" if self.measure == Measure.F1 else f"{self.percent:g}% finished"


def read_goal(project: Project) -> Goal | None:
    with project.reading() as db:
        measure, percent = db.execute("SELECT goal_measure, goal_percent FROM project").fetchone()
    return Goal(Measure(measure), percent) if measure else None


def set_goal(project: Project, goal: Goal | None) -> None:
    with project.writing() as db:
        values = (goal.measure, goal.percent) if goal else (None, None)
        db.execute("UPDATE project SET goal_measure = ?, goal_percent = ?", values)
