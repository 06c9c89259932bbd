"""The sentences around the one under review."""

import pytest

from hetconv.formats.files.source import MemoryFile
from hetconv.ui.review.editor import Editor
from hetconv.ui.review.tab import Tab
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.exchange.originals import document_names, within_document
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.store.project import Project
from tests.formats.support import zipped
from tests.ui.test_review import open_tab, request, send


@pytest.fixture
def project(converted_sample, tmp_path):
    converted_sample.back_up(tmp_path / "P.hetconv")
    return Project.open(tmp_path / "P.hetconv")


def sentences(*words):
    return "".join(f"1\t{word}\t_\tX\tX\t_\t0\troot\t_\t_\n\n" for word in words)


def test_a_document_ends_with_its_file_its_member_of_an_archive_and_at_newdoc(tmp_path):
    project = Project.create(tmp_path / "P.hetconv")
    plain = sentences("a", "b") + "# newdoc\n" + sentences("c", "d", "e")
    archive = zipped({"x.conllu": sentences("f", "g"), "y.conllu": sentences("h")})
    import_files(project, Role.SOURCE, [MemoryFile("a.conllu", plain.encode()), MemoryFile("b.zip", archive)])
    names = document_names(project)
    assert len(set(names)) == 4
    for number, name in enumerate(names, 1):
        same = [at for at, other in enumerate(names, 1) if other == name]
        assert list(within_document(project, number, range(-5, 20))) == same
    assert within_document(project, 3, range(2, 5)) == range(3, 5)

    project.back_up(tmp_path / "Older.hetconv")
    older = Project.open(tmp_path / "Older.hetconv")
    with older.writing() as db:
        db.execute("UPDATE file_contents SET members = NULL")
    assert document_names(older) == names
    # What was found is kept, so that no later server reads the archive again.
    query = "SELECT members FROM file_contents JOIN files ON id = file WHERE name = 'b.zip'"
    with older.reading() as db, project.reading() as newer:
        assert db.execute(query).fetchall() == newer.execute(query).fetchall()


def test_the_context_grows_and_shows_only_ones_own_trees(project):
    def panel(command, **fields):
        return ada.answer(request(ada, command, **fields) | {"panel": "context"})["panel"]

    def numbers(content):
        return [entry["number"] for entry in content["entries"]]

    bo = Tab()
    bo.start(Editor(project, "Bo", QueueFilter()), "6")
    send(bo, "wrap", run=[1, 1], label="THEIRS")
    send(bo, "accept")
    ada = open_tab(project, "6")
    send(ada, "go_to", text="7")
    shown = panel("look")
    assert (numbers(shown), shown["chosen"], shown["starts"]) == ([*range(2, 12)], 6, False)
    assert "<svg" in shown["drawing"]
    assert "THEIRS" not in str(shown)

    send(ada, "go_to", text="2")
    send(ada, "wrap", run=[1, 1], label="MINE")
    send(ada, "go_to", text="7")
    shown = panel("show_neighbour", number=2)
    assert (numbers(shown), shown["starts"]) == ([*range(1, 12)], True)
    assert "MINE" in shown["drawing"]
    assert send(ada, "go_to", text="1")["context"] == {"before": "", "after": shown["entries"][1]["text"]}
