import pytest

from hetconv import read_trees
from hetconv.evaluate.tgrep.patterns import PatternError
from hetconv.resources import SAMPLE_DATA
from hetconv.trees.codec import pack_tree
from hetconv.trees.crossing import has_gap, loose_words, word_sets
from hetconv.ui.search.concordance import Line, _row
from hetconv.workspace.tree_search.examples import examples
from hetconv.workspace.tree_search.findings import Match
from hetconv.workspace.tree_search.scopes import Scope, StoredTree
from hetconv.workspace.tree_search.variations import VariationFinder
from tests.workspace.tree_search.test_patterns import TREE, by_nltk, find, search

TREES = read_trees(SAMPLE_DATA / "crossing/target.export")
#: Das Brot hat er schon gebacken .
FRONTED = TREES[1]
#: Anna kocht die Suppe und deckt den Tisch .
SHARED_SUBJECT = TREES[8]


@pytest.mark.parametrize(
    ("pattern", "tree", "spans"),
    [
        ("NP{OA}", FRONTED, [(0, 2)]),
        ("NP{SB}", FRONTED, []),
        ("{SB|MO}", FRONTED, [(4, 5), (3, 4)]),
        ("/^V{2}/{HD}|PPER", FRONTED, [(5, 6), (3, 4)]),
        ('i@"vp"{OC}{gap}<1NP{!SB}', FRONTED, [(0, 6)]),
        ("S{!gap}{!*}", FRONTED, [(0, 6)]),
        ("*{~SB}", SHARED_SUBJECT, [(0, 1)]),
        ("S < *{~*}{SB}", SHARED_SUBJECT, [(0, 4)]),
        ('*{~OA}|"{gap}"|{', SHARED_SUBJECT, []),
    ],
)
def test_conditions(pattern, tree, spans):
    for text in (pattern, by_nltk(pattern)):
        assert [found[:2] for found in search(text, [TREE, tree])[1]] == spans


def test_gaps_and_spans_are_those_of_the_word_sets():
    expected = [
        [
            (min(words), max(words) + 1, number)
            for number, words in enumerate(word_sets(tree))
            if has_gap(words, loose_words(tree))
        ]
        for tree in TREES
    ]
    assert 40 < sum(map(bool, expected)) < 80
    for pattern in ("*{gap}", "*{gap}=a"):
        assert [[found[:3] for found in each] for each in search(pattern, TREES)] == expected


@pytest.mark.parametrize(
    ("relation", "holds"),
    [
        (".", lambda one, other: max(one) + 1 == min(other)),
        (",", lambda one, other: max(other) + 1 == min(one)),
        ("..", lambda one, other: max(one) < min(other)),
        (",,", lambda one, other: max(other) < min(one)),
    ],
)
def test_precedence_is_that_of_the_words(relation, holds):
    pattern = f"NP|VP|PP {relation} VAFIN|VVPP"
    for tree, matches in zip(TREES, search(pattern, TREES), strict=True):
        nodes = list(zip(tree.nodes(), word_sets(tree), strict=True))
        verbs = [words for node, words in nodes if node.label in ("VAFIN", "VVPP")]
        assert [found.node for found in matches] == [
            number
            for number, (node, words) in enumerate(nodes)
            if node.label in ("NP", "VP", "PP") and any(holds(words, verb) for verb in verbs)
        ]
    with pytest.raises(PatternError, match="cannot follow the order of words"):
        find(by_nltk(pattern), FRONTED)


def test_examples_show_edges_and_gaps():
    offered = [example.pattern for example in examples(TREES)]
    assert offered[-3:] == ["NP{SB}", "*{~SB}", "VP{gap}"]
    assert all(any(search(pattern, TREES)) for pattern in offered)


def test_the_concordance_leaves_the_words_in_a_gap_unmarked():
    match = Match(Scope.TARGET, 1, b"", *find("VP", FRONTED)[0])
    row = _row(Line(match, FRONTED, FRONTED.words(), ""), "")
    assert (row["label"], row["parts"], row["after"]) == (
        "VP:OC",
        ["Das Brot", "hat er", "schon gebacken"],
        ".",
    )


def test_variations_are_over_the_words_in_their_order(tmp_path):
    path = tmp_path / "two.discbracket"
    path.write_text(
        "(S (VP (NP (T 0=das) (T 1=Brot)) (T 4=gern) (T 5=essen)) (T 2=will) (T 3=er))\n"
        "(S (VP (NP (T 0=das) (T 1=Brot)) (T 5=essen)) (T 2=will) (T 3=er) (T 4=gern))\n"
    )
    finder = VariationFinder()
    for number, tree in enumerate(read_trees(path), 1):
        finder.add(Scope.TARGET, StoredTree(number, pack_tree(tree), None, ""))
    (found,) = finder.variations(True)
    assert (found.words, [variant.label for variant in found.variants]) == ("gern essen", ["part of VP", ""])
