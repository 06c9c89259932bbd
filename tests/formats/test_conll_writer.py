from dataclasses import replace

import nltk
import pyconll
import pytest
from hypothesis import given

from hetconv.errors import FormatError, HetconvError
from hetconv.formats.brackets.writer import parse_tree
from hetconv.formats.conll.writer import format_sentence, write_dependencies
from hetconv.formats.libraries import from_nltk, from_pyconll, to_nltk, to_pyconll
from hetconv.formats.read import read_dependencies
from hetconv.trees.dependency import DependencyTree, Sentence
from tests.formats.support import RAIN, file, phrase_trees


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
