import json
import random
from dataclasses import replace
from pathlib import Path

import pytest

from hetconv import DependencyTree, read_dependencies, read_trees
from hetconv.cli.main import main
from hetconv.evaluate.styles.classes import word_classes
from hetconv.evaluate.styles.compare import compare_styles
from hetconv.evaluate.styles.report import format_styles
from hetconv.evaluate.styles.treebank import Treebank, read_sample
from hetconv.formats.brackets.writer import parse_tree
from hetconv.resources import SAMPLE_DATA
from hetconv.trees.crossing import constituents, has_gap, loose_words, without_crossing
from hetconv.trees.phrase import build_tree

DATA = Path(__file__).parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="needs ../shared/data")
SOURCE, TARGET = SAMPLE_DATA / "source.conllu", SAMPLE_DATA / "target.mrg"
NOUNS = [onset + rhyme for onset in "bdfgklmp" for rhyme in ("ag", "en", "ip", "ot", "um")]


def compare(first, second):
    return compare_styles(Treebank.of(first, "a"), Treebank.of(second, "b"))


def answers(findings):
    return {(f.question.construction, f.question.aspect): (f.a.answer, f.b.answer) for f in findings}


def invented(pattern, heads, relations=""):
    """Sentences of `word/TAG`s, in which each * is another made-up word."""
    rng = random.Random(0)
    words, tags = zip(*(item.rsplit("/", 1) for item in pattern.split()), strict=True)
    return [
        DependencyTree(
            words=tuple(word.replace("*", rng.choice(NOUNS)) for word in words),
            upos=tuple(tag.removesuffix("+g") for tag in tags),
            feats=tuple("Case=Gen" if tag.endswith("+g") else "_" for tag in tags),
            heads=tuple(map(int, heads)),
            relations=tuple(relations.split()),
        )
        for _ in range(60)
    ]


@pytest.mark.parametrize(
    ("construction", "pattern", "content_heads", "function_heads"),
    [
        ("determiner-noun", "the/DET */NOUN", "20", "01"),
        ("numeral-noun", "two/NUM */NOUN", "20", "01"),
        ("genitive", "*s/NOUN+g */NOUN", "20", "01"),
        ("adposition-noun", "*/NOUN in/ADP */NOUN", "031", "012"),
        ("adposition-noun", "*/NOUN ni/ADP */NOUN", "310", "230"),
        ("auxiliary-verb", "*/NOUN has/AUX */VERB", "330", "202"),
        ("copula", "*/NOUN is/AUX */ADJ", "330", "202"),
        ("subordinator", "*/VERB that/SCONJ */VERB", "031", "012"),
    ],
)
def test_a_turned_head_is_the_only_finding(construction, pattern, content_heads, function_heads):
    report = compare(invented(pattern, content_heads), invented(pattern, function_heads))
    found = answers(report.differences)
    found.pop(("flatness", "branching"), None)
    assert found == {(construction, "head"): ("content", "function")}


@pytest.mark.parametrize(
    ("heads", "shape"),
    [("202", "heads-all"), ("012", "heads-next"), ("011", "under-earlier"), ("330", "under-last")],
)
def test_shapes_of_coordination(heads, shape):
    pattern = "*/NOUN and/CCONJ */NOUN"
    found = answers(compare(invented(pattern, heads), invented(pattern, "031")).differences)
    assert found["coordination", "conjunction"] == (shape, "under-next")


def test_chains_of_conjuncts_and_punctuation():
    pattern, relations = "*/NOUN ,/PUNCT */NOUN and/CCONJ */NOUN ./PUNCT", "r p c cc c p"
    report = compare(invented(pattern, "031511", relations), invented(pattern, "011535", relations))
    found = answers(report.differences)
    assert found["coordination", "conjuncts"] == ("fan", "chain")
    assert found["punctuation", "inner"] == ("opens", "between")
    assert found["punctuation", "final"] == ("top", "lower")


def test_crossing_arcs_unnamed_pairs_and_hyphens():
    names = "*/PROPN */PROPN */VERB */ADV"
    found = answers(compare(invented(names, "3101"), invented(names, "2303")).differences)
    assert found["non-projectivity", "arcs"] == ("crossing", "nested")
    assert found["PROPN-PROPN", "head"] == ("first", "second")
    whole, split = invented("ex-*/NOUN", "0"), invented("ex/ADJ -/PUNCT */NOUN", "330")
    assert answers(compare(whole, split).differences)["tokenisation", "hyphens"] == ("whole", "split")


def test_a_flat_phrase_has_no_head_but_a_layer_has():
    phrases = [parse_tree(f"(PP (ADP in) (NP (DET the) (NOUN {noun})))") for noun in NOUNS]
    for heads, differs in (("330", True), ("012", False), ("031", False)):
        report = compare(invented("in/ADP the/DET */NOUN", heads), phrases)
        assert (("adposition-noun", "head") in answers(report.differences)) == differs
        reasons = {one.question.construction: one.reason for one in report.undecided}
        assert "sisters" in reasons["determiner-noun"]


def renamed(trees):
    """With tags that no table knows."""
    return [replace(tree, upos=(), xpos=tuple(f"t{tag[::-1]}" for tag in tree.xpos)) for tree in trees]


