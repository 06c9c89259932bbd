from dataclasses import replace

import pytest

from hetconv import (
    DependencyConverter,
    DependencyParser,
    HetconvError,
    train_dependency_converter,
    train_dependency_parser,
)
from hetconv.parsers.dependency.training import Trainer
from tests.parsers.dependency.support import QUICK, in_other_style, relations_of, uas


@pytest.fixture(scope="module")
def treebanks(training):
    return [training[:15], [in_other_style(tree) for tree in training[15:]]]


@pytest.fixture(scope="module")
def trainer(treebanks):
    return Trainer(treebanks)


@pytest.mark.parametrize("method", ["shared", "guided", "combined", "joint"])
def test_a_treebank_in_another_style_helps_a_small_one(trainer, treebanks, held_out, method, tmp_path):
    parser = trainer.train(replace(QUICK, adapt=method))
    trees = parser.parse(held_out)
    assert uas(held_out, trees) > uas(held_out, trainer.train(QUICK, alone=True).parse(held_out))
    assert uas(held_out, trees) > uas(held_out, trainer.train(replace(QUICK, adapt="concat")).parse(held_out))
    assert relations_of(trees) <= relations_of(treebanks[0])
    parser.save(tmp_path / "model")
    assert DependencyParser.load(tmp_path / "model").parse(held_out) == trees


@pytest.mark.parametrize("method", ["combined", "joint"])
def test_three_treebanks_with_different_tag_sets(training, held_out, method):
    retagged = [replace(tree, upos=(), xpos=tuple(map(str.lower, tree.xpos))) for tree in training[60:90]]
    treebanks = [training[:30], list(map(in_other_style, training[30:60])), retagged]
    parser = train_dependency_parser(treebanks, replace(QUICK, adapt=method))
    assert [data.sentences for data in parser.trained_on] == [30, 30, 30]
    assert uas(held_out, parser.parse(held_out)) > 60


def test_support_is_combined_unless_a_method_is_named(treebanks):
    small = [trees[:5] for trees in treebanks]
    for given, adapt, used in (
        (small, None, "combined"),
        (small, "concat", "concat"),
        (small[:1], None, "concat"),
    ):
        parser = train_dependency_parser(given, replace(QUICK, adapt=adapt))
        assert (parser.settings.adapt, bool(parser.committee.guides)) == (used, used == "combined")


def test_a_method_needs_its_second_treebank(training):
    with pytest.raises(HetconvError, match="needs a supporting treebank"):
        train_dependency_parser([training], replace(QUICK, adapt="joint"))


def test_conversion_between_styles_uses_the_sources_trees(training, held_out, tmp_path):
    source = [in_other_style(tree) for tree in (*held_out, *training[::2])]
    converter = train_dependency_converter(source, training[1::2], rounds=1)
    source = source[: len(held_out)]
    trees = converter.convert(source)
    parsed = train_dependency_parser([training[1::2]], QUICK).parse(held_out)
    assert uas(held_out, trees) > max(uas(held_out, parsed), uas(held_out, source)) + 5
    assert [(tree.words, tree.xpos) for tree in trees] == [(tree.words, tree.xpos) for tree in source]

    converter.save(tmp_path / "model")
    assessed = list(DependencyConverter.load(tmp_path / "model").assess(source))
    assert [one.tree for one in assessed] == trees
    assert [one.agreement for one in assessed] == pytest.approx(
        [uas([before], [after]) / 100 for before, after in zip(source, trees, strict=True)]
    )
