from pathlib import Path

import pytest

from hetconv import read_trees, write_trees
from hetconv.errors import FormatError
from hetconv.formats import registry
from hetconv.formats.entry import Entry
from hetconv.formats.format import PHRASES, Format, Writer
from hetconv.trees.phrase import Tree
from tests.formats.support import RAIN, file, summary


def row(one):
    written = ", ".join(f"`{name}`" for name in (one.name, *one.extensions)) if one.writer else "read only"
    return f"| {one.title} | {one.kind} | {written} | {', '.join(one.holds)} | {one.notes} |"


def test_the_manuals_table_is_the_registry():
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    assert "\n".join(map(row, registry.FORMATS)) in manual


class ChunkWriter(Writer):
    def format(self, tree, tree_id):
        return f"chunk: {' '.join(tree.words())}\n"


def read_chunks(text):
    for number, line in enumerate("".join(text.chunks).splitlines(), 1):
        yield Entry(Tree("X", tuple(Tree("W", (), word) for word in line.split()[1:])), number)


def test_a_format_is_one_definition_and_one_line(tmp_path, monkeypatch):
    toy = Format(
        name="chunks",
        title="Chunks",
        kind=PHRASES,
        recognise=lambda lines: sum(line.startswith("chunk:") for line in lines),
        read=read_chunks,
        writer=ChunkWriter,
        extensions=(".chunks",),
    )
    monkeypatch.setattr(registry, "FORMATS", [*registry.FORMATS, toy])
    write_trees(read_trees(file(RAIN)), path := tmp_path / "out.chunks")
    assert path.read_text() == "chunk: Rain fell\n"
    assert [tree.words() for tree in read_trees(path)] == [("Rain", "fell")]
    assert summary(path.read_text()).format is toy
    with pytest.raises(FormatError, match="or Chunks"):
        read_trees(file("Dear all,\n"))
