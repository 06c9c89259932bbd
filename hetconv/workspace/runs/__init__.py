"""Runs: a model with the trees that it made. One is current. All are kept, but for `retire_learned_runs`."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.workspace.corpus.sentences import sample_sentences
from hetconv.workspace.project_kind import kind_of
from hetconv.workspace.store.project import Project, single
from hetconv.workspace.store.settings import unpack_settings

if TYPE_CHECKING:
    from hetconv.workspace.runs.models import Model

_FIT_SENTENCES = 200
_UNDONE = """SELECT run FROM tunings WHERE undone AND run IS NOT earlier_run
    EXCEPT SELECT earlier_run FROM tunings WHERE NOT undone EXCEPT SELECT run FROM project"""
# Several tabs may ask for a model at once, and one should load it.
_loading = threading.Lock()


@dataclass(frozen=True, kw_only=True)
class Run:
    id: int
    title: str
    #: That of `settings`, unless the project's kind has its own.
    method: str
    settings: Settings
    selection: Selection
    #: How many corrections its model learned from.
    corrections: int
    #: What it changed, in a sentence or two.
    summary: str
    #: How many of today's source sentences it has a tree for.
    sentences: int
    finished_at: float
    is_current: bool
    #: Whether it came from a tuning that was undone, and has not been taken up again.
    is_undone: bool = False

    @property
    def why_not_retrained(self) -> str:
        """Empty if its model can learn from corrections."""
        if self.method in ("guided", "parser"):
            return ""
        return (
            f"The model in use was made by the {self.method} method, and only a guided one learns "
            "from corrections. Convert with guided, or restore a guided model. Your reviews stay."
        )


def list_runs(project: Project) -> list[Run]:
    """The latest first."""
    method = kind_of(project).method
    with project.reading() as db:
        current = single(db, "SELECT run FROM project")
        undone = {run for (run,) in db.execute(_UNDONE)}
        plain = ("id", "title", "corrections", "summary", "sentences", "finished_at")
        return [
            Run(
                **{column: row[column] for column in plain},
                settings=(settings := unpack_settings(Settings, row["settings"])),
                method=method or settings.method,
                selection=unpack_settings(Selection, row["selection"]),
                is_current=row["id"] == current,
                is_undone=row["id"] in undone,
            )
            for row in db.execute("SELECT * FROM runs WHERE model IS NOT NULL ORDER BY id DESC")
        ]


def current_run(project: Project) -> Run | None:
    return next((run for run in list_runs(project) if run.is_current), None)


def restore_run(project: Project, run: int) -> None:
    """Make an earlier model current again, with its trees and its queue. Reviews stay as they are."""
    with project.writing() as db:
        if not single(db, "SELECT model FROM runs WHERE id = ?", run):
            raise HetconvError(f"There is no run {run}.")
        db.execute("UPDATE project SET run = ?", (run,))


def model_bytes(project: Project, run: int | None = None) -> bytes:
    """The model file of a run, or of the current one, for `hetconv convert` or else `hetconv parse`."""
    return _stored_model(project, _model_keys(project, run)[0])


def load_model(project: Project, run: int | None = None) -> Model:
    """The model of a run, or of the current one. The first call is slow, and later ones are not."""
    keys = _model_keys(project, run)
    with _loading:
        return _load(project.whole, *keys)


def model_for(project: Project, content: bytes) -> Model:
    """A model file, made ready for the project's source."""
    return kind_of(project).load_model(content, sample_sentences(project, _FIT_SENTENCES))


def _model_keys(project: Project, run: int | None) -> tuple[str, str]:
    with project.reading() as db:
        # A tab may still show a tree of a run that has lost its model. The current one stands in.
        row = db.execute(
            "SELECT checksum, source_edition FROM project, runs JOIN models "
            "ON models.id = coalesce(runs.model, (SELECT model FROM runs now WHERE now.id = project.run)) "
            "WHERE runs.id = coalesce(?, project.run)",
            (run,),
        ).fetchone()
    if row is None:
        raise HetconvError(
            "There is no model yet. Convert the source first." if run is None else f"There is no run {run}."
        )
    return row["checksum"], row["source_edition"]


def _stored_model(project: Project, checksum: str) -> bytes:
    with project.reading() as db:
        return bytes(single(db, "SELECT content FROM models WHERE checksum = ?", checksum))


@lru_cache(maxsize=2)
def _load(project: Project, checksum: str, _source_edition: str) -> Model:
    return model_for(project, _stored_model(project, checksum))
