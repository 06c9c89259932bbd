"""A limit on the size of a process's files stands in for a full disk, as do /dev/full and a page limit."""

import errno
import os
from pathlib import Path

import pytest

from hetconv import write_trees
from hetconv.errors import HetconvError
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.jobs import board, worker
from hetconv.workspace.store import project as store
from hetconv.workspace.store.faults import DiskFull
from tests.faults.support import (
    assert_whole,
    command,
    contents,
    files_in,
    finish,
    linux_only,
    moments,
    posix_only,
    python,
)
from tests.faults.test_kills import ANNOTATOR, saved_steps, start_together
from tests.workspace.support import edit, exported, upload

#: Room for SQLite's index of its log, and for a few saves.
LITTLE = 64_000


@posix_only
def test_saves_stop_with_a_message_and_go_on_when_there_is_room(project):
    for number, moment in enumerate(moments(2)):
        room = int(LITTLE * (1 + 3 * moment))
        with python("-c", ANNOTATOR, project.path, f"Ada {number}", 10**9, room=room) as annotator:
            start_together([annotator])
            acknowledged, messages = annotator.communicate(timeout=300)
        assert "disk is full" in messages.splitlines()[-1] and "not saved" in messages
        assert_whole(project)
        assert saved_steps(project, f"Ada {number}") == [*map(int, acknowledged.split())] != []
    assert edit(project, 1).status == "edited"


def test_sqlites_own_word_for_a_full_disk(project, sample, monkeypatch):
    before = contents(project)
    with monkeypatch.context() as patch:
        patch.setattr(store, "_SETTINGS", (*store._SETTINGS, "max_page_count = 1"))
        with pytest.raises(DiskFull, match="the disk is full, so this change was not saved"):
            import_files(project, Role.SOURCE, [upload(sample.source * 2)])
        assert contents(project) == before
    assert import_files(project, Role.SOURCE, [upload(sample.source * 2)]).sentences == 250


@posix_only
def test_an_import_changes_nothing(project, sample):
    before = contents(project)
    arguments = ("project", "import", project.path, "--source", sample.folder / "source.conllu", "--replace")
    status, _, messages = command(*arguments, room=33_000)
    assert status == 1 and "disk is full" in messages
    assert_whole(project)
    assert contents(project) == before


@posix_only
def test_a_job_fails_with_the_cause_and_can_be_run_again(project):
    before = contents(project)
    status, _, messages = command("project", "convert", project.path, "--method=flat", room=LITTLE)
    assert status == 1 and "disk is full" in messages
    assert_whole(project)
    assert contents(project) == before
    job = jobs.list_jobs(project)[0]
    assert job.state in ("failed", "interrupted") and "disk" in job.message
    assert jobs.wait(project, jobs.rerun(project, job.id).id).state == "done"


def test_a_job_that_fills_another_disk_says_so(project, monkeypatch):
    def fill(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(jobs.Reconvert, "run", fill)
    with project.writing() as db:
        job = store.insert(
            db, "jobs", kind="reconvert", settings="{}", author="", state="running", queued_at=0
        )
    worker.run_job(project, job)
    assert jobs.get_job(project, job).message == board.NO_ROOM


@posix_only
@pytest.mark.parametrize("after_a_crash", [False, True])
def test_with_no_room_at_all_the_work_can_still_be_read(project, after_a_crash):
    crash = "import os, sys; from pathlib import Path; from tests.workspace.support import edit\n"
    crash += "from hetconv.workspace.store.project import Project; project = Project(Path(sys.argv[1]))\n"
    crash += "with project.reading(): edit(project, 1, label='SAVED'), os._exit(0)"
    if after_a_crash:
        with python("-c", crash, project.path, cwd=Path(__file__).parents[2]) as process:
            assert finish(process)[0] == 0
    status, trees, messages = command("project", "export", project.path, "-o", "-", room=0)
    assert (status, trees) == (0, exported(project)), messages
    assert ("(SAVED" in trees) == after_a_crash


@posix_only
def test_a_backup_or_a_new_project_leaves_nothing(project, tmp_path):
    before, new = files_in(tmp_path), tmp_path / "new.hetconv"
    for arguments in (("backup", project.path, new), ("create", new)):
        status, _, messages = command("project", *arguments, room=LITTLE)
        assert status == 1 and messages.startswith(f"{new}: ") and "disk is full" in messages
        assert files_in(tmp_path) == before
    project.back_up(new)
    assert contents(store.Project.open(new)) == contents(project)


@posix_only
def test_an_output_that_does_not_fit_is_named_and_the_earlier_one_stays(project, tmp_path):
    trees = tmp_path / "trees.mrg"
    trees.write_bytes(b"earlier")
    before = files_in(tmp_path)
    outputs = ("-o", trees, "--pretty", "--table", tmp_path / "small.tsv")
    status, _, messages = command("project", "export", project.path, *outputs, room=33_000)
    assert status == 1 and messages.startswith(f"{trees}: cannot write the file")
    assert files_in(tmp_path) == before


@linux_only
def test_a_full_device_is_an_error_also_as_standard_output(project):
    with pytest.raises(HetconvError, match="/dev/full: cannot write the file: No space left"):
        write_trees([edit(project, 1).tree], "/dev/full")
    with Path("/dev/full").open("wb") as full:
        for arguments in (("status", project.path), ("export", project.path, "-o", "-")):
            buffered = os.environ | {"PYTHONUNBUFFERED": ""}
            status, _, messages = command("project", *arguments, stdout=full, env=buffered)
            assert (status, messages) == (1, "hetconv: No space left on device\n")
