from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st

from hetconv import read_trees
from hetconv.formats.brackets.dialect import Brackets, Leaves
from hetconv.formats.brackets.reader import scan_brackets
from hetconv.formats.format import WriteOptions
from hetconv.formats.read import read_treebank
from hetconv.formats.scan import summarise
from hetconv.formats.skipping import skipping_invalid
from hetconv.formats.write import reformat
from hetconv.trees.phrase import Tree
from tests.formats.support import RAIN, phrase_trees, problems, reformatted, summary, written

PUBLISHED = Path(__file__).parents[3] / "shared/data/as-published"
NAMES = "".join(f"(S (NP (N {name})) (V fell) (A a) (A b))\n" for name in ["New York", "San José"] * 3)
#: Each with its first tree's words, lemmas and id.
DIALECTS = {
    "lemma item": (
        "( (S (sn.e *0*) (v llovió llover) (r ayer ayer) (n días día) (f , ,) (f . .)))\n",
        "llovió|ayer|días|,|.",
        "llover|ayer|día|,|.",
        "",
    ),
    "lemma node": (
        "( (META (ID-LOCAL a,.1) (COMMENT )) (S (ao Í dag (lemma í dag) (exp_seg í-dag)) (grm \\()))\n",
        *("Í dag|(", "í dag|", "a,.1"),
    ),
    "bracketed": (
        "(S (NP (*-1)) (VB (ikut)) (SBAR (0) (NN (pesta olahraga))) (CD (0)) (RB (lagi)))\n",
        "ikut|pesta olahraga|0|lagi",
        "|||",
        "",
    ),
    "untagged": (
        "#7 CP1-2 Chove, sim.\n(STA (P+v Chove) (,) (H+adv sim) (.))\n",
        "Chove|,|sim|.",
        "|||",
        "CP1-2",
    ),
    "spaced": (NAMES, "New York|fell|a|b", "|||", ""),
    "comments": (
        f"*x* A banner *x*\n<S ID=4>\n{RAIN}</S>\n/*\nodd\n*/\n# why\n{RAIN}% end\n",
        "Rain|fell",
        "|",
        "4",
    ),
}


@pytest.mark.parametrize(("text", "words", "lemmas", "name"), DIALECTS.values(), ids=DIALECTS)
def test_a_dialect_is_found_read_and_written_back(text, words, lemmas, name, tmp_path, caplog):
    first = summary(text).preview[0]
    assert "|".join(first.words) == words
    assert ("|".join(leaf.attributes.lemma for leaf in first.content.leaves()), first.id) == (lemmas, name)
    assert (reformatted(tmp_path, text), caplog.text) == (text, "")


@pytest.mark.parametrize(
    "text",
    [
        "(S (NP the dog) (VP barks loudly))\n" * 9,
        RAIN * 9 + "(S (NNP New York))\n",
        RAIN + "(S (NN a) (.))\n",
    ],
)
def test_a_slip_or_missing_tags_make_no_dialect(text):
    assert problems(text)


@pytest.mark.parametrize("leaves", Leaves)
@settings(max_examples=25)
@given(phrase_trees(st.text("ab()é#,*", min_size=1, max_size=3)), st.booleans())
def test_any_tree_survives_any_dialect(leaves, tree, is_on):
    def annotated(node, children):
        has_lemma = node.word and leaves in (Leaves.LEMMA_ITEM, Leaves.LEMMA_NODE)
        word = node.word and (f"{node.word} x" if leaves in (Leaves.SPACED, Leaves.BRACKETED) else node.word)
        return Tree(node.label, children, word).with_attributes(lemma=node.word[::-1] if has_lemma else "")

    tree = replace(tree, label="").fold(annotated)
    dialect = Brackets(
        "penn", is_on, None, leaves, untagged_marks=is_on, backslashes=is_on, metadata=("META", "ID-LOCAL")
    )
    (entry,) = scan_brackets([written([tree], dialect=dialect)], "f", dialect)
    assert (entry.content, entry.id) == (tree, "1")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('(Clause\n    :Subj (NP\n        :Head (N :t "Rain"))\n    :Head (V :t "fell"))\n', "CGELBank"),
        ("#1:1.[7] S(theme:NP(Head:Nab:雨)|Head:VA11:下)#。(PERIODCATEGORY)\n", "Sinica"),
        ("ID=1\n(<T S[dcl] 1 2> (<L N NN NN Rain N>) (<L S\\NP VBD VBD fell S\\NP>) )\n", "CCGbank"),
        ("a 0 0 Rain NN (TOP(S(NP*) - -\na 0 1 fell VBD (VP*))) - -\n", "CoNLL-2012"),
        ('<?xml version="1.0"?>\n<FoLiA version="2">\n</FoLiA>\n', "FoLiA"),
    ],
)
def test_a_format_that_is_not_read_is_refused_by_its_name(text, name):
    ((_, message),) = problems(text)
    assert name in message and "does not read; " in message


@pytest.mark.skipif(not PUBLISHED.exists(), reason="needs ../shared")
@pytest.mark.parametrize(
    ("name", "trees", "words"),
    [
        *[("tiger.xml", 12, 195), ("alpino.xml", 40, 815), ("cess.tbf", 6, 250), ("floresta.ptb", 39, 1101)],
        *[("greynir.gld", 10, 200), ("indonesian.bracket", 40, 683), ("icepahc.psd", 130, 2047)],
        *[("wsj.mrg", 30, 725), ("wsj.dp", 30, 725), ("craft.conll", 361, 8072), ("gum.conllu", 41, 1071)],
    ],
)
def test_published_files_come_back_as_they_were(name, trees, words, tmp_path, caplog):
    path, output = PUBLISHED / name, tmp_path / name
    encoding = "latin-1" if name in ("cess.tbf", "floresta.ptb") else None
    found = summarise(path, encoding=encoding)
    assert (found.sentences, found.words, len(found.problems)) == (trees, words, name == "floresta.ptb")
    with skipping_invalid():
        reformat(path, WriteOptions(path=str(output), encoding=encoding or "UTF-8"), encoding=encoding)
        assert not caplog.text
        read = read_trees if name.endswith(".xml") else read_treebank
        assert read(output, encoding=encoding) == read(path, encoding=encoding)
    if not name.endswith((".xml", ".ptb")):
        assert b"".join(output.read_bytes().split()) == b"".join(path.read_bytes().split())
