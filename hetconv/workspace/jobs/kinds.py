"""The kinds of job, by the names under which projects store them."""

import json
from collections.abc import Iterator
from dataclasses import asdict, is_dataclass
from typing import Any, get_args, get_type_hints

from hetconv.workspace.jobs.adopting import Adopt
from hetconv.workspace.jobs.task import Task
from hetconv.workspace.jobs.tasks.converting import Convert, Reconvert, Retrain
from hetconv.workspace.jobs.tasks.dependency_parsing import SelfTrainDependencyParser, TrainDependencyParser
from hetconv.workspace.jobs.tasks.dependency_studies import RunDependencyStudy
from hetconv.workspace.jobs.tasks.parsing import ParseFile, ParseSource, SelfTrain, TrainParser
from hetconv.workspace.jobs.tasks.restyling import ConvertDependencies
from hetconv.workspace.jobs.tasks.studies import LearningCurve, RunExperiment, RunSearch
from hetconv.workspace.jobs.tasks.transfer import TransferParser, TransferTables
from hetconv.workspace.jobs.tasks.tuning import RunLoop, StoreCandidates
from hetconv.workspace.store.packing import to_json

KINDS: dict[str, type[Task]] = {
    "convert": Convert,
    "reconvert": Reconvert,
    "retrain": Retrain,
    "train": TrainParser,
    "self-train": SelfTrain,
    "parse": ParseFile,
    "parse-source": ParseSource,
    "search": RunSearch,
    "curve": LearningCurve,
    "experiment": RunExperiment,
    "train-dependencies": TrainDependencyParser,
    "self-train-dependencies": SelfTrainDependencyParser,
    "convert-dependencies": ConvertDependencies,
    "dependency-study": RunDependencyStudy,
    "transfer": TransferParser,
    "transfer-tables": TransferTables,
    "candidates": StoreCandidates,
    "loop": RunLoop,
    "adopt": Adopt,
}


def pack_task(task: Task) -> tuple[str, str]:
    return next(name for name, kind in KINDS.items() if type(task) is kind), to_json(asdict(task))


def unpack_task(kind: str, settings: str) -> Task:
    task: Task = _unpacked(json.loads(settings), KINDS[kind])
    return task


def _unpacked(value: object, hint: Any) -> Any:
    if isinstance(value, list):
        return tuple(_unpacked(item, hint) for item in value)
    if not isinstance(value, dict):
        return value
    made_by = next(_dataclasses_in(hint))
    hints = get_type_hints(made_by)
    return made_by(**{name: _unpacked(part, hints[name]) for name, part in value.items()})


def _dataclasses_in(hint: Any) -> Iterator[Any]:
    """A field may be optional, or a tuple."""
    if is_dataclass(hint):
        yield hint
    for part in get_args(hint):
        yield from _dataclasses_in(part)
