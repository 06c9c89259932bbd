import pytest

from hetconv.workspace import jobs
from hetconv.workspace.folder import ProjectFolder
from hetconv.workspace.project import Project


@pytest.fixture(scope="session")
def converted_once(tmp_path_factory):
    project = ProjectFolder(tmp_path_factory.mktemp("projects")).open_sample()
    job = jobs.wait(project, 1)
    assert job.state == "done", jobs.job_log(project, 1)
    return project


@pytest.fixture
def project(converted_once, tmp_path):
    """The converted sample. It is a plain copy of the file, as users make for a backup."""
    copy = tmp_path / "copy #1 50% é.hetconv"
    copy.write_bytes(converted_once.path.read_bytes())
    project = Project.open(copy)
    yield project
    if copy.exists():
        for job in jobs.list_jobs(project):
            jobs.cancel(project, job.id)


@pytest.fixture
def empty(tmp_path):
    return Project.create(tmp_path / "empty.hetconv")
