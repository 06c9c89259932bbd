import csv
import io
import os
from pathlib import Path

import pytest

from hetconv.errors import HetconvError
from hetconv.formats.files.output import atomic_output
from hetconv.formats.files.table import TableWriter

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def write(path, text="é\n", error=None):
    with atomic_output(path) as output:
        output.write(text)
        output.flush()
        if error:
            raise error


def test_text_and_bytes(tmp_path):
    write(tmp_path / "text")
    with atomic_output(tmp_path / "bytes", binary=True) as output:
        output.write(b"\0\r\n")
        assert not (tmp_path / "bytes").exists()
    written = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert written == {"text": "é\n".encode(), "bytes": b"\0\r\n"}


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_a_failure_leaves_things_as_they_were(tmp_path, capfd, error):
    write(tmp_path / "old", "old")
    for path in (tmp_path / "old", tmp_path / "new", "-"):
        with pytest.raises(error):
            write(path, error=error)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"old": b"old"}
    assert capfd.readouterr().out == ""


def test_standard_output(capfd):
    write("-")
    assert capfd.readouterr().out == "é\n"


@pytest.mark.parametrize(
    ("name", "cause"), [("none/out", "does not exist"), (".", "folder"), ("new/", "folder")]
)
def test_bad_paths_fail_before_the_work(tmp_path, name, cause):
    with pytest.raises(HetconvError, match=cause), atomic_output(f"{tmp_path}/{name}"):
        pytest.fail("the block ran")


@posix_only
def test_links_and_permissions_stay(tmp_path):
    plain, real, link = (tmp_path / name for name in ("plain", "real", "link"))
    plain.touch()
    link.symlink_to(real)
    write(link)
    assert link.is_symlink()
    assert real.stat().st_mode == plain.stat().st_mode
    real.chmod(0o640)
    write(link, "again")
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"again", 0o640)


@posix_only
def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(pipe := Path(tmp_path, "pipe"))
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(pipe, "through")
        assert reader.read() == b"through"
    assert pipe.is_fifo()


@pytest.mark.parametrize("delimiter", ["\t", ","])
def test_table_cells_stay_text(delimiter):
    output = io.StringIO()
    table = TableWriter(output, ["text", "number"], delimiter=delimiter)
    table.write_rows([["=1+1", -1], ["\t@x", 0.5], ['"a,\nb\u2028c', None]])
    assert list(csv.reader(output.getvalue().splitlines(), delimiter=delimiter)) == [
        ["text", "number"],
        ["'=1+1", "-1"],
        ["' @x", "0.5"],
        ['"a, b c', ""],
    ]
    with pytest.raises(ValueError, match="2 columns"):
        table.write_row(["short"])
