from hetconv.evaluate.diff.matching import align
from hetconv.formats.files.source import MemoryFile
from hetconv.workspace.runs import first_look as looking
from hetconv.workspace.runs.version_sets import PHRASE, list_version_sets, store_version
from tests.workspace.support import edit, exported


def test_large_versions_give_an_even_sample_of_what_they_have_in_common(project, monkeypatch):
    for number in range(10, 101, 10):
        edit(project, number)
    file = store_version(project, MemoryFile("all.mrg", exported(project).encode()), None, PHRASE, 0)
    sets = {one.key: one for one in list_version_sets(project)}

    def look(*keys):
        return looking.first_look([sets[key] for key in keys])

    assert look("run:1", "reviewed") is None
    monkeypatch.setattr(looking, "_MOST_AT_ONCE", 100)
    monkeypatch.setattr(looking, "_SAMPLE", 5)
    treebanks, common = look("run:1", "reviewed", file)
    rows, left_out = align(treebanks)
    assert (common, left_out) == (10, [])
    assert [row[0].number for row in rows] == [10, 30, 50, 70, 90]
    assert all(run.tree != reviewed.tree for run, reviewed, _ in rows)
    assert look(file, "run:1").common == 125
    assert look("run:1", "target") is None
