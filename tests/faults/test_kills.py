"""kill -9 at seeded moments. The server itself is killed in tests/browser/shell/test_faults.py."""

import shutil
import time
from contextlib import ExitStack, suppress

import psutil

from hetconv import Settings
from hetconv.workspace import jobs, runs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.review.versions import history, version_of
from hetconv.workspace.store.folder import ProjectFolder
from hetconv.workspace.store.project import Project
from tests.faults.support import assert_whole, contents, finish, moments, python
from tests.waiting import wait_for
from tests.workspace.jobs.test_jobs import ENDLESS, stored, worker_of
from tests.workspace.support import edit, upload

#: Saves steps on three sentences, and prints each step's number once the save has returned.
ANNOTATOR = """
import sys
from hetconv.workspace.review import reviews, versions
from hetconv.workspace.store.project import Project

path, name, steps = sys.argv[1:]
project = Project.open(path)
print("ready", flush=True)
input()
for step in range(int(steps)):
    reviews.flag(project, versions.version_of(project, 1 + step % 3, name), str(step))
    print(step, flush=True)
"""

#: A command that says when it first connects to a project, or first writes, since what comes before is safe.
ANNOUNCING = """
import sys
from hetconv.cli.main import main
from hetconv.workspace.store.project import Project

method = getattr(Project, name := sys.argv[1])

def announced(*arguments):
    setattr(Project, name, method)
    print("now", flush=True)
    return method(*arguments)

setattr(Project, name, announced)
main(sys.argv[2:])
print("done", flush=True)
"""


def saved_steps(project, name):
    revisions = (step for number in (1, 2, 3) for step in history(project, number, limit=-1))
    return sorted(int(step.note) for step in revisions if step.annotator == name)


def start_together(annotators):
    for annotator in annotators:
        assert annotator.stdout.readline() == "ready\n"
    for annotator in annotators:
        print(file=annotator.stdin, flush=True)


def run_until(seconds, method, *arguments):
    """Kill a command so long after it announces itself. Gives whether it was done, and how long it ran."""
    with python("-c", ANNOUNCING, method, *arguments) as process:
        assert process.stdout.readline() == "now\n"
        started = time.monotonic()
        if seconds is not None:
            time.sleep(seconds)
            process.kill()
        return "done\n" in process.stdout, time.monotonic() - started


def test_a_killed_annotator_loses_no_acknowledged_save(project):
    for number, moment in enumerate(moments(4)):
        with python("-c", ANNOTATOR, project.path, f"Ada {number}", 10**9) as annotator:
            start_together([annotator])
            assert annotator.stdout.readline() == "0\n"
            time.sleep(0.05 * moment)
            annotator.kill()
            acknowledged = 1 + annotator.stdout.read().count("\n")
        assert_whole(project)
        # The last save may have reached the disk, and the news of it not us.
        assert saved_steps(project, f"Ada {number}") in ([*range(acknowledged)], [*range(acknowledged + 1)])


def test_a_killed_import_happened_wholly_or_not_at_all(project, sample, tmp_path):
    edit(project, 1), edit(project, 100)
    revised = tmp_path / "revised.conllu"
    revised.write_bytes(upload(sample.source[:50] * 20).content)

    def import_into_a_copy(name, seconds):
        copy = Project(shutil.copy(project.path, tmp_path / f"{name}.hetconv"))
        arguments = ("project", "import", copy.path, "--source", revised, "--replace")
        is_done, taken = run_until(seconds, "writing", *arguments)
        assert_whole(copy)
        return contents(copy), is_done, taken

    before = contents(project)
    after, is_done, duration = import_into_a_copy("whole", None)
    assert is_done and after != before
    for number, moment in enumerate(moments(3)):
        found, is_done, _ = import_into_a_copy(number, moment * duration)
        assert found == after or (found == before and not is_done)


def test_a_killed_creation_leaves_no_broken_project(tmp_path):
    _, duration = run_until(None, "_connection", "project", "create", tmp_path / "whole.hetconv")
    for number, moment in enumerate(moments(2)):
        run_until(moment * duration, "_connection", "project", "create", tmp_path / f"{number}.hetconv")
    folder = ProjectFolder(tmp_path)
    assert "whole" in folder.names()
    for name in folder.names():
        assert_whole(folder.open(name))


def test_a_killed_job_shows_as_such_and_can_be_run_again(project, sample):
    import_files(project, Role.SOURCE, [upload(sample.source * 5)])
    task = jobs.Convert(settings=Settings(method="flat"), cores=1)

    def start(job):
        worker = worker_of(project, job)
        wait_for(lambda: stored(project, f"SELECT stage != 'Starting' FROM jobs WHERE id = {job.id}"))
        return worker, time.monotonic()

    job = jobs.submit(project, task)
    _, started = start(job)
    assert jobs.wait(project, job.id).state == "done"
    duration, interruptions = time.monotonic() - started, 0
    # The first kill is too early to miss.
    for number, moment in enumerate([0, *moments(1)], 1):
        runs.restore_run(project, 1)
        job = jobs.rerun(project, job.id)
        saved, before = edit(project, number), contents(project)
        worker, _ = start(job)
        time.sleep(moment * duration)
        with suppress(psutil.NoSuchProcess):
            worker.kill()
        job = jobs.wait(project, job.id)
        assert_whole(project)
        assert version_of(project, number, "Ada").tree == saved.tree
        if job.state == "done":
            assert runs.current_run(project).sentences == 750
        else:
            assert job.state == "interrupted" and "stopped before it finished" in job.message
            assert contents(project) == before
            interruptions += 1
    assert interruptions
    assert jobs.wait(project, jobs.rerun(project, job.id).id).state == "done"
    assert stored(project, "SELECT count(*) FROM runs WHERE finished_at IS NULL") == 0


def test_eight_annotators_save_at_once_while_a_job_runs(project):
    steps, names = 10 * len(moments(2)), [f"Ada {number}" for number in range(8)]
    with ExitStack() as stack:
        annotators = [stack.enter_context(python("-c", ANNOTATOR, project.path, n, steps)) for n in names]
        job = jobs.submit(project, ENDLESS)

        # A server that died while it started a worker leaves one to which the job was never given.
        with python("-m", "hetconv.workspace.jobs.worker", project.path, job.id) as stray:
            assert finish(stray)[0] == 0

        wait_for(lambda: jobs.get_job(project, job.id).stage != "Starting")
        start_together(annotators)
        assert [finish(annotator)[0] for annotator in annotators] == [0] * 8
    assert jobs.get_job(project, job.id).state == "running"
    assert_whole(project)
    assert [saved_steps(project, name) for name in names] == [[*range(steps)]] * 8
