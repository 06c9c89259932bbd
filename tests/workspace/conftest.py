import pytest

from hetconv.convert.settings import Settings
from hetconv.progress import SILENT
from hetconv.workspace import jobs, runs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.store.project import Project
from tests.workspace.support import upload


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


@pytest.fixture(scope="session")
def _two_runs(converted_sample, sample, tmp_path_factory):
    path = tmp_path_factory.mktemp("two_runs") / "two.hetconv"
    path.write_bytes(converted_sample.path.read_bytes())
    project = Project.open(path)
    import_files(project, Role.SOURCE, [upload(sample.source[:12])], replace=True)
    finish = jobs.Convert(settings=Settings(method="flat"), cores=1).run(project, SILENT)
    with project.writing() as db:
        finish(db)
    runs.restore_run(project, 1)
    return project.backup_bytes()


@pytest.fixture
def two_runs(_two_runs, tmp_path):
    """Twelve sentences. Run 1 is current, and run 2 has other trees for most of them."""
    (tmp_path / "two.hetconv").write_bytes(_two_runs)
    return Project.open(tmp_path / "two.hetconv")


@pytest.fixture
def empty(tmp_path):
    return Project.create(tmp_path / "empty.hetconv")
