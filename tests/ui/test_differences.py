import pytest

from hetconv.formats.brackets import format_tree, parse_tree
from hetconv.ui.team.differences import difference_marks, differing_parts

TREE = "(S (NP (N Cats)) (VP (V eat) (NP (N figs))))"


def marked(tree, other):
    nodes = list(tree.nodes())
    return [nodes[number].label for number in difference_marks(tree, other).nodes]


@pytest.mark.parametrize(
    ("old", "new", "in_first", "in_second", "part"),
    [
        ("(NP (N figs))", "(NP-OBJ (N figs))", ["NP"], ["NP-OBJ"], "VP"),
        ("(N figs)", "(A figs)", ["N"], ["A"], "NP"),
        ("(NP (N figs))", "(NP (NP (N figs)))", [], ["NP"], "NP"),
        ("(V eat)", "(V eat) (NP (-NONE- *))", [], ["NP", "-NONE-"], "VP"),
        ("(VP (V eat) (NP (N figs)))", "(V eat) (NP (N figs))", ["VP"], [], "S"),
    ],
)
def test_what_differs_is_marked_and_can_be_drawn_alone(old, new, in_first, in_second, part):
    first, second = parse_tree(TREE), parse_tree(TREE.replace(old, new))
    assert (marked(first, second), marked(second, first)) == (in_first, in_second)
    one, other = differing_parts(first, second)
    assert one.label == other.label == part
    assert TREE.replace(format_tree(one), format_tree(other)) == TREE.replace(old, new)
