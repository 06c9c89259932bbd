"""The new language is the sample's English, spelt backwards."""

import io
from dataclasses import replace
from types import SimpleNamespace

import pytest

from hetconv import (
    DependencyTree,
    HetconvError,
    Sentence,
    TransferData,
    TransferredParser,
    TransferSettings,
    format_tree,
    normalise,
    transfer_parser,
    transfer_tables,
)
from hetconv.evaluate.dependencies import score_dependencies
from hetconv.experiments.zeman2008 import trees_worth
from hetconv.progress import SILENT
from hetconv.transfer.flat import flat_tree
from hetconv.transfer.reader import BORROWED_TAGGER_NOTE
from hetconv.transfer.tags import SharedTags
from hetconv.transfer.training import Transfer

QUICK = TransferSettings(passes=2)
PHRASES = TransferSettings(parser="phrase", steps=4)


def backwards(tree):
    words = tuple(word[::-1].lower() + "q" if word.isalpha() else word for word in tree.words)
    return replace(tree, words=words, lemmas=(), raw="")


def bare(sentences):
    return [Sentence(words=one.words) for one in sentences]


def uas(parser, gold, given=None):
    return score_dependencies(gold, parser.parse(given or gold, jobs=1)).uas


def reloaded(parser):
    file = io.BytesIO()
    parser.save(file)
    return TransferredParser.load(file)


@pytest.fixture(scope="module")
def languages(sample):
    old = [tree for tree in sample.source if len(tree) <= 20]
    new = list(map(backwards, old))
    pairs = (
        pair for one, other in zip(old, new, strict=True) for pair in zip(other.words, one.words, strict=True)
    )
    glosses = {word: gloss.lower() for word, gloss in pairs}
    return SimpleNamespace(
        old=old[:40], new=new[:40], test=new[40:60], plain_test=old[40:60], glosses=glosses
    )


@pytest.fixture(scope="module")
def transfer(languages):
    data = TransferData(
        treebank=languages.old, tagged=languages.new, glosses=languages.glosses, text=bare(languages.new[:10])
    )
    return Transfer(data, replace(QUICK, add_percent=50), 1, SILENT)


def test_delex_reads_no_word_and_gloss_reads_the_treebanks(transfer, languages):
    def heads(via, sentences):
        return [tree.heads for tree in transfer.first_parser(via).parse(sentences, jobs=1)]

    lower = [replace(one, words=tuple(map(str.lower, one.words))) for one in languages.plain_test]
    assert heads("delex", languages.test) == heads("delex", lower)
    assert heads("gloss", languages.test) == heads("plain", lower) != heads("plain", languages.test)
    assert uas(transfer.first_parser("delex"), languages.test) > 65


def test_a_saved_model_tags_bare_words_and_keeps_given_tags(transfer, languages):
    parser = reloaded(transfer.first_parser("gloss"))
    given = [*bare(languages.new[:10]), *languages.test]
    trees = parser.parse(given, jobs=1)
    assert trees == transfer.first_parser("gloss").parse(given, jobs=1)
    assert [tree.words for tree in trees] == [one.words for one in given]
    assert [(tree.upos, tree.xpos) for tree in trees[10:]] == [(one.upos, one.xpos) for one in languages.test]
    tags = [
        pair
        for tree, gold in zip(trees[:10], languages.new, strict=False)
        for pair in zip(tree.upos, gold.upos, strict=True)
    ]
    assert sum(found == right for found, right in tags) > 0.8 * len(tags)


def test_without_tagged_text_the_treebanks_tagger_reads_glosses(languages, log):
    data = TransferData(treebank=languages.old, glosses=languages.glosses)
    parser = transfer_parser(data, QUICK, jobs=1)
    blind = replace(parser, reader=replace(parser.reader, glosses=()))
    given = bare(languages.new)
    assert uas(parser, languages.new, given) > uas(blind, languages.new, given) + 20
    parser.parse(given[:1], progress=log)
    assert BORROWED_TAGGER_NOTE in log.notes


def test_tags_of_another_set_are_mapped_and_unknown_ones_listed(transfer, languages, log):
    parser = transfer.first_parser("delex")
    penn = [Sentence(words=one.words, xpos=one.xpos) for one in languages.plain_test]
    penn[0] = replace(penn[0], xpos=("ODD", *penn[0].xpos[1:]))
    trees = parser.parse(penn, jobs=1, progress=log)
    assert [(tree.upos, tree.xpos) for tree in trees] == [(one.upos, one.xpos) for one in penn]
    assert score_dependencies(languages.plain_test, trees).uas > 60
    assert "ODD (1)" in log.notes[-1]


def test_tags_that_no_set_knows_serve_if_both_languages_have_them(languages):
    def own(trees):
        return [replace(tree, upos=(), xpos=tuple(f"x-{tag}" for tag in tree.upos)) for tree in trees]

    parser = reloaded(transfer_parser(TransferData(treebank=own(languages.old)), QUICK, jobs=1))
    assert uas(parser, own(languages.test)) > 60
    assert parser.parse(bare(languages.old[:1]))[0].xpos[0] == "x-DET"


