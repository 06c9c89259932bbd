"""Long work, queued in the project and run one job at a time, each in a process of its own.

    job = submit(project, Convert(settings=Settings(rounds=2)))
    get_job(project, job.id).fraction

A new kind of job is a frozen dataclass that extends `Task`, and is imported here.
"""

from hetconv.workspace.jobs.adopting import Adopt
from hetconv.workspace.jobs.board import (
    Job,
    JobState,
    active_job,
    cancel,
    get_job,
    job_log,
    last_job,
    latest_jobs,
    list_jobs,
    rerun,
    submit,
    wait,
)
from hetconv.workspace.jobs.task import Task
from hetconv.workspace.jobs.tasks.converting import Convert, Reconvert, Retrain
from hetconv.workspace.jobs.tasks.dependency_parsing import SelfTrainDependencyParser, TrainDependencyParser
from hetconv.workspace.jobs.tasks.learning import Learn, StartFlat, can_learn, learn_if_due
from hetconv.workspace.jobs.tasks.parsing import ParseFile, ParseSource, SelfTrain, TrainParser
from hetconv.workspace.jobs.tasks.restyling import ConvertDependencies
from hetconv.workspace.jobs.tasks.studies import LearningCurve, RunDependencyStudy, RunExperiment, RunSearch
from hetconv.workspace.jobs.tasks.transfer import TransferParser, TransferTables
from hetconv.workspace.jobs.tasks.tuning import RunLoop, StoreCandidates
