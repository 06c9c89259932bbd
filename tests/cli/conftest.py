import shutil

import pytest

from hetconv import write_trees
from hetconv.cli.main import main


@pytest.fixture
def folder(sample, tmp_path, monkeypatch):
    """The working folder, with the sample's source and a part of its target."""
    shutil.copy(sample.folder / "source.conllu", tmp_path)
    write_trees(sample.target[:40], tmp_path / "target.mrg")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(folder, capsys):
    """Runs a command in this process, which has its kernels loaded, and gives what it said."""

    def run(line, *more, status=0):
        before = {path: path.read_bytes() for path in folder.iterdir()}
        assert main([*line.split(), *map(str, more)]) == status
        printed = capsys.readouterr()
        assert printed.out == ""
        if status:
            assert {path: path.read_bytes() for path in folder.iterdir()} == before
        return printed.err

    return run
