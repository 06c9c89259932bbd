"""The trials of searches, stored as they finish."""

import json
import time
from dataclasses import dataclass, replace

from hetconv.experiments.niu2009.settings import Point, Search
from hetconv.experiments.niu2009.trials import Trial
from hetconv.workspace.corpus.uploads import Upload
from hetconv.workspace.store.packing import to_json
from hetconv.workspace.store.project import Database, Project, insert, single
from hetconv.workspace.store.settings import pack_settings, unpack_settings

EDITIONS = "SELECT source_edition || ' ' || target_edition FROM project"
_IDENTITY = "settings = ? AND editions = ? AND development = ?"
#: The fields of `Point` that each kind of search is for.
_SUBJECTS = {"weight": ("weight",), "lambda": ("lambda_", "weight"), "pruning": ("keep_percent",)}


@dataclass(frozen=True, kw_only=True)
class StoredSearch:
    id: int
    search: Search
    #: None for the target's last tenth.
    development: Upload | None
    #: Whether the source and the target are still those that it ran on.
    is_current: bool
    updated_at: float
    #: The target alone.
    baseline: Trial | None
    #: Those that have finished, in the order of `Search.points`.
    trials: tuple[Trial, ...]
    #: The result that holds the best trial's parser, once the search has finished.
    parser: int | None

    @property
    def best(self) -> Trial | None:
        return max(self.trials, key=lambda trial: trial.f1, default=None)

    @property
    def is_complete(self) -> bool:
        return len(self.trials) == len(self.search.points())


def searched_fields(search: Search) -> set[str]:
    """The fields of `Point` that the search is for or varies. It only holds the others at some value."""
    grids = zip(Point._fields, zip(*search.points(), strict=True), strict=True)
    return {name for name, values in grids if name in _SUBJECTS[search.kind] or len(set(values)) > 1}


class ProjectTrials:
    """A TrialStore. It finds the trials of every search, and lists those it is asked for under `search`."""

    def __init__(self, project: Project, search: Search | None, development: Upload | None = None) -> None:
        """Without a `search`, as for an experiment, the trials are kept but not listed."""
        self._project = project
        with project.reading() as db:
            editions = single(db, EDITIONS)
        self._identity = pack_settings(search), editions, pack_settings(development)

    def load(self, key: str) -> Trial | None:
        with self._project.reading() as db:
            content = single(db, "SELECT content FROM trials WHERE checksum = ?", key)
        if content is None:
            return None
        trial = Trial.from_json(json.loads(content))
        self.save(key, trial)
        return trial

    def save(self, key: str, trial: Trial) -> None:
        with self._project.writing() as db:
            # An upsert would use up an id for each trial, and pages show a search's id.
            search = single(db, f"SELECT id FROM searches WHERE {_IDENTITY}", *self._identity)
            if search is None:
                identity = dict(zip(("settings", "editions", "development"), self._identity, strict=True))
                search = insert(db, "searches", **identity, updated_at=0)
            db.execute("UPDATE searches SET updated_at = ? WHERE id = ?", (time.time(), search))
            db.execute(
                "INSERT OR REPLACE INTO trials VALUES (?, ?, ?)", (search, key, to_json(trial.to_json()))
            )

    def link_parser(self, db: Database, result: int) -> None:
        db.execute(f"UPDATE searches SET parser = ? WHERE {_IDENTITY}", (result, *self._identity))


def list_searches(project: Project) -> list[StoredSearch]:
    """The one with the latest trial first."""
    found = []
    with project.reading() as db:
        editions = single(db, EDITIONS)
        for row in db.execute("SELECT * FROM searches WHERE settings != 'null' ORDER BY updated_at DESC"):
            search = unpack_settings(Search, row["settings"])
            contents = db.execute("SELECT content FROM trials WHERE search = ? ORDER BY rowid", (row["id"],))
            trials = {
                trial.point: trial for trial in (Trial.from_json(json.loads(text)) for (text,) in contents)
            }
            found.append(
                StoredSearch(
                    id=row["id"],
                    search=search,
                    development=unpack_settings(Upload, row["development"]),
                    is_current=row["editions"] == editions,
                    updated_at=row["updated_at"],
                    baseline=next((trial for trial in trials.values() if not trial.keep_percent), None),
                    trials=tuple(trials[point] for point in search.points() if point in trials),
                    parser=row["parser"],
                )
            )
    return found


def missing_points(project: Project, search: Search, development: Upload | None) -> list[Point]:
    """The trials of this search that no listed one has run."""

    def effort(one: Search) -> Search:
        return replace(one, kind="weight", weights=(), lambdas=(), keep_percents=())

    done = {
        trial.point
        for stored in list_searches(project)
        if stored.is_current and stored.development == development and effort(stored.search) == effort(search)
        for trial in stored.trials
    }
    return [point for point in search.points() if point not in done]


def delete_search(project: Project, search: int) -> None:
    """Its parser stays."""
    with project.writing() as db:
        db.execute("DELETE FROM searches WHERE id = ?", (search,))
