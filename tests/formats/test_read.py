import gzip
import unicodedata

import pytest
from hypothesis import given, settings, strategies as st

from hetconv.errors import FormatError
from hetconv.formats.conll.writer import format_sentence
from hetconv.formats.files import source
from hetconv.formats.read import iter_dependencies, read_dependencies, read_trees
from hetconv.formats.scan import summarise
from hetconv.trees.dependency import DependencyTree, Sentence
from tests.formats.support import RAIN, file, problems, rows, summary, zipped
from tests.parsers.support import any_heads

SENTENCE = rows(("Café", 2), ("shut", 0))
CLEAN = {"conllu": f"# sent_id = a\n{SENTENCE}\n{SENTENCE}\n", "mrg": "( (S\n  (NN Café)))\n" + RAIN}
SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16-no-bom": lambda text: text.encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "crcrlf": lambda text: text.replace("\n", "\r\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "nfd": lambda text: unicodedata.normalize("NFD", text),
    "gzip": lambda text: gzip.compress(text.encode()),
    "trailing-space": lambda text: text.replace("\n", " \t\n"),
    "no-last-newline": str.rstrip,
    "ctrl-z": lambda text: text + "\x1a",
}


@pytest.mark.parametrize("kind", CLEAN)
@pytest.mark.parametrize("way", SAVED_AS)
def test_ways_of_saving_give_the_clean_result(kind, way):
    clean = summary(CLEAN[kind])
    assert clean.sentences == 2
    assert summary(SAVED_AS[way](CLEAN[kind])) == clean


@pytest.mark.parametrize("size", range(130, 190, 3))
def test_chunk_boundaries_change_nothing(monkeypatch, size):
    text = (f"{SENTENCE}\n\n{SENTENCE}\t \n# sent_id = é\n{SENTENCE}\n{rows(('a', 7))}\n" * 3).replace(
        "\n", "\r\n"
    )
    whole = summary(text)
    assert [problem.line for problem in whole.problems] == [12, 25, 38]
    monkeypatch.setattr(source, "_CHUNK_BYTES", size)
    assert summary(text) == whole


def test_look_alikes_are_not_normalised():
    assert read_dependencies(file(rows(("k\u2126", 0))))[0].words == ("k\u2126",)


def test_legacy_encoding_is_refused_at_its_line_and_read_when_named():
    legacy = file(CLEAN["conllu"].encode("cp1252"))
    with pytest.raises(FormatError, match=r"upload:2: .*--encoding"):
        read_dependencies(legacy)
    clean = read_dependencies(file(CLEAN["conllu"]))
    assert read_dependencies(legacy, encoding="cp1252") == clean
    assert read_dependencies(file(CLEAN["conllu"]), encoding="cp1252") == clean


@pytest.mark.parametrize("encoding", ["klingon", "hex", "rot13", "idna"])
def test_unknown_encoding(encoding):
    with pytest.raises(FormatError, match="not a known text encoding"):
        read_trees(file(RAIN), encoding=encoding)


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("学生们", "gb18030"),
        ("學生", "big5"),
        ("日本語", "shift_jis"),
        ("日本語", "iso-2022-jp"),
        ("дом", "cp1251"),
    ],
)
def test_no_legacy_encoding_is_garbled(word, encoding):
    legacy = file(f"{RAIN}(NP (NN {word}))\n".encode(encoding))
    with pytest.raises(FormatError, match=r"upload:2: .*--encoding"):
        read_trees(legacy)
    assert read_trees(legacy, encoding=encoding)[1].words() == (word,)


@pytest.mark.parametrize("chunk", [20, 1 << 20])
def test_a_file_joined_from_two_encodings_is_refused(monkeypatch, chunk):
    monkeypatch.setattr(source, "_CHUNK_BYTES", chunk)
    line = "(NP (NN Café) (NN tables))\n"
    for parts in (("utf-8", "cp1252"), ("cp1252", "utf-8")):
        with pytest.raises(FormatError, match="partly UTF-8 and partly CP1252"):
            read_trees(file(b"".join(map(line.encode, parts))), encoding="cp1252")


