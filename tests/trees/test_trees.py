import pytest
from hypothesis import given, strategies as st

from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.dependency import DependencyTree, Sentence, find_cycle
from hetconv.trees.labels import Label, parse_label
from hetconv.trees.phrase import build_tree
from hetconv.trees.words import is_punctuation, plain_spelling
from tests.formats.support import phrase_trees


def test_empty_elements_and_the_wrapper_are_not_counted():
    tree = parse_tree("(TOP (S (NP-SBJ (-NONE- *)) (VP (VB Go) (NP (NN home)))))")
    assert (tree.words(), tree.tags(), tree.wrapper) == (("Go", "home"), ("VB", "NN"), "TOP")
    assert tree.brackets() == [(0, 2, "S"), (0, 2, "VP"), (1, 2, "NP")]


@given(phrase_trees())
def test_build_tree_inverts_brackets(tree):
    rebuilt = build_tree(tree.words(), tree.tags(), tree.brackets(), tree.wrapper)
    assert rebuilt == tree
    assert hash(rebuilt) == hash(tree)


def test_trees_of_the_same_nodes_in_another_shape_differ():
    assert parse_tree("(A (B (X x)) (X x))") != parse_tree("(A (B (X x) (X x)))")


@pytest.mark.parametrize(
    "brackets",
    [[(0, 2, "A"), (1, 3, "B")], [(1, 2, "A"), (0, 3, "B")], [(0, 4, "A")], [(1, 1, "A")], [(2, 1, "A")]],
)
def test_build_tree_refuses_brackets_that_are_no_tree(brackets):
    with pytest.raises(ValueError, match="bracket"):
        build_tree("abc", "XYZ", brackets)


def test_a_deep_tree():
    brackets = [(start, 2000, "S") for start in range(2000)]
    assert build_tree(["w"] * 2000, ["X"] * 2000, brackets, None).brackets() == brackets


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("NP", Label("NP")),
        ("NP-SBJ-TMP=2-1", Label("NP", ("SBJ", "TMP"), "1", "2")),
        ("NP-OB1", Label("NP", ("OB1",))),
        ("-LRB-", Label("-LRB-")),
        ("", Label("")),
    ],
)
def test_labels(text, label):
    assert parse_label(text) == label
    assert str(label) == text


def test_columns_are_filled_and_tags_fall_back_on_upos():
    sentence = Sentence(words=("a", "b"), upos=("DET", "NOUN"), xpos=("DT", "_"))
    assert (sentence.tags, sentence.lemmas) == (("DT", "NOUN"), ("_", "_"))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"heads": (0,)}, "1 heads"),
        ({"heads": (0, 3)}, "between 0 and 2"),
        ({"heads": (2, 1)}, "cycle"),
        ({"heads": (0, 1), "xpos": ("X",)}, "1 xpos"),
    ],
)
def test_invalid_dependency_trees(columns, cause):
    with pytest.raises(ValueError, match=cause):
        DependencyTree(words=("a", "b"), **columns)


@given(st.lists(st.integers(0, 5), min_size=5, max_size=5))
def test_find_cycle_against_walking_up(heads):
    ends = range(1, 6)
    for _ in heads:
        ends = [word and heads[word - 1] for word in ends]
    cycle = find_cycle(heads)
    assert bool(cycle) == any(ends)
    assert sorted(heads[word - 1] for word in cycle) == cycle


def test_spelling_and_punctuation():
    for one, other in [
        ("f-LRB-x-RRB-", "f(x)"),
        ("``", "“"),
        ("1\\/2", "1/2"),
        ("a\xa0b", "a_b"),
        ("e\u0301", "é"),
    ]:
        assert plain_spelling(one) == plain_spelling(other)
    assert plain_spelling("(") != plain_spelling(")")
    assert [word for word in ("``", "-LRB-", "。", "...", "$", "a.", "'s") if not is_punctuation(word)] == [
        "$",
        "a.",
        "'s",
    ]
