import csv
import io
import zipfile
from dataclasses import replace

import pytest

from hetconv.cli.main import main
from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.read import read_dependencies, read_trees
from hetconv.formats.scan import scan
from hetconv.trees.phrase import build_tree
from hetconv.workspace.corpus import outside
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.exchange import exports
from hetconv.workspace.review import queue, reviews
from hetconv.workspace.review.status import Status
from hetconv.workspace.review.versions import project_version, version_of
from tests.formats.support import zipped
from tests.workspace.support import accept, edit, exported


def source_bytes(project):
    output = io.BytesIO()
    exports.export_source(project, output)
    return output.getvalue()


@pytest.mark.parametrize("pretty", [True, False])
@pytest.mark.parametrize("ids", [True, False])
def test_exports_read_back(project, sample, pretty, ids):
    edit(project, 3)
    entries = list(scan(MemoryFile("out", exported(project, pretty=pretty, ids=ids).encode())).items)
    assert [entry.content for entry in entries] == [project_version(project, n).tree for n in range(1, 126)]
    assert [entry.id for entry in entries] == [sentence.sent_id * ids for sentence in sample.source]


def test_the_table_has_a_row_for_each_chosen_tree(project):
    flagged = reviews.flag(project, version_of(project, 9, "=Bo"), "=1+1\nsee above")
    accepted = accept(project, 4)
    edit(project, 5)
    trees, table = io.StringIO(), io.StringIO()
    exports.export_trees(
        project, trees, exports.ExportOptions(statuses=(Status.FLAGGED, Status.ACCEPTED)), table
    )
    assert read_trees(MemoryFile("out", trees.getvalue().encode())) == [accepted.tree, flagged.tree]
    rows = csv.DictReader(io.StringIO(table.getvalue()), delimiter="\t")
    assert [(row["number"], row["status"], row["annotator"], row["note"]) for row in rows] == [
        ("4", "accepted", "Ada", ""),
        ("9", "flagged", "'=Bo", "'=1+1 see above"),
    ]
    assert "(X " in exported(project, annotator="Ada") and "(X " not in exported(project, annotator="=Bo")


def test_pruning_drops_what_agrees_least_but_never_a_persons_tree(project):
    worst, second, *_ = sorted(
        queue.page(project, queue.QueueFilter(), limit=125), key=lambda row: row.agreement
    )
    accept(project, worst.number)
    text = exported(project, keep_percent=50, ids=True)
    assert text.count("(ID ") == 1 + 62
    assert f"(ID {worst.sent_id})" in text and f"(ID {second.sent_id})" not in text


@pytest.mark.parametrize("name", ["keep-everything.conllu", "odd-words.conllu", "utf16.conllu", "malt.dp"])
def test_the_source_comes_back_byte_for_byte(empty, inputs, name):
    import_files(empty, Role.SOURCE, [inputs / name])
    assert (exports.source_file_name(empty), source_bytes(empty)) == (name, (inputs / name).read_bytes())
    import_files(empty, Role.SOURCE, [MemoryFile(name, (inputs / "windows.conllu").read_bytes())])
    with zipfile.ZipFile(io.BytesIO(source_bytes(empty))) as archive:
        contents = [archive.read(member) for member in archive.namelist()]
    assert contents == [(inputs / file).read_bytes() for file in (name, "windows.conllu")]


def flat_tree(sentence):
    return build_tree(sentence.words, sentence.tags, [(0, len(sentence), "S")])


def test_a_source_correction_changes_only_its_cell(empty, inputs):
    path = inputs / "keep-everything.conllu"
    import_files(empty, Role.SOURCE, [path])
    version = version_of(empty, 1, "Ada")
    source = replace(version.source, relations=("fixed!", *version.source.relations[1:]))
    saved = reviews.save(empty, version, "Fixed", tree=flat_tree(source), source=source)
    output = io.StringIO()
    assert exports.export_corrected_source(empty, output) == 1
    assert output.getvalue().replace("fixed!", saved.imported.relations[0]) == path.read_text("utf-8")
    assert "fixed!" in output.getvalue() and source_bytes(empty) == path.read_bytes()


@pytest.mark.parametrize("word", ["0", "0-1", "*", "*T*-1"])
def test_a_word_that_looks_like_an_empty_element_is_read_back(empty, word):
    import_files(empty, Role.SOURCE, [MemoryFile("a.dp", f"Say\tVB\t0\n{word}\tCD\t1\n".encode())])
    version = version_of(empty, 1, "Ada")
    reviews.save(empty, version, "Typed", tree=flat_tree(version.source))
    (tree,) = read_trees(MemoryFile("out.psd", exported(empty, ids=True).encode()))
    assert tree.words() == ("Say", word)


def test_odd_words_survive_the_store_and_another_editor(empty, inputs):
    import_files(empty, Role.SOURCE, [inputs / "odd-words.conllu"])
    (sentence,) = read_dependencies(inputs / "odd-words.conllu")
    assert exports.export_trees(empty, io.StringIO()).without_tree == 1
    reviews.save(empty, version_of(empty, 1, "Ada"), "Typed", tree=flat_tree(sentence))
    assert version_of(empty, 1, "Ada").tree == flat_tree(sentence)
    text = exported(empty, ids=True).replace("(S ", "(FRAG ")
    assert outside.import_version(empty, [MemoryFile("odd.psd", text.encode())], "Bo").imported == 1
    assert version_of(empty, 1, "Bo").tree.words() == sentence.words


def test_a_project_exports_in_its_targets_format_and_by_its_sources_documents(
    project, sample, tmp_path, capsys
):
    sentences = [format_sentence(replace(one, raw="")) for one in sample.source[:4]]
    source = {
        "x/a.conllu": sentences[0] + "# newdoc id = ../B\n" + sentences[1],
        "x/b.conllu": "".join(sentences[2:]),
    }
    import_files(project, Role.SOURCE, [MemoryFile("source.zip", zipped(source))], replace=True)
    target = "(S\n  (n días día)\n  (v pasan pasar))\n".encode("latin-1")
    import_files(project, Role.TARGET, [MemoryFile("ours.tbf", target)], replace=True, encoding="latin-1")
    base = version_of(project, 1, "Ada")
    tree = base.tree.with_leaves(leaf.with_attributes(lemma="é") for leaf in base.tree.leaves())
    reviews.save(project, base, "Lemmas", tree=tree)

    def export(name, *options):
        assert main(["project", "export", str(project.path), "-o", str(tmp_path / name), *options]) == 0
        return (tmp_path / name).read_bytes()

    own = export("out.tbf", "--output-encoding", "latin-1")
    assert b" \xe9)" in own and b"\n  (" in own and "lose" not in capsys.readouterr().err
    assert export("out.mrg").count(b"\n") == 4
    assert f"lose their lemmas ({len(tree.words())})" in capsys.readouterr().err
    assert exports.export_trees(project, None).losses.endswith(f"lemmas ({len(tree.words())}).")
    with zipfile.ZipFile(io.BytesIO(export("out.zip", "--documents", "--format", "tiger"))) as archive:
        sizes = {name: len(read_trees(MemoryFile(name, archive.read(name)))) for name in archive.namelist()}
    assert sizes == {"a.xml": 1, "_B.xml": 1, "b.xml": 2}
