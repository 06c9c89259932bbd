from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.trees.constraints import Constraints
from hetconv.trees.edits.carry_over import carry_over
from hetconv.trees.phrase import Bracket

HIGH = parse_tree("( (S (NP-SBJ (N we)) (VP (V saw) (NP (N boats)) (PP (P with) (NP (N sails))))))")
LOW = parse_tree("( (S (NP-SBJ (N we)) (VP (V saw) (NP (NP (N boats)) (PP (P with) (NP (N sails)))))))")


def test_an_edit_requires_what_it_added_and_forbids_what_it_removed():
    assert Constraints().after_edit(HIGH, LOW) == Constraints(required=(Bracket(2, 5, "NP"),))
    assert Constraints().after_edit(LOW, HIGH) == Constraints(forbidden=(Bracket(2, 5, ""),))


def test_a_later_edit_displaces_an_earlier_one():
    assert Constraints().after_edit(HIGH, LOW).after_edit(LOW, HIGH) == Constraints((), (Bracket(2, 5, ""),))


def test_a_new_function_tag_is_required_without_forbidding_its_category():
    edited = parse_tree(format_tree(HIGH).replace("(PP", "(PP-MNR-1"))
    assert Constraints().after_edit(HIGH, edited) == Constraints((Bracket(3, 5, "PP-MNR"),))


def test_a_required_phrase_displaces_those_that_cross_it():
    constraints = Constraints([[0, 2, "S"], [3, 5, "PP"]]).requiring(Bracket(1, 3, "VP"))
    assert constraints.required == (Bracket(3, 5, "PP"), Bracket(1, 3, "VP"))


def test_some_phrase_can_be_required_while_one_label_is_forbidden():
    constraints = Constraints().requiring(Bracket(2, 5, "")).forbidding(Bracket(2, 5, "NP-OBJ"))
    assert constraints == Constraints((Bracket(2, 5, ""),), (Bracket(2, 5, "NP"),))
    assert constraints.met_by(LOW) == Constraints((Bracket(2, 5, ""),))
    assert not constraints.without(Bracket(2, 5, "")).without(Bracket(2, 5, "NP"))


OLD = parse_tree("( (S (NP-SBJ-1 (N we)) (VP (V tried) (S-CLR (NP-SBJ (-NONE- *-1)) (VP (T to) (V go))))))")


def test_traces_indices_and_function_tags_follow_the_phrases_that_survive():
    new = parse_tree("( (S (NP (N we)) (VP (V tried) (S-PRP (VP (T to) (V go))))))")
    assert carry_over(OLD, new) == OLD
    assert format_tree(carry_over(OLD, new, functions=False)) == (
        "( (S (NP-1 (N we)) (VP (V tried) (S-PRP (NP-SBJ (-NONE- *-1)) (VP (T to) (V go))))))"
    )


def test_an_empty_element_outlives_its_phrase():
    new = parse_tree("( (S (NP (N we)) (VP (V tried) (T to) (V go))))")
    assert format_tree(carry_over(OLD, new)) == (
        "( (S (NP-SBJ-1 (N we)) (VP (V tried) (NP-SBJ (-NONE- *-1)) (T to) (V go))))"
    )


def test_the_sample_trees_are_restored_from_their_bare_phrases(sample):
    from hetconv.trees.labels import parse_label
    from hetconv.trees.phrase import build_tree

    for tree in sample.target:
        bare = [(start, end, parse_label(label).category) for start, end, label in tree.brackets()]
        assert carry_over(tree, build_tree(tree.words(), tree.tags(), bare)) == tree
