"""The project's setting, and the history of its changes.

Lambda and N are those of the current run, and go from run to run. The rest is in the latest tuning.
"""

import time
from dataclasses import dataclass

from hetconv.convert.settings import Selection
from hetconv.errors import HetconvError
from hetconv.parsers.settings import ParserSettings
from hetconv.workspace.runs import current_run
from hetconv.workspace.store.project import Database, Project, insert, single

_LATEST = "SELECT * FROM tunings WHERE NOT undone ORDER BY id DESC LIMIT 1"
#: The stored kinds of the jobs whose run becomes the current one.
_CONVERTING_JOBS = ("convert", "reconvert", "retrain", "adopt")


@dataclass(frozen=True)
class Setting:
    lambda_: float
    n_best: int
    #: Of the trees that no person has looked at, the share that exports and parsers keep.
    keep_percent: float = 100

    def __post_init__(self) -> None:
        Selection(lambda_=self.lambda_, n_best=self.n_best)
        check_share(self.keep_percent)

    @property
    def selection(self) -> Selection:
        return Selection(lambda_=self.lambda_, n_best=self.n_best)

    def __str__(self) -> str:
        return f"lambda {self.lambda_:g}, N = {self.n_best}, keep {self.keep_percent:g}%"


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """The defaults stand for a project that was never tuned."""

    id: int = 0
    keep_percent: float = 100
    #: How much a target tree counts against a converted one, when a parser is trained.
    weight: float = 1
    author: str = ""
    made_at: float = 0
    #: False once a later run has taken the place of the one that it made.
    can_undo: bool = False


def check_share(keep_percent: float) -> None:
    if not 0 < keep_percent <= 100:
        raise HetconvError(f"The share to keep must be above 0 and up to 100, not {keep_percent}.")


def latest_tuning(project: Project) -> Tuning:
    with project.reading() as db:
        return read_tuning(db)


def read_tuning(db: Database) -> Tuning:
    row = db.execute(_LATEST).fetchone()
    if row is None:
        return Tuning()
    return Tuning(
        **{column: row[column] for column in ("id", "keep_percent", "weight", "author", "made_at")},
        can_undo=row["run"] in (row["earlier_run"], single(db, "SELECT run FROM project")),
    )


def project_setting(project: Project) -> Setting | None:
    """None before the first conversion."""
    run = current_run(project)
    if run is None:
        return None
    return Setting(*run.selection.for_method(run.settings.method), latest_tuning(project).keep_percent)


def tuned_selection(project: Project, method: str, asked: Selection | None = None) -> Selection:
    """For a new conversion. What is not `asked` follows a tuned project, if its model has this method."""
    run, asked = current_run(project), asked or Selection()
    if run is None or run.settings.method != method or not latest_tuning(project).id:
        return asked
    return Selection(
        lambda_=run.selection.lambda_ if asked.lambda_ is None else asked.lambda_,
        n_best=asked.n_best or run.selection.n_best,
    )


def record_tuning(
    db: Database, earlier_run: int | None, keep_percent: float | None, weight: float | None, author: str
) -> None:
    """Call it in the transaction that made the current run current. None leaves a value as it is.

    What changes nothing is not recorded, so that Undo always takes something back.
    """
    latest = read_tuning(db)
    keep_percent, weight = keep_percent or latest.keep_percent, weight or latest.weight
    check_share(keep_percent)
    ParserSettings(weights=(weight,))
    runs = {"run": single(db, "SELECT run FROM project"), "earlier_run": earlier_run}
    if (runs["run"], keep_percent, weight) == (earlier_run, latest.keep_percent, latest.weight):
        return
    insert(
        db, "tunings", **runs, keep_percent=keep_percent, weight=weight, author=author, made_at=time.time()
    )


def undo_tuning(project: Project, tuning: int) -> None:
    """Bring back the setting before this one, with its trees. Reviews stay as they are."""
    with project.writing() as db:
        latest = read_tuning(db)
        if latest.id != tuning or not latest.can_undo:
            raise HetconvError("The setting or the model has changed since, so nothing was undone.")
        refuse_while_converting(db)
        row = db.execute(_LATEST).fetchone()
        if row["earlier_run"] != row["run"]:
            db.execute("UPDATE project SET run = ?", (row["earlier_run"],))
        db.execute("UPDATE tunings SET undone = 1 WHERE id = ?", (tuning,))


def refuse_while_converting(db: Database) -> None:
    """Such a job has read the setting already, and its run would silently replace the change."""
    if single(db, "SELECT kind FROM jobs WHERE state = 'running'") in _CONVERTING_JOBS:
        raise HetconvError("A job is converting the source. Change the setting when it has ended.")