def test_utf16_that_does_not_show_itself_is_read_when_named():
    words = "一" * 40 + "学生们" * 40
    assert read_trees(file(f"(N {words})".encode("utf-16-le")), encoding="utf-16-le")[0].word == words


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("\ufeff \n\n", "empty"),
        ("# text = a\n", "only comments"),
        (zipped({"word/document.xml": RAIN}), "word processor"),
        ("{\\rtf1 (S (NN a))}", "word processor"),
        (b"7z\xbc\xaf\x27\x1c", "archive"),
        ('<?xml version="1.0"?>\n<w:document xmlns:o="urn:schemas-microsoft-com:office">', "word processor"),
        (SENTENCE.replace("\t", ";"), "tab-delimited"),
        ("%PDF-1.7", "PDF"),
        (bytes(range(256)), "binary"),
        (gzip.compress(RAIN.encode())[:-9], "damaged"),
        ("It rained.\n" * 5 + "(a lot)\nsee page 3\n" + "It did.\n" * 5, "not a treebank"),
        (rows(("a", 0)).replace("\n", "\t_" * 4), "14 columns"),
    ],
    ids=range(13),
)
@pytest.mark.parametrize("read", [read_trees, iter_dependencies])
def test_other_files_are_named_for_what_they_are(read, content, cause):
    with pytest.raises(FormatError, match=f"^upload: .*{cause}"):
        read(file(content))


def test_missing_file_folder_and_swapped_files(tmp_path):
    for read, path, cause in [
        (read_trees, tmp_path / "none", "no such file"),
        (read_trees, tmp_path, "no treebank file"),
        (read_trees, file(SENTENCE), "has dependency trees.*swapped"),
        (iter_dependencies, file(RAIN), "has phrase trees.*swapped"),
    ]:
        with pytest.raises(FormatError, match=cause):
            read(path)


def test_streaming_stops_at_the_first_problem_and_reports_them_all():
    bad = rows(("a", 5))
    trees = iter_dependencies(file("\n".join([SENTENCE, bad, SENTENCE, bad])))
    assert next(trees).raw == SENTENCE
    with pytest.raises(FormatError) as error:
        next(trees)
    assert [problem.line for problem in error.value.problems] == [4, 9]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (rows(("a", "x"), ("b", -1), ("c", "_")), [(1, "'x'"), (2, "'-1'"), (3, "no head")]),
        (rows(("a", 2), ("b", 1), ("c", 4), ("d", 3)), [(1, "1, 2 form a cycle"), (3, "3, 4 form a cycle")]),
        (SENTENCE + SENTENCE, [(3, "blank line missing")]),
        (SENTENCE.replace("2\tshut", "3\tshut"), [(2, "expected word number 2")]),
        (SENTENCE.replace("Café", "a\tb"), [(1, "found 11")]),
        (SENTENCE + "\n1-2" + "\t_" * 9, [(4, "no words")]),
        (SENTENCE + "\n# sent_id = cut\n", [(4, "before its words")]),
    ],
)
def test_each_fault_is_reported_once_at_its_line(text, expected):
    for (line, message), (expected_line, cause) in zip(problems(text), expected, strict=True):
        assert line == expected_line
        assert cause in message


def test_a_word_that_heads_itself_is_a_root_with_a_warning(caplog):
    (tree,) = read_dependencies(file(rows(("a", 0), ("b", 2), ("c", 2))))
    assert tree.heads == (0, 0, 2)
    assert "upload:2: word 2 is its own head" in caplog.text


def test_sentences_without_heads_can_be_accepted(inputs):
    found = summarise(inputs / "unparsed.conllu", require_heads=False)
    assert [type(entry.content) for entry in found.preview] == [DependencyTree, Sentence, DependencyTree]
    assert not found.problems


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("(\tX\t2\tdep\n#\tX\t0\tdep\n", "Malt"),
        ("( X 2 dep\n# X 0 dep\n", "Malt"),
        ("1\t(\t_\t_\tX\t_\t2\tdep\n2\t#\t_\t_\tX\t_\t0\tdep\n", "CoNLL-X"),
        (rows(("(", 2), ("#", 0)).replace("\t_", "\t"), "CoNLL-U"),
    ],
)
def test_column_layouts(text, name):
    assert summary(text).format.title == name
    expected = DependencyTree(words=("(", "#"), xpos=("X", "X"), heads=(2, 0), relations=("dep", "dep"))
    assert read_dependencies(file(text)) == [expected]


GOLD_2009 = "1 Rain rain x NN x n=s x 2 0 SBJ x _ _ A0\n2 fell fall x VBD x _ _ 0 1 ROOT x Y fall.01 _\n"
PREDICTED_2009 = "1 Rain _ rain _ NN _ n=s -1 2 _ SBJ _ _\n2 fell _ fall _ VBD _ _ _ 0 _ ROOT _ _\n"


