import random

import pytest

from hetconv.evaluate.brackets import score_brackets
from hetconv.evaluate.dependencies import score_dependencies
from hetconv.evaluate.diff.model import Detail, DiffSettings
from hetconv.evaluate.diff.sentence import Differ
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree, build_tree
from hetconv.ui.compare.pair_content import pair_data

HIGH = "(S (NP (PRP I)) (VP (VBD saw) (NP (DT a) (NN cat)) (PP (IN with) (NP (NNS stripes)))))"
LOW = "(S (NP (PRP I)) (VP (VBD saw) (NP (NP (DT a) (NN cat)) (PP (IN with) (NP (NNS stripes))))))"


def diff(left, right, detail=Detail.CATEGORIES):
    trees = (parse_tree(tree) if isinstance(tree, str) else tree for tree in (left, right))
    return Differ(DiffSettings(detail=detail)).diff(*trees)


def named(found):
    return [(one.error_type, sorted(change.kind for change in one.changes)) for one in found.differences]


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        (HIGH, LOW, ("PP attachment", ["extra"])),
        (LOW, HIGH, ("PP attachment", ["missing"])),
        (
            "(S (VP (V put) (PP (P on) (NP (D a) (N mat))) (ADVP (R very) (R late))))",
            "(S (VP (V put) (PP (P on) (NP (D a) (N mat) (ADVP (R very) (R late))))))",
            ("ADVP attachment", ["crossing", "crossing", "extra", "missing"]),
        ),
        (
            "(NP (NP (JJ old) (NNS men)) (CC and) (NNS women))",
            "(NP (JJ old) (NP (NNS men) (CC and) (NNS women)))",
            ("Coordination", ["crossing", "crossing"]),
        ),
        (
            "(NP (NML (NN oil) (NN price)) (NN rise))",
            "(NP (NN oil) (NN price) (NN rise))",
            ("NP-internal", ["missing"]),
        ),
        ("(S (VP (VB go) (RB now)))", "(VP (VB go) (RB now))", ("Unary", ["missing"])),
        ("(S (NP (N it)) (V is))", "(S (N it) (V is))", ("Single-word phrase", ["missing"])),
        (HIGH, HIGH.replace("(PP", "(SBAR"), ("Label only", ["relabelled"])),
    ],
)
def test_one_decision_is_one_named_error(left, right, expected):
    assert named(diff(left, right)) == [expected]


def test_errors_are_named_in_the_terms_of_any_label_set():
    left, right = (text.replace("PP", "sp").replace("NP", "sn").replace("VP", "gv") for text in (HIGH, LOW))
    (found,) = diff(left, right).differences
    assert (found.error_type, found.start, found.end) == ("sp attachment", 4, 6)
    assert found.readings == ("is in gv “saw a cat with stripes”", "is in sn “a cat with stripes”")


@pytest.mark.parametrize(
    ("old", "new", "first_seen_at", "name"),
    [
        ("(NP (N figs))", "(NP-OBJ (N figs))", Detail.FUNCTIONS, "Function tag"),
        ("(NP (N figs))", "(NP-1 (N figs))", Detail.EVERYTHING, "Index"),
        ("(N figs)", "(A figs)", Detail.EVERYTHING, "Tag"),
        ("(V eat)", "(V eat) (NP (-NONE- *))", Detail.EVERYTHING, "Empty element"),
        ("figs))) (. .)", "figs)) (. .))", Detail.EVERYTHING, "Punctuation attachment"),
        ("(X (Y (N Cats)))", "(Y (X (N Cats)))", Detail.EVERYTHING, "Label only"),
    ],
)
def test_the_detail_decides_what_differs(old, new, first_seen_at, name):
    tree = "(S (X (Y (N Cats))) (VP (V eat) (NP (N figs))) (. .))"
    details = list(Detail)
    for detail in details:
        found = {one.error_type for one in diff(tree, tree.replace(old, new), detail).differences}
        assert found == ({name} if details.index(detail) >= details.index(first_seen_at) else set())


def random_tree(rng, tags):
    row = [Tree(tag, (), f"w{at}") for at, tag in enumerate(tags)]
    for _ in range(rng.randrange(12)):
        start = rng.randrange(len(row))
        end = rng.randint(start + 1, min(start + 3, len(row)))
        row[start:end] = [Tree(rng.choice(["NP", "NP-SBJ", "VP", "PRT", "ADVP"]), tuple(row[start:end]))]
    return Tree("", tuple(row))


