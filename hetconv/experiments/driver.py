"""Checks a study's data, and makes its tables."""

from collections.abc import Iterator
from itertools import chain

from hetconv.convert.scoring import check_unseen
from hetconv.evaluate.tables import Table
from hetconv.experiments.johansson2013 import SupportStudy
from hetconv.experiments.settings import STUDIES, DependencyData, DependencyStudy
from hetconv.experiments.yu2015 import SelfTrainingStudy
from hetconv.parsers.dependency.training import check_treebanks
from hetconv.progress import SILENT, Progress


def run_dependency_study(
    study: DependencyStudy, data: DependencyData, *, jobs: int | None = None, progress: Progress = SILENT
) -> Iterator[tuple[str, Table]]:
    """Each of the study's tables with its name, as soon as it is made. The data are checked at once."""
    study.check_files(len(data.treebanks), len(data.tests), bool(data.development), bool(data.text))
    check_treebanks(data.treebanks, study.parser)
    names, seen = data.distinct_names(), [*chain.from_iterable(data.treebanks), *data.text]
    if data.development:
        check_unseen("development", data.development, seen, progress)
    for name, test in zip(names, data.tests, strict=False):
        role = f"test ({name})" if len(data.tests) > 1 else "test"
        check_unseen(role, test, [*seen, *data.development], progress)
    return zip(STUDIES[study.name].tables, _tables(study, data, jobs, progress), strict=True)


def _tables(
    study: DependencyStudy, data: DependencyData, jobs: int | None, progress: Progress
) -> Iterator[Table]:
    if study.name == "adapt":
        yield SupportStudy(study, data, jobs, progress).methods()
    elif study.name == "adapt-curve":
        yield SupportStudy(study, data, jobs, progress).curve()
    elif study.name == "joint":
        yield from SupportStudy(study, data, jobs, progress).joint()
    else:
        with_text = SelfTrainingStudy(study, data, jobs, progress)
        yield with_text.confidence()
        if study.name == "self-training":
            yield from with_text.self_training()
