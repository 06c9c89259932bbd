"""The kinds of job, by the names under which projects store them."""

import json
from dataclasses import asdict, is_dataclass
from typing import get_type_hints

from hetconv.workspace.jobs.converting import Convert, Reconvert, Retrain
from hetconv.workspace.jobs.task import Task
from hetconv.workspace.packing import to_json

KINDS: dict[str, type[Task]] = {"convert": Convert, "reconvert": Reconvert, "retrain": Retrain}


def pack_task(task: Task) -> tuple[str, str]:
    return next(name for name, kind in KINDS.items() if type(task) is kind), to_json(asdict(task))


def unpack_task(kind: str, settings: str) -> Task:
    types, values = get_type_hints(KINDS[kind]), json.loads(settings)
    for name, value in values.items():
        if is_dataclass(types[name]):
            values[name] = types[name](**value)
    return KINDS[kind](**values)
