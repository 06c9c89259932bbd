"""The studies of dependency parsers, which all read the same kinds of file."""

from itertools import chain

from hetconv.convert.scoring import check_unseen
from hetconv.experiments.driver import Tables, run_plan
from hetconv.experiments.johansson2013 import SupportStudy
from hetconv.experiments.settings import STUDIES, DependencyData, DependencyStudy
from hetconv.experiments.yu2015 import SelfTrainingStudy
from hetconv.parsers.dependency.training import check_treebanks
from hetconv.progress import SILENT, Progress


def run_dependency_study(
    study: DependencyStudy, data: DependencyData, *, jobs: int | None = None, progress: Progress = SILENT
) -> Tables:
    """Each of the study's tables with its name, as soon as it is made. The data are checked at once."""
    study.check_files(len(data.treebanks), len(data.tests), bool(data.development), bool(data.text))
    check_treebanks(data.treebanks, study.parser)
    names, seen = data.distinct_names(), [*chain.from_iterable(data.treebanks), *data.text]
    if data.development:
        check_unseen("development", data.development, seen, progress)
    for name, test in zip(names, data.tests, strict=False):
        role = f"test ({name})" if len(data.tests) > 1 else "test"
        check_unseen(role, test, [*seen, *data.development], progress)
    kind = STUDIES[study.name]
    paper = SupportStudy if kind.has_support else SelfTrainingStudy
    return run_plan(paper(study, data, jobs, progress).plan(), kind.tables)
