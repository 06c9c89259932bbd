from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.crossing import Constituent
from hetconv.trees.scheme import Scheme

TARGET = [
    parse_tree(text)
    for text in (
        "( (S (NP-SBJ (N rain)) (VP (V fell) (PP-TMP (P at) (NP (N noon))))))",
        "( (S (NP-SBJ-1 (N we)) (VP (V sat) (NP (-NONE- *T*-1)) (PP-LOC (P on) (NP (N deck))))))",
        "( (S (NP-SBJ (N bells)) (VP (V rang) (PP-TMP (P at) (NP (N dusk))))))",
    )
]
SCHEME = Scheme(TARGET)


def test_labels_come_commonest_first_without_indices():
    assert SCHEME.categories[0] == "NP"
    assert set(SCHEME.labels) == {"S", "NP", "NP-SBJ", "VP", "PP-TMP", "PP-LOC"}
    assert SCHEME.functions("PP") == ("TMP", "LOC")
    assert (SCHEME.tags[0], SCHEME.empty_elements) == ("N", ("*T*",))


def test_the_target_itself_gets_no_warning():
    assert [SCHEME.warnings(tree) for tree in TARGET] == [[], [], []]


def test_new_labels_tags_and_rules_are_named_with_their_nodes():
    tree = parse_tree("( (S (NP-TMP (N fog)) (XP (Q lifted))))")
    assert SCHEME.warnings(tree) == [
        (1, "The target never uses the rule S → NP XP."),
        (2, "The target never uses NP-TMP."),
        (4, "The target never uses the label XP."),
        (5, "The target never uses the tag Q."),
    ]


def test_similar_phrases_come_first_even_where_the_label_is_wrong():
    tree = parse_tree("( (S (NP-SBJ (N owls)) (VP (V hunt) (PP (P at) (NP (N dusk))))))")
    examples = SCHEME.similar(tree, Constituent(frozenset({2, 3}), "PP"), 3)
    assert [(one.tree_number, one.bracket.label) for one in examples] == [
        (2, "PP-TMP"),
        (0, "PP-TMP"),
        (1, "PP-LOC"),
    ]
    assert SCHEME.suggest_labels(tree, Constituent(frozenset({2, 3}), ""))[0] == "PP-TMP"
