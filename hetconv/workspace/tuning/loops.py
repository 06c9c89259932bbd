"""The rounds of retraining loops, stored as they finish, with the best one's model."""

import json
import time
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.experiments.niu2009.settings import Round
from hetconv.workspace.runs.searches import EDITIONS
from hetconv.workspace.store.packing import to_json
from hetconv.workspace.store.project import Project, insert, single
from hetconv.workspace.store.settings import pack_settings, unpack_settings

#: `loops.rounds` has a list of these for each round, in this order.
_ROUND = ("number", "agreement", "f1", "parser_f1")


class JudgedOn(StrEnum):
    GOLD = "gold"
    REVIEWED = "reviewed"
    NOTHING = ""


@dataclass(frozen=True, kw_only=True)
class StoredLoop:
    id: int
    settings: Settings
    selection: Selection
    #: The right trees of `Round.f1`.
    judged_on: JudgedOn
    #: Whether the source and the target are still those that it ran on.
    is_current: bool
    is_complete: bool
    updated_at: float
    rounds: tuple[Round, ...]

    @property
    def best(self) -> Round:
        return best_round(self.rounds)


def best_round(rounds: Sequence[Round]) -> Round:
    """Of equals, the first."""
    return max(rounds, key=lambda one: one.merit)


def start_loop(project: Project, settings: Settings, selection: Selection, judged_on: JudgedOn) -> int:
    with project.writing() as db:
        db.execute("DELETE FROM loops WHERE model IS NULL")
        choices = {"settings": pack_settings(settings), "selection": pack_settings(selection)}
        editions = single(db, EDITIONS)
        return insert(db, "loops", **choices, editions=editions, judged_on=judged_on, updated_at=time.time())


def save_rounds(project: Project, loop: int, rounds: Sequence[Round], model: bytes | None) -> None:
    """Give the `model` of the last round if it is the best."""
    with project.writing() as db:
        db.execute(
            "UPDATE loops SET rounds = ?, updated_at = ?, model = coalesce(?, model) WHERE id = ?",
            (to_json([[getattr(one, name) for name in _ROUND] for one in rounds]), time.time(), model, loop),
        )


def list_loops(project: Project) -> list[StoredLoop]:
    """Those with a finished round, the latest first."""
    columns = f"id, settings, selection, judged_on, is_complete, updated_at, rounds, editions = ({EDITIONS})"
    with project.reading() as db:
        return [
            StoredLoop(
                id=row["id"],
                settings=unpack_settings(Settings, row["settings"]),
                selection=unpack_settings(Selection, row["selection"]),
                judged_on=JudgedOn(row["judged_on"]),
                is_current=bool(row[-1]),
                is_complete=bool(row["is_complete"]),
                updated_at=row["updated_at"],
                rounds=tuple(
                    Round(**dict(zip(_ROUND, one, strict=True))) for one in json.loads(row["rounds"])
                ),
            )
            for row in db.execute(f"SELECT {columns} FROM loops WHERE rounds != '[]' ORDER BY id DESC")
        ]


def loop_model(project: Project, loop: int) -> bytes:
    """The best round's converter, as `hetconv convert --model` reads it."""
    with project.reading() as db:
        model = single(db, "SELECT model FROM loops WHERE id = ?", loop)
    if model is None:
        raise HetconvError(f"Loop {loop} has been deleted.")
    return bytes(model)


def is_in_use(project: Project, loop: int) -> bool:
    """Whether its best model is that of the current run."""
    current = "SELECT content FROM project p JOIN runs r ON r.id = p.run JOIN models m ON m.id = r.model"
    with project.reading() as db:
        return bool(single(db, f"SELECT model = ({current}) FROM loops WHERE id = ?", loop))


def delete_loop(project: Project, loop: int) -> None:
    with project.writing() as db:
        db.execute("DELETE FROM loops WHERE id = ?", (loop,))
