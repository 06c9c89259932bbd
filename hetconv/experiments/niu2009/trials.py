"""The result of one trial of a search, and where such results are kept."""

import json
import os
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from hetconv.errors import FormatError, Problem
from hetconv.evaluate.brackets import BracketCounts
from hetconv.experiments.niu2009.settings import Point


@dataclass(frozen=True, kw_only=True)
class Trial:
    """A parser's score on the development trees. The baseline has a `keep_percent` of 0."""

    weight: float
    lambda_: float
    keep_percent: float
    #: How many converted trees were trained on, their mean agreement and their mean rank.
    converted: int
    agreement: float | None
    rank: float | None
    #: Each development sentence's matched, gold and test brackets, for significance tests.
    sentences: tuple[tuple[int, int, int], ...]

    @property
    def point(self) -> Point:
        return Point(self.weight, self.lambda_, self.keep_percent)

    @property
    def counts(self) -> BracketCounts:
        return BracketCounts(*map(sum, zip(*self.sentences, strict=True)))

    @property
    def f1(self) -> float:
        return self.counts.f1

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @staticmethod
    def from_json(fields: dict[str, Any]) -> "Trial":
        rows = tuple((int(matched), int(gold), int(test)) for matched, gold, test in fields["sentences"])
        if not rows:
            raise ValueError("a trial needs a sentence")
        return replace(Trial(**fields), sentences=rows)


class TrialStore(Protocol):
    """A key is a checksum of the data, the settings and the point: of all that decides a trial's result."""

    def load(self, key: str) -> Trial | None: ...

    def save(self, key: str, trial: Trial) -> None: ...


class TrialsInMemory:
    def __init__(self) -> None:
        self._trials: dict[str, Trial] = {}

    def load(self, key: str) -> Trial | None:
        return self._trials.get(key)

    def save(self, key: str, trial: Trial) -> None:
        self._trials[key] = trial


class TrialFile(TrialsInMemory):
    """One line of JSON per trial. Lines are only ever added."""

    _LINE_START = b'{"trial_key": "'

    def __init__(self, path: str | os.PathLike[str]) -> None:
        super().__init__()
        self._path = Path(path)
        # Opened for writing at once, so that a bad path fails before any training.
        with self._path.open("a+b") as file:
            file.seek(0)
            lines = file.read().splitlines()
        for number, line in enumerate(lines, 1):
            if not self._LINE_START.startswith(line[: len(self._LINE_START)]):
                message = "this is not a file of trials; name a new file, or one that a search wrote"
                raise FormatError([Problem(os.fspath(path), number, message)])
            try:
                fields = json.loads(line)
                super().save(fields.pop("trial_key"), Trial.from_json(fields))
            except (ValueError, TypeError, KeyError):
                continue  # A crash cut the line short. Its trial is run again.

    def save(self, key: str, trial: Trial) -> None:
        line = json.dumps({"trial_key": key, **trial.to_json()}).encode() + b"\n"
        with self._path.open("a+b") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - 1, 0))
            is_cut_short = file.read(1) not in (b"", b"\n")
            file.seek(0, os.SEEK_END)
            file.write(b"\n" * is_cut_short + line)
            file.flush()
            os.fsync(file.fileno())
        super().save(key, trial)
