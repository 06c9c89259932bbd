from dataclasses import replace

import nltk
import pyconll
import pytest
from hypothesis import given, strategies as st

from hetconv.errors import FormatError, HetconvError
from hetconv.formats.brackets.writer import parse_tree
from hetconv.formats.conll.writer import format_sentence, write_dependencies
from hetconv.formats.format import DEPENDENCIES
from hetconv.formats.libraries import from_nltk, from_pyconll, to_nltk, to_pyconll
from hetconv.formats.read import read_dependencies
from hetconv.trees.dependency import DependencyTree, Sentence
from tests.formats.support import RAIN, file, phrase_trees, reformatted, written


@pytest.mark.parametrize("name", ["keep-everything.conllu", "odd-words.conllu", "conllx.conll"])
def test_unchanged_files_come_back_byte_for_byte(inputs, tmp_path, name):
    write_dependencies(read_dependencies(inputs / name), tmp_path / name, conllx=name == "conllx.conll")
    assert (tmp_path / name).read_bytes() == (inputs / name).read_bytes()


@pytest.mark.parametrize("name", ["ewt", "gum", "hebrew", "chinese"])
def test_published_files_come_back_and_agree_with_pyconll(shared, name):
    path = shared / f"data/as-published/{name}.conllu"
    trees = read_dependencies(path)
    assert "".join(map(format_sentence, trees)).encode() == path.read_bytes()
    theirs = pyconll.iter_from_string(path.read_text(encoding="utf-8"))
    heads = [tuple(int(word.head) for word in sentence if word.id.isdigit()) for sentence in theirs]
    assert heads == [tree.heads for tree in trees]


def test_changes_show_and_the_rest_stays(inputs):
    tree = read_dependencies(inputs / "keep-everything.conllu")[0]
    changed = replace(tree, heads=(3, 1, 0), relations=("dep", "neg", "dep"), sent_id="s9")
    expected = tree.raw.replace("RB\t_\t3\tdep", "RB\t_\t1\tneg").replace("= s1", "= s9")
    assert format_sentence(changed) == expected + "\n"


@pytest.mark.parametrize("name", ["conllx.conll", "malt.dp", "aligned-with-spaces.conll", "utf16.conllu"])
def test_any_input_is_written_as_conllu_that_pyconll_reads(inputs, name):
    trees = read_dependencies(inputs / name)
    written = pyconll.load_from_string("".join(map(format_sentence, trees)))
    assert [[(word.form, word.xpos, int(word.head)) for word in sentence] for sentence in written] == [
        list(zip(tree.words, tree.xpos, tree.heads, strict=True)) for tree in trees
    ]


def test_conllx_columns_move_to_misc(inputs):
    first_row = format_sentence(read_dependencies(inputs / "conllx.conll")[0]).split("\n")[0]
    assert first_row.endswith("\t_\t2\tSB\t_\tFeats=nom,sg,m|PHead=2|PDeprel=SB")


def test_conllx_has_only_words(inputs):
    text = format_sentence(read_dependencies(inputs / "keep-everything.conllu")[0], conllx=True)
    assert [(line[0], line[-3:]) for line in text.split("\n") if line] == [(n, "_\t_") for n in "123"]


def test_new_sentences():
    assert format_sentence(Sentence(words=("a",))) == "1\ta" + "\t_" * 8 + "\n\n"
    tree = DependencyTree(words=("a\tb\nc",), heads=(0,), sent_id="x\ny")
    assert read_dependencies(file(format_sentence(tree))) == [replace(tree, words=("a b c",), sent_id="x y")]


def test_pyconll_both_ways(inputs):
    tree = read_dependencies(inputs / "keep-everything.conllu")[0]
    theirs = to_pyconll(tree)
    assert from_pyconll(theirs) == tree
    theirs["3"].head = "1"
    with pytest.raises(FormatError, match="cycle"):
        from_pyconll(theirs)


@given(phrase_trees())
def test_nltk_both_ways(tree):
    assert to_nltk(tree).pos() == list(zip(tree.words(), tree.tags(), strict=True))
    assert from_nltk(to_nltk(tree)) == tree


def test_from_nltk():
    assert from_nltk(nltk.Tree.fromstring(RAIN)) == parse_tree(RAIN)
    assert from_nltk(nltk.Tree("NP", [("-LRB-", "SYM")])) == parse_tree("(NP (SYM -LRB-))")
    with pytest.raises(HetconvError, match="no tag"):
        from_nltk(nltk.Tree.fromstring("(NP the rain)"))


def test_what_is_generated_is_valid_ud_and_reads_as_it_did():
    text = (
        "1\tHunde\t_\tN\tNC\tcase=unmarked|gender=a,b\t2\t_\t_\t_\n"
        "2\tgør\t_\t_\tVBZ\tTense=Pres|Mood=Ind\t0\t_\t_\t_\n\n"
    )
    trees = read_dependencies(file(f"{text}# sent_id = 1\n{text}"))
    valid = written(trees, DEPENDENCIES)
    assert valid.split("\n\n")[1].split("\n") == [
        "# sent_id = 1-2",
        "# text = Hunde gør",
        "1\tHunde\t_\tNOUN\tNC\t_\t2\tdep\t_\tCPos=N|Feats=case=unmarked,gender=a,b",
        "2\tgør\t_\tVERB\tVBZ\tMood=Ind|Tense=Pres\t0\troot\t_\t_",
    ]
    again = read_dependencies(file(valid))
    assert (again[0].upos[0], again[0].feats[0]) == (trees[0].upos[0], trees[0].feats[0])
    assert "".join(map(format_sentence, again)) == written(again, DEPENDENCIES) == valid
    assert "CPos" not in format_sentence(replace(again[0], upos=("PROPN", "VERB")))


@given(
    st.permutations(["ID", "FORM", "HEAD", "MISC", "MY:SENSE"]), st.text("a|=\\p*", min_size=1, max_size=4)
)
def test_conllu_plus_comes_back_as_it_was(tmp_path_factory, names, sense):
    cells = {"ID": "1", "FORM": "Go", "HEAD": "0", "MISC": "A=b", "MY:SENSE": sense}
    text = (
        f"# global.columns = {' '.join(names)}\n# sent_id = a\n" + "\t".join(map(cells.get, names)) + "\n\n"
    )
    assert read_dependencies(file(text))[0].words == ("Go",)
    assert reformatted(tmp_path_factory.getbasetemp(), text) == text
