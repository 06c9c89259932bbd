"""Folders, archives, bad sentences and other languages, as the commands meet them."""

import io
import json
import re
import zipfile

import pytest

from hetconv import read_trees
from hetconv.cli.main import COMMANDS, main
from hetconv.workspace.corpus.treebanks import file_content, list_files
from hetconv.workspace.store.project import SUFFIX, Project
from tests.formats.support import RAIN, rows

FLAT = "--target target.mrg --method flat"


@pytest.fixture
def said(folder, capsys):
    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr()

    return run


@pytest.fixture
def parts(folder, inputs):
    (folder / "parts").mkdir()
    for name in ("cycle.conllu", "windows.conllu"):
        (folder / "parts" / name).write_bytes((inputs / name).read_bytes())
    return folder / "parts"


@pytest.mark.parametrize("name", [*COMMANDS, "project import", "experiment curve"])
def test_every_command_that_reads_sentences_can_skip_bad_ones(name, capsys):
    with pytest.raises(SystemExit):
        main([*name.split(), "--help"])
    text = capsys.readouterr().out
    assert ("--skip-invalid" in text) == ("--encoding" in text and name != "check")


def test_convert_writes_the_skipped_sentences_beside_its_output(said, folder, parts):
    assert "form a cycle" in said(f"convert parts {FLAT} -o out.mrg", 1).err
    assert not list(folder.glob("out*"))
    assert "Skipped 1 bad sentence" in said(f"convert parts {FLAT} -o out.mrg --skip-invalid").err
    assert len(read_trees("out.mrg")) == 4
    assert re.match(r"# parts.cycle.conllu:4: .*cycle\n1\t", (folder / "out.mrg.skipped.txt").read_text())
    assert "an earlier run" in said(f"convert source.conllu {FLAT} -o out.mrg --skip-invalid").err
    assert "also an input" in said(f"convert out.mrg.skipped.txt {FLAT} -o out.mrg --skip-invalid", 1).err


def test_a_file_of_an_input_folder_is_not_written_over(said, parts):
    assert "in an input folder" in said(f"convert parts {FLAT} -o parts/windows.conllu", 1).err


def test_eval_leaves_a_skipped_sentence_out_of_both_files(said, folder):
    (folder / "gold").write_text(f"{RAIN}(S (N a))\n(S (N b)\n(S (N c))\n")
    (folder / "test").write_text(f"{RAIN}(())\n(S (N b))\n(S (N c))\n")
    (folder / "valid").write_text(f"{RAIN}(S (N c))\n")
    printed = said("eval gold test --json --skip-invalid")
    assert json.loads(printed.out) == json.loads(said("eval valid valid --json").out)
    assert "Skipped 2 bad sentences; see hetconv.skipped.txt" in printed.err


def test_a_project_takes_a_folder_as_one_archive(said, folder, parts):
    (parts / "notes.pdf").write_text("%PDF-")
    said(f"project create p{SUFFIX}")
    said(f"project import p{SUFFIX} --source parts", 1)
    printed = said(f"project import p{SUFFIX} --source parts --skip-invalid")
    assert "notes.pdf: passed over" in printed.err
    assert (folder / f"p{SUFFIX}.skipped.txt").exists()
    project = Project.open(f"p{SUFFIX}")
    (stored,) = list_files(project)
    assert (stored.name, stored.sentences) == ("parts.zip", 4)
    with zipfile.ZipFile(io.BytesIO(file_content(project, stored))) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == {
            path.name: path.read_bytes() for path in parts.glob("*.conllu")
        }


def test_another_language_gets_a_warning_and_the_work_goes_on(said, folder):
    warning = "seem to be in different languages"
    (folder / "zh.conllu").write_text(rows(("学生", 2), ("喜欢", 0), ("书", 2)), "utf-8")
    assert warning not in said(f"convert source.conllu {FLAT} -o out.mrg").err
    assert warning in said(f"convert zh.conllu {FLAT} -o out.mrg").err
    said(f"project create p{SUFFIX}")
    assert warning not in said(f"project import p{SUFFIX} --source zh.conllu").err
    assert warning in said(f"project import p{SUFFIX} --target target.mrg").err


def test_swapped_treebanks_are_named(said):
    assert "swapped?" in said("convert target.mrg --target source.conllu -o out.mrg", 1).err
