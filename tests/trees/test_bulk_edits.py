import pytest

from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.trees.edits.bulk import Action, Change, Reach, change_all

NESTED = "(S (N-SBJ-1 (N (T a)) (N (T b)) (N (T c))))"


@pytest.mark.parametrize(
    ("change", "expected", "skipped"),
    [
        (Change(Action.RELABEL, "X"), "(S (X-SBJ-1 (X (T a)) (X (T b)) (X (T c))))", 0),
        (Change(Action.RELABEL, "N", keep_functions=False), "(S (N-1 (N (T a)) (N (T b)) (N (T c))))", 3),
        (Change(Action.UNWRAP), "(S (T a) (T b) (T c))", 0),
        (Change(Action.WRAP, "X"), "(S (X (N-SBJ-1 (X (N (T a))) (X (N (T b))) (X (N (T c))))))", 0),
        (Change(Action.WRAP, "X", Reach.NEXT), "(S (N-SBJ-1 (X (N (T a)) (N (T b))) (N (T c))))", 3),
        (Change(Action.WRAP, "X", Reach.PREVIOUS), "(S (N-SBJ-1 (X (N (T a)) (N (T b))) (N (T c))))", 3),
        (Change(Action.WRAP, "X", Reach.LATER), "(S (X (N-SBJ-1 (X (N (T a)) (N (T b)) (N (T c))))))", 2),
        (
            Change(Action.WRAP, "X", Reach.CHILDREN),
            "(S (N-SBJ-1 (X (N (X (T a))) (N (X (T b))) (N (X (T c))))))",
            0,
        ),
    ],
)
def test_nested_and_neighbouring_matches(change, expected, skipped):
    changed = change_all(parse_tree(NESTED), change, [1, 2, 4, 6])
    assert (format_tree(changed.tree), changed.skipped.total()) == (expected, skipped)


def test_no_change_breaks_the_tree():
    tree = parse_tree(NESTED)
    changed = change_all(tree, Change(Action.UNWRAP), range(8))
    assert format_tree(changed.tree) == "(N-SBJ-1 (T a) (T b) (T c))"
    wrapped = parse_tree("( (S (-NONE- *) (T a)))")
    assert change_all(wrapped, Change(Action.RELABEL, "X"), [0, 2], words=[3]).tree == wrapped
    assert change_all(wrapped, Change(Action.RELABEL, "X"), [3]).tree.tags() == ("X",)
