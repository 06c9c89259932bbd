"""The kinds of job, by the names under which projects store them."""

import json
from dataclasses import asdict, is_dataclass
from typing import Any, get_args, get_type_hints

from hetconv.workspace.jobs.converting import Convert, Reconvert, Retrain
from hetconv.workspace.jobs.parsing import ParseFile, SelfTrain, TrainParser
from hetconv.workspace.jobs.studies import LearningCurve, RunExperiment, RunSearch
from hetconv.workspace.jobs.task import Task
from hetconv.workspace.jobs.tuning import Adopt, RunLoop, StoreCandidates
from hetconv.workspace.packing import to_json

KINDS: dict[str, type[Task]] = {
    "convert": Convert,
    "reconvert": Reconvert,
    "retrain": Retrain,
    "train": TrainParser,
    "self-train": SelfTrain,
    "parse": ParseFile,
    "search": RunSearch,
    "curve": LearningCurve,
    "experiment": RunExperiment,
    "candidates": StoreCandidates,
    "loop": RunLoop,
    "adopt": Adopt,
}


def pack_task(task: Task) -> tuple[str, str]:
    return next(name for name, kind in KINDS.items() if type(task) is kind), to_json(asdict(task))


def unpack_task(kind: str, settings: str) -> Task:
    types, values = get_type_hints(KINDS[kind]), json.loads(settings)
    for name, value in values.items():
        if isinstance(value, dict):
            # The field may be optional.
            made_by: Any = next(filter(is_dataclass, (types[name], *get_args(types[name]))))
            values[name] = made_by(**value)
        elif isinstance(value, list):
            values[name] = tuple(value)
    return KINDS[kind](**values)
