import io
import json
import subprocess
import sys

import psutil
import pytest

from hetconv.convert.settings import Selection, Settings
from hetconv.convert.training import train_converter
from hetconv.errors import HetconvError
from hetconv.formats.files.source import MemoryFile
from hetconv.progress import SILENT, Progress
from hetconv.workspace import jobs, runs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.overview import overview
from hetconv.workspace.review import bulk, queue, reviews
from hetconv.workspace.review.versions import project_version, version_of
from hetconv.workspace.store.project import Project, single
from tests.waiting import wait_for
from tests.workspace.support import edit, exported, upload

ENDLESS = jobs.Convert(settings=Settings(rounds=100_000))


def stored(project, query):
    with project.reading() as db:
        return single(db, query)


def worker_of(project, job):
    return psutil.Process(json.loads(stored(project, f"SELECT worker FROM jobs WHERE id = {job.id}"))[0])


def test_retraining_changes_only_unreviewed_trees_and_can_be_taken_back(project, sample):
    for number in range(1, 41):
        reviews.save(project, version_of(project, number, "Ada"), "Fixed", tree=sample.gold[number - 1])
    bulk.accept(project, bulk.preview(project, 0.01), "Ada")
    first_run, first_model = runs.current_run(project), runs.load_model(project)
    assert runs.load_model(project) is first_model
    job = jobs.submit(project, jobs.Retrain(), "Ada")
    reviews.flag(project, edit(project, 41), "Saved while the job runs")
    before = [project_version(project, number) for number in range(1, 126)]
    job = jobs.wait(project, job.id)

    changed = [old for old in before if project_version(project, old.number).tree != old.tree]
    assert {old.status for old in changed} == {"unreviewed"}
    assert "40 corrections" in job.message and f" {len(changed)} of " in job.message
    listed = queue.page(project, queue.QueueFilter(order=queue.Order.CORPUS, changed=True), limit=125)
    assert [row.number for row in listed] == [old.number for old in changed]
    assert runs.load_model(project).converter.trained_on[-1].sentences == 40

    runs.restore_run(project, first_run.id)
    assert [project_version(project, number) for number in range(1, 126)] == before
    assert [run.is_current for run in runs.list_runs(project)] == [False, True]
    saved = io.BytesIO()
    runs.load_model(project).converter.save(saved)
    assert saved.getvalue() == runs.model_bytes(project, first_run.id)


def test_a_job_gives_the_trees_of_the_convert_command(project, sample):
    converter = train_converter(sample.source, sample.target, Settings(finish=True))
    assert exported(project).splitlines() == [result.text for result in converter.convert(sample.source)]


def test_jobs_queue_and_can_be_cancelled_and_rerun(project, tmp_path):
    slow = jobs.submit(project, ENDLESS)
    task = jobs.Convert(settings=Settings(method="flat", finish=True), selection=Selection(n_best=7))
    quick = jobs.submit(project, task)
    assert (slow.state, quick.state, jobs.submit(project, task).id) == ("running", "queued", quick.id)
    jobs.cancel(project, quick.id)
    wait_for(lambda: jobs.get_job(project, slow.id).seconds_left)
    worker = worker_of(project, slow)

    project.back_up(tmp_path / "backup.hetconv")
    assert jobs.get_job(Project.open(tmp_path / "backup.hetconv"), slow.id).state == "interrupted"

    again = jobs.rerun(project, quick.id)
    jobs.cancel(project, slow.id)
    assert jobs.wait(project, again.id).task == task
    assert [job.state for job in jobs.list_jobs(project)] == ["done", "cancelled", "cancelled", "done"]
    assert not worker.is_running()
    assert runs.current_run(project).selection == task.selection
    assert [line for _, line in jobs.job_log(project, again.id) if line.endswith("...")] == [
        "Training...",
        "Converting...",
    ]


def test_a_killed_job_is_interrupted_and_leaves_no_half_result(project, sample):
    import_files(project, Role.SOURCE, [upload(sample.source * 60)])
    before = exported(project), runs.list_runs(project), overview(project)
    job = jobs.submit(project, jobs.Reconvert(cores=1))
    wait_for(lambda: stored(project, "SELECT count(*) FROM conversions WHERE run = 2"))
    worker_of(project, job).kill()
    assert jobs.wait(project, job.id).state == "interrupted"
    assert (exported(project), runs.list_runs(project), overview(project)) == before

    import_files(project, Role.SOURCE, [upload(sample.source)], replace=True)
    assert jobs.wait(project, jobs.rerun(project, job.id).id).state == "done"
    assert stored(project, "SELECT count(*) FROM conversions") == 2 * 125


def test_a_job_outlives_a_step_of_the_clock_but_not_the_reuse_of_its_process_id(project):
    def record(pid, started):
        """A mark as every release has written it."""
        with project.writing() as db:
            mark = json.dumps([pid, started, str(project.path)])
            db.execute("UPDATE jobs SET worker = ? WHERE state = 'running'", (mark,))

    job = jobs.submit(project, ENDLESS)
    worker = worker_of(project, job)
    wait_for(lambda: jobs.job_log(project, job.id))
    for step in (6, -3600):
        record(worker.pid, worker.create_time() + step)
        assert jobs.get_job(project, job.id).state == "running"
    jobs.cancel(project, job.id)
    wait_for(lambda: not worker.is_running())

    job = jobs.submit(project, ENDLESS)
    worker = worker_of(project, job)
    record(psutil.Process().pid, psutil.Process().create_time() - 3600)
    worker.kill()
    assert jobs.get_job(project, job.id).state == "interrupted"


def test_jobs_outlive_the_process_that_queued_them_and_a_failure_is_one_sentence(project):
    edit(project, 1)
    script = """
import os, sys
from hetconv import Settings
from hetconv.workspace import jobs
from hetconv.workspace.store.project import Project
for task in (jobs.Convert(settings=Settings(method="flat")), jobs.Retrain()):
    jobs.submit(Project.open(sys.argv[1]), task)
os._exit(0)
"""
    subprocess.run([sys.executable, "-c", script, project.path], check=True)
    # Not through the list of jobs, which would itself start the second one.
    wait_for(lambda: stored(project, "SELECT ended_at FROM jobs WHERE id = 3"))
    retrain, convert, _ = jobs.list_jobs(project)
    assert (convert.state, retrain.state) == ("done", "failed")
    assert "guided" in retrain.message and "\n" not in retrain.message


def test_a_result_for_a_replaced_source_is_not_applied(project, sample):
    def revise():
        import_files(project, Role.SOURCE, [upload(sample.source[:9])], replace=True)

    class Meddler(Progress):
        def start(self, stage, total=None):
            revise()

    with pytest.raises(HetconvError, match="source changed"):
        jobs.Reconvert().run(project, Meddler())
    finish = jobs.Reconvert().run(project, SILENT)
    revise()
    with pytest.raises(HetconvError, match="source changed"), project.writing() as db:
        finish(db)
    assert len(runs.list_runs(project)) == 1


def test_a_job_that_cannot_work_is_refused_at_once(project, empty):
    import_files(empty, Role.TARGET, [MemoryFile("target", b"(S (NN a))")])
    for where, task, message in (
        (empty, jobs.Convert(), "source"),
        (empty, jobs.Retrain(), "no model"),
        (project, jobs.Retrain(), "nothing to learn"),
    ):
        with pytest.raises(HetconvError, match=message):
            jobs.submit(where, task)
    assert jobs.list_jobs(empty) == []