@pytest.mark.parametrize("detail", [Detail.CATEGORIES, Detail.FUNCTIONS])
def test_every_wrong_bracket_is_explained_once_and_drawn(detail):
    rng = random.Random(0)
    for _ in range(200):
        tags = rng.choices(["NN", "NN", "CC", ",", "RB"], k=rng.randint(1, 9))
        trees = random_tree(rng, tags), random_tree(rng, tags)
        found = diff(*trees, detail)
        (score,) = score_brackets(trees[:1], trees[1:], function_tags=detail == Detail.FUNCTIONS).sentences
        changes = [change for one in found.differences for change in one.changes]
        assert found.labelled == score.counts
        assert sum(one.kind == "crossing" and not one.labels[0] for one in changes) <= len(score.crossing)
        drawings = pair_data(trees, "AB", found.differences)["drawings"]
        for side, wrong in enumerate((score.missing, score.extra)):
            places = [one.places[side] for one in changes if one.places[side] is not None]
            assert len(places) == len(set(places)) == len(wrong)
            assert all(pair[side].count("data-note=") == len(wrong) for pair in drawings.values())


def test_depth_is_no_limit():
    words, size = ["w"] * 1000, 1000
    right_branching = build_tree(words, words, [(at, size, "X") for at in range(size - 1)])
    left_branching = build_tree(words, words, [(0, size - at, "X") for at in range(size - 1)])
    found = diff(right_branching, left_branching)
    assert sum(len(one.changes) for one in found.differences) == 2 * 998


WORDS = ("I", "saw", "a", "cat", "with", "stripes", "and", "spots", ".")
GOLD = DependencyTree(
    words=WORDS,
    upos=("PRON", "VERB", "DET", "NOUN", "ADP", "NOUN", "CCONJ", "NOUN", "PUNCT"),
    heads=(2, 0, 4, 2, 6, 4, 8, 6, 2),
    relations=("nsubj", "root", "det", "obj", "case", "nmod", "cc", "conj", "punct"),
)


@pytest.mark.parametrize(
    ("heads", "relations", "expected"),
    [
        ({6: 2}, {6: "obl"}, ("PP attachment", ["reattached"])),
        ({8: 4}, {}, ("Coordination", ["reattached"])),
        ({5: 4, 6: 5, 8: 5}, {}, ("Head swap (ADP)", ["reattached"] * 3)),
        ({2: 6, 6: 0, 9: 6}, {}, ("Root", ["reattached"] * 3)),
        ({9: 8}, {}, ("Punctuation attachment", ["reattached"])),
        ({}, {4: "iobj"}, ("Label only", ["relabelled"])),
    ],
)
def test_changed_arcs_are_grouped_and_named(heads, relations, expected):
    test = DependencyTree(
        words=WORDS,
        heads=tuple(heads.get(at, head) for at, head in enumerate(GOLD.heads, 1)),
        relations=tuple(relations.get(at, name) for at, name in enumerate(GOLD.relations, 1)),
    )
    found, scores = diff(GOLD, test), score_dependencies([GOLD], [test])
    assert named(found) == [expected]
    assert (found.labelled.f1, found.unlabelled.f1) == pytest.approx((scores.las, scores.uas))


TRACED = "(S (NP-1 (N New_York)) (VP (V lost) (NP-2 (N it)) (S (NP (-NONE- *-1)) (VP=2 (V trying)))))"


@pytest.mark.parametrize(
    ("old", "new", "error_type", "reading"),
    [
        ("-1", "-5", None, None),
        ("*-1", "*-2", "Link", "has the antecedent NP “it”"),
        ("=2", "", "Link", "has no antecedent"),
        ("*-1", "*T*-1", "Empty element", "has NP *T* in S"),
        ("(S (NP-1", "(S-3 (NP-1", "Index", "has S-3, NP-1, NP-2, *-1, VP=2"),
        ("(N New_York)", "(N New) (N York)", "Word boundary", "has New + York"),
        ("(V lost)", "(V lo$) (V $st)", "Word boundary", "has lo$ + $st"),
    ],
)
def test_words_empty_elements_and_links(old, new, error_type, reading):
    trees = [parse_tree(text) for text in (TRACED, TRACED.replace(old, new))]
    found = diff(*trees, Detail.EVERYTHING).differences
    assert [(one.error_type, one.readings[1]) for one in found] == [(error_type, reading)] * bool(reading)
    assert len(pair_data(trees, "AB", found)["steps"]) == len(found)


def test_a_difference_after_a_split_word_is_at_each_trees_own_words():
    trees = [
        parse_tree(text) for text in (HIGH.replace("(PRP I)", "(X I_all)"), LOW.replace("I)", "I) (X all)"))
    ]
    found = diff(*trees)
    assert found.labelled == score_brackets(trees[:1], trees[1:]).counts == diff(HIGH, LOW).labelled
    steps = pair_data(trees, "AB", found.differences)["steps"]
    assert [(step["type"], step["spans"]) for step in steps] == [
        ("Word boundary", [(0, 1), (0, 2)]),
        ("PP attachment", [(4, 6), (5, 7)]),
    ]
