"""Splitting and joining words and mending lemmas, from the editor's commands to the exported files."""

import io

import pytest

from hetconv.convert.finish.marks import WORDS as DOUBT_OF_WORDS, Mark
from hetconv.formats.files.source import MemoryFile
from hetconv.trees.phrase import Bracket
from hetconv.workspace.corpus import outside
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.exchange import exports
from hetconv.workspace.review.standing import standing_of
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.store.packing import pack_marks
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.agreement import agreement
from tests.ui.test_review import open_tab, request, send
from tests.workspace.support import accept, exported

WORDS = "The old_ferry carries bread and letters a cross the bay every morn ing ."


@pytest.fixture
def project(converted_sample, tmp_path):
    converted_sample.back_up(tmp_path / "P.hetconv")
    return Project.open(tmp_path / "P.hetconv")


@pytest.fixture
def tab(project):
    """The first sentence, with a fixed arc and a required phrase from before its words were changed."""
    tab = open_tab(project, "1")
    send(tab, "fix_source", word=7, relation="mark")
    send(tab, "require", bracket=[8, 10, "NP"])
    send(tab, "split_word", word=11, text="morn ing")
    send(tab, "split_word", word=7, text="a cross")
    send(tab, "join_words", start=1, end=2)
    return tab


def plain(version):
    """Without whichever mark the sample's target has for a split."""
    return " ".join(version.tree.words()).replace("$", "")


def corrected_source(project):
    output = io.StringIO()
    exports.export_corrected_source(project, output)
    return output.getvalue()


def test_arcs_fixes_and_the_parser_follow_the_words_and_undo_brings_them_back(tab):
    version = tab.editor.version
    assert plain(version) == WORDS and version.source.words == version.tree.words()
    assert version.source.heads == (2, 3, 0, 3, 6, 4, 8, 10, 10, 3, 12, 3, 12, 3)
    assert version.corrected_words == [7] and version.constraints.required == (Bracket(8, 10, "NP"),)
    assert [leaf.attributes.source_words for leaf in version.tree.leaves()[:3]] == [(), (1, 2), ()]
    for panel in ("alternatives", "examples", "fixes", "text", "history", "exported"):
        assert "problem" not in tab.answer(request(tab, "look") | {"panel": panel})["panel"]
    send(tab, "fix_source", word=6, relation="fixed")
    assert plain(tab.editor.version) == WORDS and tab.editor.version.corrected_words == [6, 7]
    for _ in range(4):
        send(tab, "undo")
    assert tab.editor.tree.words() == version.imported.words and tab.editor.version.corrected_words == [7]


def test_a_change_can_be_taken_back_by_its_opposite(tab):
    send(tab, "split_word", word=1, text="old ferry")
    send(tab, "join_words", start=7, end=9)
    send(tab, "join_words", start=12, end=13)
    assert tab.editor.tree.words() == tab.editor.version.imported.words


@pytest.mark.parametrize(
    ("command", "fields", "reason"),
    [
        ("split_word", {"word": 3, "text": "bread"}, "Put a space"),
        ("split_word", {"word": 3, "text": "car rots"}, "letters must stay"),
        ("split_word", {"word": 30, "text": "a b"}, "no such word"),
        ("join_words", {"start": 12, "end": 13}, "No word follows"),
        ("set_lemma", {"word": 0, "lemma": "a\tb"}, "cannot hold"),
    ],
)
def test_refusals(project, command, fields, reason):
    tab = open_tab(project, "1")
    assert reason in send(tab, command, **fields)["reply"]["message"] and not tab.editor.version.revision


def test_the_exported_source_has_the_trees_words_and_can_be_imported_again(tab, project):
    text = corrected_source(project)
    rows = [line.split("\t") for line in text.split("\n\n")[0].split("\n")]
    assert rows[2] == ["# text = The old ferry carries bread and letters across the bay every morning."]
    assert [(row[0], row[1], row[9]) for row in rows if "-" in row[0] and row[1:]] == [
        ("7-8", "across", "_"),
        ("12-13", "morning", "SpaceAfter=No"),
    ]
    assert exports.corrected_source(project)[0].relations[7] == "mark"
    report = import_files(project, Role.SOURCE, [MemoryFile("again.conllu", text.encode())], replace=True)
    assert (report.changes.new, report.changes.reviews_kept) == (0, 1)
    assert version_of(project, 1, "Ada") == tab.editor.version and corrected_source(project) == text


def test_another_editor_can_change_words_and_lemmas(tab, project):
    send(tab, "set_lemma", word=2, lemma="carry")
    first = exported(project, path="out.psd").split("\n\n")[0]
    assert "carries-carry" in first
    first = first.replace("old_ferry)", "old) (NN ferry)").replace("carries-carry", "carries-bear")
    for word in ("The", "old", "ferry", "bread", "and", "letters", "the", "bay", "every", "."):
        first = first.replace(f" {word})", f" {word}-{word})")
    for text in (first, first.replace("bear", "ferry")):
        assert outside.import_version(project, [MemoryFile("back.psd", text.encode())], "Bo").imported == 1
    theirs = version_of(project, 1, "Bo")
    assert plain(theirs) == WORDS.replace("_", " ") and theirs.tree.leaves()[3].attributes.lemma == "ferry"
    assert theirs.source.relations[theirs.corrected_words[0]] == "mark"
    accept(project, 1)
    assert len(agreement(project, "Ada", "Bo").disagreements) == 1
    (other,) = tab.answer(request(tab, "look") | {"panel": "history"})["panel"]["versions"]
    assert not other["current"] and other["changes"]
    tab = open_tab(project, "1")
    send(tab, "take_version", annotator="Bo")
    assert standing_of(project, 1).basis == "agreed"


def test_a_doubtful_word_is_marked_until_it_is_kept_or_cut_anew(project):
    with project.writing() as db:
        marks = pack_marks(Mark(DOUBT_OF_WORDS, word, word + 1, "", 0.6) for word in (1, 7, 11))
        db.execute("UPDATE conversions SET marks = ? WHERE sentence = 1", (marks,))
    tab = open_tab(project, "1")

    def marked(answer):
        return answer["view"]["drawings"]["stacked"].count("split or joined rightly is 60%")

    assert marked(send(tab, "look")) == 3
    assert marked(send(tab, "join_words", start=1, end=3)) == 2
    node = next(at for at, node in enumerate(tab.editor.tree.nodes()) if node.word == "across")
    assert "| splits it" in send(tab, "drop", node=node)["reply"]["message"]
    assert marked(send(tab, "keep", node=node)) == 1
    assert marked(send(tab, "split_word", word=10, text="morn ing")) == 0
    assert marked(send(tab, "undo")) == 1