def test_classes_are_borrowed_across_tag_sets():
    trees = read_dependencies(SOURCE)
    classes = word_classes(renamed(trees[::2]), trees[1::2])
    hits = [
        word_class.name == upos
        for tree, row in zip(trees[::2], classes.sentences, strict=True)
        for word_class, upos in zip(row, tree.upos, strict=True)
    ]
    assert classes.origin == "aligned"
    assert sum(hits) > 0.85 * len(hits)
    assert list(answers(compare(renamed(trees[::2]), trees[1::2]).differences)) == [("tag-set", "tags")]


def test_a_clitic_marks_the_genitive():
    (row,) = word_classes([parse_tree("(NP (NP (NNP Ann) (POS 's)) (NN boat))")]).sentences
    assert row == (("PROPN", True), ("PART", True), ("NOUN", False))


def test_unknown_tags_on_both_sides_are_aligned_and_reported_as_pairs():
    first, second = invented("the/d */n", "20"), invented("the/ART */SUBST", "01")
    assert answers(compare(first, second).differences)["d-n", "head"] == ("second", "first")


@pytest.mark.parametrize("read", [lambda: read_dependencies(SOURCE), lambda: read_trees(TARGET)])
def test_halves_of_the_sample_are_alike(read):
    trees = read()
    report = compare(trees[::2], trees[1::2])
    assert report.differences == report.frequencies == ()
    assert ("adposition-noun", "head") in answers(report.alike)


def test_deep_untagged_and_wordless_trees():
    words = ("w",) * 1000
    chain = DependencyTree(words=words, heads=tuple(range(1000)))
    nested = build_tree(words, ["T"] * 1000, [(start, 1000, "X") for start in range(1000)])
    marks = [parse_tree("(X (. .))"), parse_tree("(X (Y (, ,)) (T w) (, ,) (T w))")]
    report = compare([chain, DependencyTree(words=(".",), heads=(0,))], [nested, *marks])
    assert answers(report.alike)["flatness", "branching"] == ("binary", "binary")


def test_the_command(capsys, tmp_path):
    assert main(["styles", str(SOURCE), str(TARGET), "--json"]) == 0
    found = {one["construction"]: one for one in json.loads(capsys.readouterr().out)["differences"]}
    a, b = found["adposition-noun"]["a"], found["adposition-noun"]["b"]
    assert a["rates"]["content"] > 0.9 < b["rates"]["function"]
    adposition, noun = a["example"]["marked"]
    assert a["example"]["heads"][adposition - 1] == noun
    assert parse_tree(b["example"]["tree"]).words() == tuple(b["example"]["words"])

    assert main(["styles", str(SOURCE), str(TARGET)]) == 0
    assert "A: the noun heads the adposition" in capsys.readouterr().out
    (tmp_path / "bad.mrg").write_text("(S (NP (NN a))", encoding="utf-8")
    assert main(["styles", str(SOURCE), str(tmp_path / "bad.mrg")]) == 1
    assert "bad.mrg:1" in capsys.readouterr().err


@needs_data
def test_ud_against_sud():
    ud, sud = (read_sample(DATA / "two-styles" / f"{name}.train.conllu") for name in ("ud", "sud"))
    found = answers(compare_styles(ud, sud).differences)
    heads = {name: pair for (name, aspect), pair in found.items() if aspect == "head"}
    expected = ("adposition-noun", "auxiliary-verb", "copula", "subordinator")
    assert heads == dict.fromkeys(expected, ("content", "function"))
    for trees in (ud.trees, sud.trees):
        assert compare(trees[:500], trees[500:]).differences == ()
        assert compare(trees[::2], trees[1::2]).differences == ()


@needs_data
def test_the_danish_treebank_against_its_ud_version():
    ddt, ud = (read_dependencies(DATA / "danish-swedish" / name) for name in ("da.ddt.conll", "da.ud.conllu"))
    found = answers(compare(ddt[::3], ud).differences)
    for construction in ("determiner-noun", "numeral-noun", "genitive"):
        assert found[construction, "head"] == ("function", "content")
    assert found["coordination", "conjunction"] == ("heads-next", "under-next")


def test_gaps_are_set_against_crossing_arcs_and_traces(capsys):
    folder = SAMPLE_DATA / "crossing"
    trees = read_trees(folder / "target.export")
    gapped = sum(any(has_gap(words, loose_words(tree)) for words, _ in constituents(tree)) for tree in trees)
    assert main(["styles", str(folder / "source.conllu"), str(folder / "target.export"), "--json"]) == 0
    (found,) = (
        one for one in json.loads(capsys.readouterr().out)["differences"] if one["aspect"] == "treatment"
    )
    assert found["b"]["rates"]["crossing"] == pytest.approx(gapped / len(trees), abs=0.001)
    assert found["a"]["items"] == ["acl:relcl"]
    assert {"OA before its VP", "RC after its NP"} <= {*found["b"]["items"]}
    assert "(ROOT (S " in found["b"]["example"]["tree"] and " 0=" in found["b"]["example"]["tree"]

    traced = [
        parse_tree(f"(S (NP-1 (NN {noun})) (PPER er) (VP (VVFIN isst) (NP (-NONE- *T*-1))))")
        for noun in NOUNS
    ]
    assert answers(compare(trees, traced).differences)["non-projectivity", "treatment"] == (
        "crossing",
        "trace",
    )
    raised = answers(compare(trees, [without_crossing(tree) for tree in trees]).differences)
    assert raised["non-projectivity", "treatment"] == ("crossing", "none")
    assert raised["non-projectivity", "arcs"] == ("crossing", "nested")
    same = compare(trees, trees)
    assert not same.differences and ("tag-set", "edges") in answers(same.alike)
    assert "OA before its VP" in format_styles(same)