@pytest.mark.parametrize("gap", " \t")
def test_conll_2009_gives_gold_columns_or_else_predicted_ones(gap):
    text = f"{GOLD_2009}\n{PREDICTED_2009}".replace(" ", gap)
    assert summary(text).format.title == "CoNLL-2009"
    written = "1\tRain\train\t_\tNN\tn=s\t2\tSBJ\t_\t_\n2\tfell\tfall\t_\tVBD\t_\t0\tROOT\t_\t_\n\n"
    assert [format_sentence(tree) for tree in read_dependencies(file(text))] == [written] * 2


def test_a_shifted_row_of_conll_2009_is_a_problem():
    text = GOLD_2009 + "3 . . . . . . . _ _ 2 2 P P _ _\n"
    assert problems(f"{GOLD_2009}\n{text}") == [(6, "expected 15 columns but found 16")]


TEXT = st.text('aé雨#_-.=|"( ', min_size=1, max_size=4).filter(lambda text: text == text.strip())


@settings(max_examples=40)
@given(st.lists(any_heads(8), min_size=1, max_size=3), st.sampled_from(list(SAVED_AS.values())), st.data())
def test_any_dependency_trees_come_back_however_they_are_saved(all_heads, save, data):
    def column(heads):
        return tuple(data.draw(TEXT) for _ in heads)

    trees = [
        DependencyTree(
            words=column(heads),
            xpos=column(heads),
            relations=column(heads),
            heads=heads,
            sent_id=f"s{number}",
        )
        for number, heads in enumerate(all_heads)
    ]
    text = "".join(map(format_sentence, trees))
    found = read_dependencies(file(save(text)))
    assert found == trees
    assert "".join(map(format_sentence, found)).replace(" \n", "\n") == text


def test_spreadsheet_quoting_is_undone_only_where_it_is_evident():
    assert read_dependencies(file(rows(('""""', 0), ('","', 1))))[0].words == ('"', ",")
    assert read_dependencies(file(rows(('"', 0), ('","', 1))))[0].words == ('"', '","')
    assert read_dependencies(file(rows(('"yes"', 0))))[0].words == ('"yes"',)


@given(st.sampled_from(list(CLEAN.values())), st.data())
def test_damaged_files_give_sentences_or_problems(text, data):
    for _ in range(3):
        at = data.draw(st.integers(0, len(text)))
        text = text[:at] + data.draw(st.text("()\t\n #_09²-.<", max_size=2)) + text[at + 1 :]
    found = summary(text)
    assert found.sentences or found.problems
    assert all(0 <= problem.line <= text.count("\n") + 1 for problem in found.problems)


def test_published_files_have_no_problems_and_their_two_forms_agree(published):
    found = {path.name: summarise(path) for path in published}
    assert not [file.problems + file.warnings for file in found.values() if file.problems or file.warnings]
    for phrases, arcs in [("wsj.mrg", "wsj.dp"), ("gum.ptb", "gum.conllu"), ("craft.tree", "craft.conll")]:
        assert (found[phrases].sentences, found[phrases].words) == (found[arcs].sentences, found[arcs].words)


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ("ID\tFORM\tLEMMA\tUPOS\tXPOS\tFEATS\tHEAD\tDEPREL\tDEPS\tMISC\n", "title or a header row"),
        ("My treebank\n\n", "title or a header row"),
        ("02-Jan\tCafés" + "\t_" * 8 + "\n", "a date that a spreadsheet made of a range"),
        ("01.02\tCafés" + "\t_" * 8 + "\n", "a date that a spreadsheet made of a range"),
    ],
)
def test_what_a_spreadsheet_did_to_the_rows_is_named(start, cause):
    ((line, message),) = problems(f"{start}{SENTENCE}\n{SENTENCE}")
    assert line == 1 and cause in message


@pytest.mark.parametrize(
    ("text", "word", "is_warned"),
    [
        ("", "#NAME?", True),
        ("", "3-Apr", True),
        ("3/4 full", "3/4/2024", True),
        ("on 3/4/2024", "3/4/2024", False),
    ],
)
def test_a_word_that_a_spreadsheet_may_have_made_is_a_warning(text, word, is_warned):
    assert bool(summary(f"# text = {text}\n" * bool(text) + rows((word, 0))).warnings) == is_warned


def test_a_space_can_be_a_word():
    text = rows(("a", 0), (" ", 1)) + "\n"
    (tree,) = read_dependencies(file(text))
    assert (tree.words, format_sentence(tree)) == (("a", " "), text)


def test_numbered_rows_are_not_taken_for_malt():
    assert "global.columns" in problems("1\tRain\t2\tdep\n2\tfell\t0\troot\n")[0][1]
