import pytest

from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.trees.edits.draft import Run
from hetconv.trees.edits.empty_elements import coindex, delete_empty, remove_index
from hetconv.trees.indices import IndexStyle, dangling, links

SHAPE = "(S (NP{} (N a)) (WH{} (-NONE- 0)) (S (NP{} (-NONE- *{})) (VP (V b) (NP{} (-NONE- *T*{})))))"
NOUN, OPERATOR, SUBJECT, PRO, OBJECT, TRACE = 1, 3, 6, 7, 10, 11


def tree(indices):
    """A digit or a dot for each place in SHAPE."""
    return parse_tree(SHAPE.format(*(f"-{index}".replace("-.", "") for index in indices)))


PENN, ABOVE = IndexStyle([tree("12.1.2")]), IndexStyle([tree("121.2.")])


@pytest.mark.parametrize("indices", ["12.1.2", "121.2."])
def test_both_spellings_have_the_same_links(indices):
    assert links(tree(indices)) == [(PRO, NOUN), (TRACE, OPERATOR)]
    assert not dangling(tree(indices))
    for node in (OBJECT, TRACE):
        unlinked = tree(indices.replace("2", "."))
        assert remove_index(tree(indices), Run(node, node)).tree == unlinked
        assert (
            delete_empty(tree(indices), Run(node, node)).tree == delete_empty(unlinked, Run(node, node)).tree
        )
    without_operator = delete_empty(tree(indices), Run(OPERATOR, OPERATOR)).tree
    assert len(dangling(without_operator)) == 1


@pytest.mark.parametrize(
    ("style", "before", "one", "other", "after"),
    [
        (PENN, "......", OBJECT, OPERATOR, ".1...1"),
        (ABOVE, "......", TRACE, OPERATOR, ".1..1."),
        (ABOVE, "......", OPERATOR, OBJECT, ".1..1."),
        (PENN, ".1...1", TRACE, NOUN, "2....2"),
        (ABOVE, ".1..1.", TRACE, NOUN, "2...2."),
        (PENN, "1..1..", SUBJECT, OBJECT, "1.21.2"),
        (ABOVE, "1.1...", OBJECT, PRO, "1.1.1."),
        (ABOVE, "..1.1.", SUBJECT, NOUN, "2.2.2."),
    ],
)
def test_an_index_goes_where_the_target_has_it_and_a_trace_has_one_antecedent(
    style, before, one, other, after
):
    assert coindex(tree(before), one, other, style=style).tree == tree(after)


@pytest.mark.parametrize("sign", "-=")
def test_a_gap_is_spelt_as_in_the_target(sign):
    text = f"(S (NP{sign}1 (N a)) (NP=1 (N b)))"
    edit = coindex(
        parse_tree("(S (NP (N a)) (NP (N b)))"), 3, 1, gapping=True, style=IndexStyle([parse_tree(text)])
    )
    assert (format_tree(edit.tree), links(edit.tree)) == (text, [(3, 1)])
