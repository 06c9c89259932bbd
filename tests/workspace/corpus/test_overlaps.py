from dataclasses import replace

import pytest

from hetconv.errors import HetconvError
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.files.source import MemoryFile
from hetconv.workspace.corpus.overlaps import find_overlap, letters
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import (
    LooksRevised,
    Role,
    file_content,
    import_files,
    list_files,
    phrase_trees,
)
from hetconv.workspace.review.versions import version_of
from tests.faults.support import assert_whole, command
from tests.workspace.support import edit, upload, wrapped


def relabelled(sentences, name):
    """The same words with other relations."""
    revised = (replace(sentence, relations=("dep",) * len(sentence)) for sentence in sentences)
    return MemoryFile(name, "".join(map(format_sentence, revised)).encode())


def bracketed(trees, name):
    return MemoryFile(name, "\n".join(map(format_tree, trees)).encode())


def test_the_command_stops_at_a_revised_source_and_offers_the_ways(project, sample, tmp_path):
    revised = tmp_path / "v2.conllu"
    revised.write_bytes(relabelled(sample.source[:5], "").content + upload(sample.source[5:]).content)
    importing = ("project", "import", project.path, "--source", revised)
    status, _, messages = command(*importing)
    assert status == 1 and "125 of the 125 sentences" in messages and "revision of source.conllu" in messages
    assert len(StoredSource(project)) == 125
    assert "120 unchanged" in command(*importing, "--update")[1]
    revised.write_bytes(upload(sample.source).content)
    assert command(*importing, "--add")[0] == 0
    assert len(StoredSource(project)) == 250


def test_an_update_leaves_the_other_files_with_their_places_and_reviews(project, sample):
    parts = [upload(sample.source[start : start + 40], f"{start}.conllu") for start in (0, 40, 80)]
    import_files(project, Role.SOURCE, parts, replace=True)
    trees = [edit(project, number).tree for number in (1, 60, 120)]
    new = [upload(sample.source[120:], "more.conllu"), upload(sample.source[42:80], "middle.conllu")]
    report = import_files(project, Role.SOURCE, new, revisions="update")
    assert (report.changes.gone, report.changes.reviews_kept) == (2, 3)
    files = list_files(project, Role.SOURCE)
    assert [file.name for file in files] == ["0.conllu", "middle.conllu", "80.conllu", "more.conllu"]
    assert file_content(project, files[2]) == parts[2].content
    assert list(StoredSource(project)) == [*sample.source[:40], *sample.source[42:]]
    assert [version_of(project, number, "Ada").tree for number in (1, 58, 118)] == trees
    assert_whole(project)


@pytest.mark.parametrize("role", [Role.TARGET, Role.GOLD])
def test_revised_phrase_trees_are_recognised_too(empty, sample, role):
    first, second = sample.gold[:30], sample.gold[30:60]
    with pytest.raises(HetconvError, match="nothing to update"):
        import_files(empty, role, [bracketed(first, "a.mrg")], revisions="update")
    for trees, name in ((first, "a.mrg"), (second, "b.mrg")):
        import_files(empty, role, [bracketed(trees, name)], revisions="refuse")
    revised = tuple(wrapped(tree, "X") for tree in first)
    with pytest.raises(LooksRevised, match=r"revision of a\.mrg\.$"):
        import_files(empty, role, [bracketed(revised, "new.mrg")], revisions="refuse")
    import_files(empty, role, [bracketed(revised, "new.mrg")], revisions="update")
    assert phrase_trees(empty, role) == (*revised, *second)
    assert_whole(empty)


def test_what_counts_as_a_revision():
    one, two, three, four = (letter * 50 for letter in "abcd")
    assert letters(["ca", "n't", "New York"]) == letters(["can't", "New", "York"])
    assert find_overlap({1: ["Yes.", "No.", one]}, [["Yes.", "No.", two]]) is None
    excerpt = find_overlap({1: [one, two, three], 2: [four]}, [[two]])
    assert (excerpt.revised, excerpt.is_whole, excerpt.missing) == ((1,), False, 2)
    joined = find_overlap({1: [one], 2: [two], 3: [three]}, [[one, three]])
    assert (joined.revised, joined.is_whole, joined.places) == ((1, 3), True, (1,))
    split = find_overlap({1: [one, two, three, four]}, [[one], [two], [three]])
    assert (split.is_whole, split.places) == (True, (1, 1, 1))
