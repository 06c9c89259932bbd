"""A converter for a target that splits -ed, has lemmas and ids, and calls some tags otherwise."""

import io
from dataclasses import replace

import pytest

from hetconv import Converter, Settings, read_trees, train_converter, write_trees
from hetconv.assist.converter import alternatives
from hetconv.convert.finish.finisher import FINISH_HINT
from hetconv.convert.output import write_conversions
from hetconv.convert.retraining import retrain_converter
from hetconv.errors import HetconvError
from hetconv.formats.format import WriteOptions
from hetconv.parsers.tagging.tag_bridge import TagSet
from hetconv.parsers.tagging.tag_rules import TagRules
from hetconv.trees.attributes import Attributes, Header
from hetconv.trees.edits.words import set_lemma
from hetconv.trees.phrase import Tree
from tests.convert.support import Notes

QUICK = Settings(rounds=1, finish=True)


def in_scheme(tree, ending="ed", tags=("VBD", "VBN")):
    def leaves(node):
        word = node.word or ""
        if not node.is_word:
            return [node]
        if node.label in tags and word.endswith(ending):
            stem = word.removesuffix(ending)
            parts = [(node.label, f"{stem}@", stem), ("END", f"@{ending}", ending)]
        else:
            parts = [(node.label, word, word)]
        return [Tree(tag, (), form, Attributes(lemma=lemma.lower())) for tag, form, lemma in parts]

    def make(node, children):
        return replace(node, children=tuple(part for child in children for part in leaves(child)))

    return tree.fold(make).with_header(Header("an-id"))


@pytest.fixture(scope="module")
def target(sample):
    return [in_scheme(tree) for tree in sample.target]


@pytest.fixture(scope="module")
def converter(sample, target):
    stored = io.BytesIO()
    train_converter(sample.source, target, QUICK).save(stored)
    return Converter.load(stored)


def test_trees_have_the_targets_words_lemmas_and_ids(converter, sample, tmp_path):
    conversions = converter.convert(sample.source)
    same = [
        one.tree.words() == in_scheme(gold).words()
        for one, gold in zip(conversions, sample.gold, strict=True)
    ]
    assert sum(same) > 0.95 * len(same)
    tree = conversions[1].tree
    stem, ending = tree.leaves()[13:15]
    assert (stem.word, stem.attributes.lemma, stem.attributes.source_words) == ("replac@", "replace", (13,))
    assert (ending.word, ending.label, ending.attributes.lemma) == ("@ed", "END", "ed")
    write_trees((one.tree for one in conversions), tmp_path / "out.psd")
    write_conversions(conversions, quickly := io.StringIO(), options=WriteOptions(format="psd"))
    assert quickly.getvalue() == (tmp_path / "out.psd").read_text("utf-8")
    read = read_trees(tmp_path / "out.psd")[1]
    assert read == tree and read.attributes.header.id == "sample-002"
    sentence, fit = sample.source[1], converter.fit(sample.source)
    for current in (None, tree):
        assert alternatives(converter, sentence, fit, current=current)[0].tree.words() == tree.words()


def test_without_finish_the_words_stay_and_there_is_a_hint(small, target):
    progress, plain = (
        Notes(),
        [tree for tree in target if "-NONE-" not in {node.label for node in tree.nodes()}],
    )
    converter = train_converter(small.source, plain, Settings(method="flat"), progress=progress)
    assert [one.tree.words() for one in converter.convert(small.source)] == [
        one.words for one in small.source
    ]
    assert progress.notes.count(FINISH_HINT) == 1


def test_retraining_learns_new_splits_and_mended_lemmas(converter, sample, target):
    trees = [in_scheme(in_scheme(tree), "s", ["NNS"]) for tree in sample.gold[:60]]
    trees[0] = set_lemma(trees[0], 2, "boat").tree
    retrained = retrain_converter(
        converter, sample.source, target[:20], list(zip(sample.source, trees, strict=False))
    )
    before, after = (one.convert(sample.source) for one in (converter, retrained))
    counts = [sum(one.tree.words().count("@s") for one in found[60:]) for found in (before, after)]
    assert counts[0] == 0 and counts[1] > 20
    assert [found[0].tree.leaves()[2].attributes.lemma for found in (before, after)] == ["ferry", "boat"]


@pytest.fixture(scope="module")
def renamed(sample):
    names = {"DT": "ART", ".": "PUNCT", ",": "PUNCT"}
    return [replace(one, xpos=tuple(names.get(tag, tag) for tag in one.xpos)) for one in sample.source]


def test_strange_tags_do_not_cost_the_others(sample, renamed):
    progress = Notes()
    converter = train_converter(renamed, sample.target, replace(QUICK, method="flat"), progress=progress)
    assert converter.tag_bridge.tag_set.find_column(renamed) is None
    assert "The source's tags are kept, but ART becomes DT; PUNCT is left to the tagger." in progress.notes
    pairs = zip(converter.convert(renamed), sample.source, strict=True)
    assert sum(one.tree.tags() != sentence.xpos for one, sentence in pairs) <= 2


@pytest.mark.parametrize(
    ("choices", "column", "changed"),
    [
        ({"keep": ("PUNCT",)}, "xpos", ["ART"]),
        ({"keep": ("all",), "retag": ("NN",)}, "xpos", ["NN"]),
        ({"retag": ("JJ",)}, "xpos", ["ART", "JJ", "PUNCT"]),
        ({"retag": ("all",)}, None, []),
    ],
)
def test_the_user_has_the_last_word_on_tags(sample, renamed, choices, column, changed):
    tag_set = TagSet.of([tree.words() for tree in sample.target], [tree.tags() for tree in sample.target])
    rules, verdict = TagRules(**choices).trained(renamed, tag_set, sample.target)
    assert (verdict.column, [one.tag for one in verdict.replacements]) == (column, changed)
    assert rules.judge(renamed[:20], tag_set) == verdict


def test_choices_that_contradict_each_other_are_refused():
    with pytest.raises(HetconvError, match="both kept and retagged: NN"):
        Settings(keep_tags="NN JJ", retag="NN")
