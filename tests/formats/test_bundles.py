import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import pytest

from hetconv import FormatError, read_dependencies, read_sentences, read_trees
from hetconv.formats import limits
from hetconv.formats.scan import held_in_memory, summarise
from tests.formats.support import RAIN, file, problems, rows, summary, zipped


def tree(word):
    return f"(NP (NN {word}))\n"


@pytest.fixture(params=["folder", "zip"])
def bundle(request, tmp_path):
    def make(members):
        path = tmp_path / "corpus"
        if request.param == "zip":
            path.write_bytes(zipped(members))
        for name, content in members.items() if request.param == "folder" else ():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(file(content).content)
        return path

    return make


def test_files_come_in_the_order_of_their_names_each_in_its_own_encoding(bundle, caplog):
    path = bundle(
        {
            "b/1.mrg.gz": gzip.compress(tree("three").encode()),
            "a/2.mrg": tree("twó").encode("cp1252"),
            "a/1.mrg": tree("óne").encode("utf-16"),
            "c": tree("four"),
            "README.md": tree("no"),
            ".git/x.mrg": tree("no"),
            "__MACOSX/a/._1.mrg": b"\0\5\x16\7",
            "a/1.mrg~": tree("no"),
            "out.skipped.txt": "(NP",
        }
    )
    assert [one.words()[0] for one in read_trees(path, encoding="cp1252")] == ["óne", "twó", "three", "four"]
    assert not caplog.text
    assert read_trees(held_in_memory(path, "cp1252")[0], encoding="cp1252") == read_trees(
        path, encoding="cp1252"
    )


def test_what_a_release_has_beside_its_trees_is_passed_over_with_a_warning(bundle):
    raw = "It rained all day.\nIt did.\n"
    members = {
        "a.conllu": rows(("a", 0)),
        "b.conllu": "",
        "a.txt": raw,
        "b.txt": raw,
        "stats.xml": "<a>\n</a>",
    }
    found = summarise(path := bundle(members))
    assert (found.sentences, found.problems) == (1, ())
    assert [(one.file.removeprefix(str(path))[1:], one.message.split(":")[0]) for one in found.warnings] == [
        ("a.txt", "passed over, with 1 more of its kind"),
        ("b.conllu", "passed over"),
        ("stats.xml", "passed over"),
    ]
    assert read_sentences(path) == read_dependencies(path)


def test_a_bad_file_of_the_treebank_is_a_problem_under_its_own_name(bundle):
    members = {"1.mrg": RAIN, "2.mrg": RAIN + "(NP", "3.mrg": tree("é").encode("cp1252"), "4.mrg": "%PDF-"}
    found = summarise(bundle(members))
    assert found.sentences == 2
    assert [(one.file[-5:], one.line) for one in found.problems] == [("2.mrg", 2), ("3.mrg", 1), ("4.mrg", 0)]


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"a.mrg": RAIN, "b.conllu": rows(("a", 0))}, "both phrase trees .*a.mrg.* and dependency trees"),
        ({"a.doc": "{\\rtf1}"}, "no treebank file in it\n.*a.doc: .*word processor"),
        ({"inner.zip": zipped({"a.mrg": RAIN})}, "one inside another"),
        ({"a.conllu": rows(("a", 0))}, "swapped"),
    ],
)
def test_what_is_not_one_treebank_is_refused(bundle, members, cause):
    with pytest.raises(FormatError, match=cause):
        read_trees(bundle(members))


def test_text_files_are_read_where_there_are_no_trees(bundle):
    found = read_sentences(
        bundle({"1.txt": "Dogs/NNS bark/VBP\n", "2.txt": "It rains .\n", "LICENSE": "Free ."})
    )
    assert [(one.words[0], one.xpos[0]) for one in found] == [("Dogs", "NNS"), ("It", "_")]


def test_unreadable_archives_say_why():
    whole = zipped({"a.mrg": RAIN * 50})
    flags = whole.index(b"PK\1\2") + 8
    for content, cause in [
        (whole[:-30], "damaged"),
        (whole[:45] + b"xx" + whole[47:], "damaged"),
        (whole[:flags] + b"\1" + whole[flags + 1 :], "password"),
        (zipped({"a.mrg": RAIN}, zipfile.ZIP_BZIP2), "unusual method"),
        (zipped({}), "no treebank file"),
    ]:
        with pytest.raises(FormatError, match=cause):
            read_trees(file(content))


def test_a_link_to_a_folder_above_is_not_followed(tmp_path):
    (tmp_path / "a.mrg").write_text(RAIN)
    (tmp_path / "again").symlink_to(tmp_path)
    assert len(read_trees(tmp_path)) == 1


def test_an_archive_can_come_through_a_pipe(hetconv):
    result = hetconv("check", "-", "--json", input=zipped({"a.mrg": RAIN, "b.mrg": "(NP"}), encoding=None)
    report = json.loads(result.stdout)
    assert (report["sentences"], report["problems"][0]["file"]) == (1, "<stdin>/b.mrg")


def tarred(members, mode):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode=mode) as archive:
        for name, text in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(text)
            archive.addfile(info, io.BytesIO(text.encode()))
    return content.getvalue()


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:bz2", "w:xz"])
def test_a_release_is_read_from_a_tar_without_what_is_no_part_of_it(mode, monkeypatch):
    others = dict.fromkeys(["ud/a.mrg.bak", "ud/README_en", "ud/not-to-release/c.mrg"], RAIN)
    content = tarred({"ud/b.mrg": "(S (X b))", "ud/a.mrg": "(S (X a))", **others}, mode)
    found = summary(content)
    assert ([entry.words for entry in found.preview], found.warnings) == ([("a",), ("b",)], ())
    assert "damaged or cut short" in problems(content[: min(len(content) - 30, 1100)])[0][1]
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2000)
    assert problems(content) == [(0, limits.TOO_LARGE)]


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_bzip2_and_xz_have_the_limit_of_the_others(pack, monkeypatch):
    assert summary(content := pack(RAIN.encode() * 100)).sentences == 100
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2000)
    assert problems(content) == [(0, limits.TOO_LARGE)]
