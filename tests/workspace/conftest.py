import pytest

from hetconv.workspace import jobs
from hetconv.workspace.project import Project


@pytest.fixture
def project(converted_sample, tmp_path):
    """The converted sample. It is a plain copy of the file, as users make for a backup."""
    copy = tmp_path / "copy #1 50% é.hetconv"
    copy.write_bytes(converted_sample.path.read_bytes())
    project = Project.open(copy)
    yield project
    if copy.exists():
        for job in jobs.list_jobs(project):
            jobs.cancel(project, job.id)


@pytest.fixture
def empty(tmp_path):
    return Project.create(tmp_path / "empty.hetconv")
