"""Whatever the two treebanks hold, each source sentence gets one well-formed tree."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings, strategies as st

from hetconv import DependencyTree, HetconvError, Selection, Settings, read_dependencies, train_converter
from hetconv.convert.settings import METHODS
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.labels import parse_label
from hetconv.trees.phrase import build_tree
from tests.convert.support import assert_well_formed
from tests.parsers.support import any_heads

BEST, BY_AGREEMENT = Selection(lambda_=1), Selection(lambda_=0, n_best=8)
with_each_method = pytest.mark.parametrize("method", METHODS)


@pytest.fixture(scope="module")
def awkward(inputs):
    return [
        *read_dependencies(inputs / "crossing.conllu"),
        *read_dependencies(inputs / "odd-words.conllu"),
        DependencyTree(words=("Stop",), xpos=("VB",), heads=(0,), relations=("root",)),
        DependencyTree(words=("?",), heads=(0,)),
        DependencyTree(words=("Yes", "no", "maybe", "so", "."), heads=(0, 0, 4, 0, 0)),
        DependencyTree(words=("...", "!", "--", ","), heads=(3, 4, 0, 3)),
        DependencyTree(words=("*T*", "went"), xpos=("-NONE-", "VBD"), heads=(2, 0)),
    ]


def quick(method, rounds=None):
    if method == "nbest":
        return Settings(method=method, rounds=1 if rounds is None else rounds, steps=3)
    return Settings(method=method, rounds=rounds)


def convert_both_ways(converter, source, wrapper=""):
    """Checks the best trees and those chosen from lists, and returns them all."""
    best, chosen = converter.convert(source, BEST, agreement=True), converter.convert(source, BY_AGREEMENT)
    assert_well_formed(best, source, wrapper)
    assert_well_formed(chosen, source, wrapper)
    return [conversion.tree for conversion in best + chosen]


@pytest.mark.parametrize(
    ("wrapper", "method"), [*product(["", "ROOT", None], METHODS), ("TOP", "guided"), ("S1", "flat")]
)
def test_trees_have_the_targets_kind_of_root(sample, awkward, wrapper, method):
    target = [
        tree.children[0] if wrapper is None else replace(tree, label=wrapper) for tree in sample.target[:30]
    ]
    source = [*sample.source[:4], *awkward]
    trees = convert_both_ways(train_converter(source, target, quick(method)), source, wrapper)
    if wrapper is not None:
        assert all(len(tree.children) == 1 and not tree.children[0].is_leaf for tree in trees)


def test_a_target_with_several_phrases_under_its_wrapper_is_followed(sample, awkward):
    target = [replace(tree.children[0], label="ROOT") for tree in sample.target[:60]]
    source = [*sample.source[:20], *awkward]
    trees = convert_both_ways(train_converter(source, target), source, "ROOT")
    assert sum(len(tree.children) > 1 for tree in trees[:20]) >= 15


def test_an_awkward_sentence_converts_alone_and_can_be_the_whole_source(sample, converter, awkward):
    for sentence in awkward:
        convert_both_ways(converter, [sentence])
        convert_both_ways(train_converter([sentence], sample.target[:5]), [sentence])


@st.composite
def dependency_trees(draw):
    heads = draw(any_heads(20))

    def column(*values):
        return tuple(draw(st.sampled_from(values)) for _ in heads)

    return DependencyTree(
        heads=heads,
        words=column("the", "ferry", "left", "and", ",", ".", "(", ":-)", "_", "\\", "a b", "雨", "-NONE-"),
        xpos=column("DT", "NN", "VBD", "CC", ",", "(", "_", "-NONE-", "a b") if draw(st.booleans()) else (),
        relations=column("nsubj", "det", "conj", "punct", "root", "_") if draw(st.booleans()) else (),
    )


@settings(max_examples=60)
@given(st.lists(dependency_trees(), min_size=1, max_size=3))
def test_any_dependency_trees_convert(converter, source):
    convert_both_ways(converter, source)


@with_each_method
@pytest.mark.parametrize("size", [1, 3])
@pytest.mark.parametrize("rounds", [0, 1])
def test_a_tiny_target_is_enough(sample, awkward, size, rounds, method):
    source, target = [*sample.source[:10], *awkward], sample.target[:size]
    trees = convert_both_ways(train_converter(source, target, quick(method, rounds)), source)
    assert categories(trees) <= categories(target)


def categories(trees):
    return {parse_label(bracket.label).category for tree in trees for bracket in tree.brackets()}


@with_each_method
@pytest.mark.parametrize(
    "texts",
    [
        ["( (NP (NN Rain)) )"],
        ["( (NP (NN Rain)) (. .) )"],
        ["( (S (NP (NN Rain)) (VBD fell)) )", "( (UH Oh) )"],
        [*["( (UH Oh) )"] * 9, "( (NP (NN Rain)) )"],
    ],
)
def test_a_target_with_next_to_no_structure_is_enough(awkward, texts, method):
    target = [parse_tree(text) for text in texts]
    convert_both_ways(train_converter(awkward, target, quick(method)), awkward)


def test_a_target_without_function_tags_gives_none(sample):
    target = [
        build_tree(
            tree.words(), tree.tags(), [(*b[:2], parse_label(b.label).category) for b in tree.brackets()]
        )
        for tree in sample.target[:30]
    ]
    trees = convert_both_ways(train_converter(sample.source[:20], target), sample.source[:20])
    assert {bracket.label for tree in trees for bracket in tree.brackets()} <= categories(target)


def test_treebanks_with_nothing_to_learn_from_are_refused(sample):
    with pytest.raises(HetconvError, match="source has no sentences"):
        train_converter([], sample.target)
    for target in ([], [parse_tree("( (UH Oh) )")]):
        with pytest.raises(HetconvError, match="target has no phrases"):
            train_converter(sample.source, target)


def test_no_sentences_give_no_trees(converter):
    assert converter.convert([]) == []
