import contextlib

import pytest
from hypothesis import given, settings, strategies as st

from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.trees.edits.draft import Draft, EditRefused, Run
from hetconv.trees.edits.empty_elements import add_empty, coindex, delete_empty, remove_index
from hetconv.trees.edits.phrases import move, relabel, retag, toggle_function, unwrap, wrap
from hetconv.trees.edits.whole_tree import difference, replace_tree
from hetconv.trees.phrase import Tree, build_tree

# Nodes:      0 1  2         3     4      5   6     7   8      9   10     11
TREE = parse_tree("( (S (NP-SBJ-1 (D a) (N b)) (VP (V c) (NP (N d)) (PP (P e) (N f)))) )")


def one(number):
    return Run(number, number)


@pytest.mark.parametrize(
    ("edit", "expected", "selection"),
    [
        (lambda: wrap(TREE, Run(7, 9), "X"), "(VP (V c) (X (NP (N d)) (PP (P e) (N f))))", (7, 7)),
        (lambda: unwrap(TREE, one(9)), "(VP (V c) (NP (N d)) (P e) (N f))", (9, 10)),
        (lambda: move(TREE, one(9), 7), "(VP (V c) (NP (N d) (PP (P e) (N f))))", (9, 9)),
        (lambda: move(TREE, Run(7, 9), 1), "(VP (V c)) (NP (N d)) (PP (P e) (N f)))", (7, 9)),
        (lambda: move(TREE, one(8), 9), "(VP (V c) (PP (N d) (P e) (N f)))", (8, 8)),
        (lambda: move(TREE, one(4), 5), "(NP-SBJ-1 (D a)) (VP (N b) (V c)", (5, 5)),
        (lambda: relabel(TREE, one(2), "X"), "(X-1 (D a)", (2, 2)),
        (lambda: relabel(TREE, one(2), "X", keep_functions=True), "(X-SBJ-1 (D a)", (2, 2)),
        (lambda: toggle_function(TREE, one(2), "SBJ"), "(NP-1 (D a)", (2, 2)),
        (lambda: toggle_function(TREE, one(2), "-TMP"), "(NP-SBJ-TMP-1 (D a)", (2, 2)),
        (lambda: retag(TREE, Run(3, 4), "Z"), "(Z a) (Z b)", (3, 4)),
        (lambda: add_empty(TREE, one(6), "*", "NP", after=True), "(V c) (NP (-NONE- *)) (NP", (7, 7)),
        (lambda: add_empty(TREE, one(1), "0"), "( (S (-NONE- 0) (NP", (2, 2)),
        (lambda: coindex(TREE, 7, 2, gapping=True), "(NP=1 (N d))", (7, 7)),
        (lambda: coindex(TREE, 7, 9), "(NP-2 (N d)) (PP-2", (7, 7)),
    ],
)
def test_an_edit_and_what_it_selects(edit, expected, selection):
    result = edit()
    assert expected in format_tree(result.tree)
    assert result.selection == selection


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda: wrap(TREE, Run(4, 6), "X"), "same parent"),
        (lambda: wrap(TREE, one(0), "X"), "outermost"),
        (lambda: wrap(TREE, one(99), "X"), "no longer"),
        (lambda: wrap(TREE, one(2), "A B"), "spaces"),
        (lambda: wrap(TREE, one(2), "TOP"), "meaning of its own"),
        (lambda: unwrap(TREE, one(3)), "Words cannot"),
        (lambda: unwrap(TREE.children[0], one(0)), "one phrase over all"),
        (lambda: move(TREE, one(7), 1), "order of the words"),
        (lambda: move(TREE, one(3), 5), "order of the words"),
        (lambda: move(TREE, one(5), 7), "into itself"),
        (lambda: retag(TREE, one(3), "-NONE-"), "cannot become"),
        (lambda: toggle_function(TREE, one(2), "3"), "Coindex"),
        (lambda: delete_empty(TREE, one(7)), "Words cannot"),
        (lambda: coindex(TREE, 2, 3), "Only phrases"),
        (lambda: replace_tree(TREE, parse_tree("(S (D a) (N x))")), "Word 2 must be “b”"),
        (lambda: replace_tree(TREE, parse_tree("(S (D a))")), "stops before word 2"),
    ],
)
def test_a_refusal_says_why(edit, reason):
    with pytest.raises(EditRefused, match=reason):
        edit()


def test_a_trace_takes_the_index_and_its_antecedent_loses_it_with_the_trace():
    traced = coindex(add_empty(TREE, one(7), "*T*", "NP").tree, 7, 11).tree
    assert "(NP (-NONE- *T*-2)) (NP (N d)) (PP-2" in format_tree(traced)
    assert "(NP (-NONE- *T*)) (NP (N d)) (PP (P" in format_tree(remove_index(traced, one(11)).tree)
    assert delete_empty(traced, one(8)).tree == TREE


def test_bracket_text_keeps_the_spelling_and_wrapper_of_the_sentence():
    tree = build_tree(["New York", "file(s)", "“"], "ABC", [(0, 3, "S")], "TOP")
    written = parse_tree("(NP (X New_York) (QP (B file-LRB-s-RRB-) (C ``)))")
    new = replace_tree(tree, written).tree
    assert (new.words(), new.wrapper) == (tree.words(), "TOP")
    assert difference(tree, new) == ([({0, 1, 2}, "NP"), ({1, 2}, "QP")], [({0, 1, 2}, "S")], [0], [])


def test_a_deep_tree_can_be_edited():
    tree = build_tree(["w"] * 1000, ["T"] * 1000, [(start, 1000, "X") for start in range(1000)])
    assert len(move(tree, one(2000), 1).tree.brackets()) == 999


EDITS = (
    lambda tree, run, other: wrap(tree, run, "X-A"),
    lambda tree, run, other: unwrap(tree, run),
    move,
    move,
    lambda tree, run, other: relabel(tree, run, "Y"),
    lambda tree, run, other: toggle_function(tree, run, "B"),
    lambda tree, run, other: retag(tree, run, "T"),
    lambda tree, run, other: add_empty(tree, run, "*", "NP" * (other % 2), after=other % 3 == 0),
    lambda tree, run, other: delete_empty(tree, run),
    lambda tree, run, other: coindex(tree, run.first, other, gapping=other % 4 == 0),
    lambda tree, run, other: remove_index(tree, run),
)
NUMBER = st.integers(0, 60)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    st.sampled_from([TREE, TREE.children[0], Tree("TOP", (Tree("N", (), "a"),))]),
    st.lists(st.tuples(st.sampled_from(EDITS), NUMBER, st.integers(0, 2), NUMBER), min_size=20, max_size=40),
)
def test_any_edits_keep_the_words_and_a_valid_tree(start, steps):
    tree = start
    for edit, first, length, other in steps:
        nodes = Draft(tree).nodes
        node = nodes[first % len(nodes)]
        last = node.parent.children[node.place : node.place + length + 1][-1]
        selection = None
        with contextlib.suppress(EditRefused):
            tree, selection = edit(tree, Run(nodes.index(node), nodes.index(last)), other % len(nodes))
        assert (tree.words(), tree.wrapper) == (start.words(), start.wrapper)
        assert parse_tree(format_tree(tree)) == tree
        assert selection is None or Draft(tree).sisters(selection)
