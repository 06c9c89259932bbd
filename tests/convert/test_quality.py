"""Floors, well below what the sample gives, that a broken stage would fall through."""

from dataclasses import replace
from statistics import mean

import pytest

from hetconv import Selection, Settings, score_brackets, train_converter
from hetconv.trees.labels import parse_label
from tests.convert.support import Notes, assert_well_formed, f1, renamed, without

RETAGGING, RELABELLING = "tags the words itself", "labels the arcs itself"
CHANGES = {
    "no XPOS": lambda source: without(source, "xpos"),
    "no tags": lambda source: without(source, "xpos", "upos"),
    "foreign tags": lambda source: renamed(source, "xpos"),
    "no relations": lambda source: without(source, "relations"),
    "foreign relations": lambda source: renamed(source, "relations"),
}


@pytest.fixture(scope="module")
def conversions(sample, converter):
    return converter.convert(sample.source, agreement=True)


def test_guided_is_accurate_and_beats_flat(sample, conversions):
    flat = train_converter(sample.source, sample.target, Settings(method="flat")).convert(sample.source)
    assert_well_formed(conversions, sample.source)
    assert f1(sample.gold, conversions) > 92
    assert 25 < f1(sample.gold, flat) < f1(sample.gold, conversions) - 20


def test_function_tags_are_predicted_and_indices_are_not(sample, conversions):
    assert f1(sample.gold, conversions, function_tags=True) > 83
    seen = {
        parse_label(bracket.label).without_indices for tree in sample.target for bracket in tree.brackets()
    }
    assert {bracket.label for one in conversions for bracket in one.tree.brackets()} <= seen


def test_doubt_and_agreement_point_to_the_errors(sample, conversions):
    scores = score_brackets(sample.gold, [one.tree for one in conversions]).sentences
    right = [one for one, score in zip(conversions, scores, strict=True) if not score.errors]
    wrong = [one for one, score in zip(conversions, scores, strict=True) if score.errors]
    assert mean(one.doubt for one in wrong) > 1.2 * mean(one.doubt for one in right)
    assert mean(one.agreement for one in right) > 0.9


def test_a_sentence_converts_the_same_alone_as_in_any_batch(sample, converter, conversions):
    # Enough sentences for several batches, and for some after those that are sniffed.
    assert converter.convert(iter(sample.source * 5), agreement=True) == conversions * 5
    assert converter.convert(sample.source[::-1], agreement=True) == conversions[::-1]
    # One sentence may be too little to tell whose tags it has.
    clear = [number for number, one in enumerate(sample.source) if converter.fit([one])[:2] == ("xpos", True)]
    assert len(clear) > 0.9 * len(sample.source)
    for number in clear:
        assert converter.convert([sample.source[number]], agreement=True) == [conversions[number]]


def test_a_list_starts_with_the_best_tree_and_lambda_trades_it_for_agreement(sample, converter, conversions):
    chosen = converter.convert(sample.source, Selection(lambda_=0))
    assert any(one.rank > 1 for one in chosen)
    # The search for one tree prunes more labels than that for a list, which seldom matters.
    firsts = converter.convert(sample.source, Selection(lambda_=0.999999), agreement=True)
    assert sum(one.tree != first.tree for one, first in zip(conversions, firsts, strict=True)) <= 2
    for best, one in zip(firsts, chosen, strict=True):
        assert best.rank == 1
        assert one.doubt == pytest.approx(best.doubt)
        if one.rank == 1:
            assert (one.tree, one.agreement) == (best.tree, best.agreement)
        else:
            assert one.tree != best.tree
            assert one.agreement > best.agreement


@pytest.mark.parametrize("column", ["xpos", "upos"])
def test_the_targets_own_tags_are_kept_without_a_note(sample, column):
    source = [replace(one, **{"xpos": (), "upos": (), column: one.xpos}) for one in sample.source]
    notes = Notes()
    converter = train_converter(source, sample.target, Settings(method="flat"), progress=notes)
    tags = [one.tree.tags() for one in converter.convert(source, progress=notes)]
    assert tags == [tree.tags() for tree in sample.gold]
    assert not notes.mention(RETAGGING)
    assert not notes.mention(RELABELLING)


def test_only_the_missing_tags_are_filled_in(sample, converter):
    source = [replace(one, xpos=("_", *one.xpos[1:])) for one in sample.source]
    conversions = converter.convert(source)
    assert_well_formed(conversions, source)
    assert [one.tree.tags()[1:] for one in conversions] == [tree.tags()[1:] for tree in sample.gold]


def test_the_targets_tag_names_in_other_uses_are_not_taken_for_its_tags(sample, converter):
    swap = {"DT": "IN", "IN": "DT"}
    source = [replace(one, xpos=tuple(swap.get(tag, tag) for tag in one.xpos)) for one in sample.source]
    notes = Notes()
    converter.convert(source, progress=notes)
    assert notes.mention(RETAGGING)


def assert_good_enough(sample, source, conversions):
    assert_well_formed(conversions, source)
    target_tags = {tag for tree in (*sample.target, *sample.gold) for tag in tree.tags()}
    assert {tag for one in conversions for tag in one.tree.tags()} <= target_tags
    assert f1(sample.gold, conversions) > 75


@pytest.mark.parametrize("change", ["no tags", "foreign tags", "no relations"])
def test_training_on_a_source_with_other_annotation(sample, change):
    source, notes = CHANGES[change](sample.source), Notes()
    converter = train_converter(source, sample.target, Settings(rounds=1), progress=notes)
    assert notes.mention(RETAGGING) == ("relations" not in change)
    assert_good_enough(sample, source, converter.convert(source, progress=notes))
    assert not notes.mention(RELABELLING)
    assert_good_enough(sample, sample.source, converter.convert(sample.source))


@pytest.mark.parametrize("change", CHANGES)
def test_a_trained_model_on_a_source_with_other_annotation(sample, converter, change):
    source, notes = CHANGES[change](sample.source), Notes()
    assert_good_enough(sample, source, converter.convert(source, progress=notes))
    assert notes.mention(RETAGGING) == ("relations" not in change)
    assert notes.mention(RELABELLING) == ("relations" in change)
