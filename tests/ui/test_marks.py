import pytest

from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.conflicts import find_conflicts
from hetconv.trees.dependency import DependencyTree
from hetconv.ui.drawing.marks import CONFLICT, DOUBTFUL, review_marks


@pytest.mark.parametrize(
    ("text", "heads"),
    [
        ("(S (N She) (VP (V is) (ADJP (A glad))))", (3, 3, 0)),
        ("(NP (D a) (ADJP (A big) (A red)) (N bus))", (4, 4, 4, 0)),
        ("(S (NP (N Yes) (P ,)) (N she) (V left))", (4, 3, 4, 0)),
    ],
    ids=["another head", "sisters", "punctuation"],
)
def test_differences_of_scheme_are_not_conflicts(text, heads):
    tree = parse_tree(text)
    assert find_conflicts(tree.brackets(), DependencyTree(words=tree.words(), heads=heads)) == []


def test_only_the_innermost_phrase_of_a_conflict_is_marked():
    tree = parse_tree("( (S (V Eat) (NP (NP (N figs) (A very))) (A slowly)) )")
    marks = review_marks(tree, DependencyTree(words=tree.words(), heads=(0, 1, 4, 1)))
    assert list(marks.nodes) == [4]
    assert list(marks.arcs) == [1, 2]
    assert marks.kinds() == [CONFLICT]
    assert "“very” depends on “slowly”" in marks.nodes[4][0].note


def test_confidence_passes_over_the_wrapper_and_phrases_without_words():
    tree = parse_tree("( (S (NP (-NONE- *)) (VP (V Go))) )")
    marks = review_marks(tree, DependencyTree(words=("Go",), heads=(0,)), (0.99, 0.4))
    assert [list(tree.nodes())[number].label for number in marks.nodes] == ["VP"]
    assert marks.kinds() == [DOUBTFUL]
