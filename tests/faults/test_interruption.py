"""Ctrl-C. No command here would end by itself for a long time, so one that ignored it would time out."""

import os
import signal
import time

import pytest

import hetconv
from hetconv.workspace import jobs
from tests.faults.support import contents, files_in, finish, let_work, moments, posix_only, python
from tests.waiting import wait_for
from tests.workspace.support import upload

pytestmark = posix_only

#: Each with the processor seconds over which its moments are spread: its imports, and then real work.
COMMANDS = {
    "convert": ("convert source.conllu --target target.mrg --rounds 99999 --save-model new --report tsv", 2),
    "train": ("train target.mrg --steps 9999999", 2),
    "parse": ("parse long.txt --model parser", 2),
    # Nobody reads the pipe, so the export cannot end.
    "export": ("project export PROJECT --table tsv --corrected-source pipe", 0.05),
}

#: Hashing, like a kernel, lets other threads run and does not return to Python for a signal.
STUCK = """
import hashlib, sys
from hetconv.cli import main
from hetconv.cli.commands import check
from hetconv.formats.files.output import atomic_output

def run(arguments):
    with atomic_output("out") as output:
        print("half", file=output, flush=True)
        hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

check.run = run
sys.exit(main.run_program())
"""


def interrupt(process, number=signal.SIGINT):
    assert process.poll() is None, process.stderr.read()
    process.send_signal(number)
    process.wait(60)
    status, output, messages = finish(process)
    assert (status, output) == (130, "") and messages.endswith("Interrupted.\n"), messages


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_ends_and_leaves_the_files_as_they_were(name, project, sample, tmp_path):
    (folder := tmp_path / "work").mkdir()
    (folder / "out").write_bytes(b"earlier")
    (folder / "source.conllu").write_bytes(upload(sample.source).content)
    hetconv.write_trees(sample.target, folder / "target.mrg")
    os.mkfifo(folder / "pipe")
    if name == "parse":
        text = "".join(" ".join(sentence.words) + "\n" for sentence in sample.source)
        (folder / "long.txt").write_text(text * 1000, encoding="utf-8")
        hetconv.train_parser([sample.target[:8]], hetconv.ParserSettings(steps=2)).save(folder / "parser")
    line, seconds = COMMANDS[name]
    arguments = [project.path if word == "PROJECT" else word for word in line.split()]
    before = files_in(folder)
    for moment in moments(2):
        environment = os.environ | {"TMPDIR": str(folder)}
        with python("-m", "hetconv", *arguments, "-o", "out", cwd=folder, env=environment) as process:
            wait_for(lambda: any(folder.glob(".out.*")) or process.poll() is not None)
            if name == "export":
                time.sleep(moment * seconds)
            else:
                let_work(process, moment * seconds)
            interrupt(process)
        assert files_in(folder) == before


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_long_kernel_is_not_waited_for(name, tmp_path):
    with python("-c", STUCK, "check", "anything", cwd=tmp_path) as process:
        wait_for(lambda: any(files_in(tmp_path).values()) or process.poll() is not None)
        let_work(process, 0.05)
        interrupt(process, getattr(signal, name))
    assert files_in(tmp_path) == {}


def test_the_job_of_a_command_is_cancelled(project):
    before = contents(project)
    with python("-m", "hetconv", "project", "convert", project.path, "--rounds=99999") as process:
        wait_for(lambda: jobs.active_job(project))
        interrupt(process)
    assert jobs.list_jobs(project)[0].state == "cancelled"
    assert contents(project) == before
