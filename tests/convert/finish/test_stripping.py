import pytest

from hetconv import format_tree, read_trees
from hetconv.convert.finish.stripping import (
    empties_of,
    flatten,
    links_of,
    with_empties,
    with_links,
    without_indices,
)
from hetconv.evaluate.finished import compare_finished
from hetconv.formats.brackets.writer import parse_tree
from hetconv.parsers.core.flat_tree import FlatTree
from hetconv.trees.phrase import build_tree


def restored(tree):
    skeleton = without_indices(FlatTree(tree.words(), tree.tags(), tree.brackets(), tree.wrapper))
    empties = {gap: without_indices(flatten(held)) for gap, held in empties_of(tree).items()}
    return build_tree(*with_links(with_empties(skeleton, empties), links_of(flatten(tree))))


@pytest.mark.parametrize(
    "text",
    [
        "(S (NP-SBJ (-NONE- *)) (VP (VB Go)))",
        "( (-NONE- *) (S (S (-NONE- 0) (VP (V go) (NP (-NONE- *))) (-NONE- *U*)) (-NONE- 0) (S (V x))))",
        "( (S (NP-SBJ-1 (N it)) (VP (V seems) (S (NP-SBJ-2 (-NONE- *-1)) (VP (V made) (NP (-NONE- *-2)))))))",
        "( (S (NP-SBJ-1 (N it)) (VP (V seems) (S (NP-SBJ-1 (-NONE- *)) (VP (V made) (NP-1 (-NONE- *)))))))",
        "( (NP (N way) (SBAR (WHADVP-1 (-NONE- 0)) (S (VP (V go) (ADVP (-NONE- *T*-1)))))))",
        "( (S (S-TPC-1 (V go)) (VP (V said) (SBAR (-NONE- 0) (S (-NONE- *T*-1))))))",
        "( (VP (VP (V gave) (NP-1 (N a)) (PP-2 (N b))) (VP (NP=1 (N c)) (PP=2 (N d)))))",
        "( (VP (VP (V gave) (NP=1 (N a))) (VP (NP=1 (N c)))))",
    ],
)
def test_a_stripped_tree_is_restored(text):
    assert format_tree(restored(parse_tree(text))) == text


def test_indices_count_from_the_left_and_one_without_a_partner_goes():
    tree = parse_tree(
        "(S (NP-7 (N a)) (NP-9 (N b)) (NP-3 (N c)) (NP (-NONE- *-3)) (NP (-NONE- *-7)) (-NONE- *-5))"
    )
    expected = "(S (NP-1 (N a)) (NP (N b)) (NP-2 (N c)) (NP (-NONE- *-2)) (NP (-NONE- *-1)) (-NONE- *))"
    assert format_tree(restored(tree)) == expected


@pytest.mark.parametrize("name", ["wsj/target.mrg", "craft/target.mrg", "icepahc-whole/target.psd"])
def test_real_trees_are_restored_but_for_indices_that_dangle_or_are_on_a_word(shared, name):
    trees = read_trees(shared / "data" / name)
    scores = [compare_finished(tree, restored(tree)) for tree in trees]
    assert all(score.is_right("brackets") and score.is_right("empties") for score in scores)
    assert sum(score.is_finished for score in scores) > 0.98 * len(trees)