def test_only_features_that_both_languages_use_are_shared():
    def sentence(*tags):
        upos, feats = zip(*(tag.split() for tag in tags), strict=True)
        return Sentence(words=("a", "b", "c", ","), upos=upos, feats=feats)

    old = sentence("DET Poss=Yes", "NOUN Case=Gen|Gender=Com", "VERB Tense=Past|VerbForm=Part", "PUNCT _")
    new = sentence("PRON Poss=Yes", "NOUN Case=Gen|Gender=Com", "AUX VerbForm=Sup", "PUNCT _")
    shared = SharedTags.of(
        [old],
        [new, sentence("X _", "X _", "VERB VerbForm=Part", "X _")],
        ("Poss", "Case=Gen", "Tense", "VerbForm"),
    )
    expected = sentence("DET Poss=Yes", "NOUN Case=Gen", "VERB VerbForm=Part", "PUNCT PunctType=Comm")
    assert shared.reduced(old) == shared.reduced(new) == expected


@pytest.mark.parametrize("via", ["gloss", "delex"])
def test_self_training_learns_the_new_languages_own_words(transfer, languages, via):
    parser = reloaded(transfer.self_trained(transfer.first_parser(via)))
    assert parser.route == f"{via}, self-trained"
    assert parser.dependency.settings.lexical
    assert [one.sentences for one in parser.dependency.trained_on] == [40, 5]
    assert parser.shown(languages.test[0]).words == languages.test[0].words
    assert uas(parser, languages.test) > 60


def test_a_style_sample_has_the_treebank_rewritten(languages):
    gold = languages.test
    other_style = normalise(languages.old, ["adposition-heads-noun"]).trees
    before = transfer_parser(TransferData(treebank=other_style), QUICK, jobs=1)
    after = transfer_parser(TransferData(treebank=other_style, like=languages.new), QUICK, jobs=1)
    assert after.settings.rewrites
    assert uas(after, gold) > uas(before, gold) + 5


@pytest.mark.parametrize(
    ("heads", "expected"),
    [
        ((2, 3, 0, 3), "( (VP (NP (DET a) (NOUN b)) (VERB c) (ADJ d)))"),
        ((2, 0, 0, 3), "( (S (NP (DET a) (NOUN b)) (VP (VERB c) (ADJ d))))"),
        ((3, 3, 0, 2), "( (VP (DET a) (NOUN b) (VERB c) (ADJ d)))"),
    ],
)
def test_flat_trees(heads, expected):
    tree = DependencyTree(words=tuple("abcd"), upos=("DET", "NOUN", "VERB", "ADJ"), heads=heads)
    assert format_tree(flat_tree(tree)) == expected


def test_a_phrase_treebank_gives_its_labels_over_the_inputs_words(small, languages):
    data = TransferData(treebank=small.target[:20], text=languages.new[:5])
    parser = reloaded(transfer_parser(data, TransferSettings(steps=4), jobs=1))
    given = languages.test[:3]
    trees = parser.parse(given, jobs=1)
    assert [(tree.words(), tree.tags()) for tree in trees] == [(one.words, one.xpos) for one in given]
    assert all(tree.brackets()[0].label.startswith("S") for tree in trees)


def test_the_phrase_tables_have_every_route_with_and_without_the_reranker(languages):
    data = TransferData(treebank=languages.old[:8], glosses=languages.glosses, text=languages.new[8:10])
    tables = dict(transfer_tables(data, languages.test[:2], replace(PHRASES, steps=2, rerank=True), jobs=1))
    names = [via + more for via in ("plain", "gloss", "delex") for more in ("", ", reranked")]
    assert list(tables) == ["table2", "table3"]
    assert [row[0] for row in tables["table2"].rows] == names
    assert [row[0] for row in tables["table3"].rows] == [f"{name}, self-trained" for name in names]
    assert all(0 < row[1] <= 100 for table in tables.values() for row in table.rows)


@pytest.mark.parametrize(
    ("score", "trees"), [(40, None), (50, 10), (55, 32), (60, 100), (65, 3162), (71, None)]
)
def test_the_worth_is_where_the_curve_first_reaches_the_score(score, trees):
    assert trees_worth(score, {10: 50, 100: 60, 1000: 60, 10_000: 70}) == trees


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        (lambda _: {"treebank": []}, QUICK, "no trees"),
        (lambda _: {}, TransferSettings(via="gloss"), "needs a table of them"),
        (lambda _: {}, TransferSettings(rerank=True), "for a phrase parser"),
        (lambda _: {}, TransferSettings(tags="parole"), "does not know most"),
        (lambda old: {"tagged": bare(old)}, QUICK, "tagger has no tags"),
        (lambda _: {"text": [Sentence(words=("a",))]}, QUICK, "no sentence of 3 to 40"),
        (lambda old: {"treebank": [replace(old[0], upos=(), xpos=())]}, QUICK, "has no tags"),
        (lambda old: {"treebank": [flat_tree(old[0])], "like": old}, TransferSettings(), "need a dependency"),
    ],
)
def test_unsuitable_data_is_refused_before_training(languages, log, change, settings, message):
    with pytest.raises(HetconvError, match=message):
        transfer_parser(
            TransferData(**{"treebank": languages.old} | change(languages.old)), settings, progress=log
        )
    assert log.stages == []


def test_the_curve_may_not_hold_the_test(languages):
    with pytest.raises(HetconvError, match="also in the data for training"):
        next(transfer_tables(TransferData(treebank=languages.old), languages.test, curve=languages.test))
