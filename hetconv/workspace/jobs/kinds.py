"""The kinds of job, by the names under which projects store them."""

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
from hetconv.workspace.store.project import Database, single
from hetconv.workspace.store.settings import pack_settings, unpack_settings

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


def kind_name(task: Task) -> str:
    return next(name for name, kind in KINDS.items() if type(task) is kind)


def pack_task(task: Task) -> tuple[str, str]:
    return kind_name(task), pack_settings(task)


def unpack_task(kind: str, settings: str) -> Task:
    return unpack_settings(KINDS[kind], settings)


def is_converting(db: Database) -> bool:
    """Whether a job is making a run that will become the current one."""
    running = KINDS.get(single(db, "SELECT kind FROM jobs WHERE state = 'running'"))
    return running in (Convert, Reconvert, Retrain, Adopt)
