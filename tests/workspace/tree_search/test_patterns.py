import nltk
import pytest
from nltk import tgrep

from hetconv import read_trees
from hetconv.formats.brackets.writer import parse_tree
from hetconv.formats.libraries import to_nltk
from hetconv.resources import SAMPLE_DATA
from hetconv.trees.edits.bulk import Action, Change, change_all
from hetconv.trees.phrase import Tree
from hetconv.workspace.tree_search.examples import examples
from hetconv.workspace.tree_search.patterns import Pattern, PatternError

TREE = parse_tree("( (S (NP-SBJ (PRP$ her) (NN dog)) (VP (VBD saw) (NP (-NONE- *)) (NP (DT a) (NN dog)))))")
RELATIONS = "< > <, >, <2 >2 <- >- <-2 <: >: << >> <<, <<' <<: >>: . , .. ,, $ $. $, $.. $,,"


def spans(pattern, **options):
    return [(found.start, found.end) for found in Pattern(pattern, **options).find(TREE)]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("relation", RELATIONS.split())
def test_phrases_match_as_in_nltk(relation):
    pattern = f"/^(NP|VP|S|PRP|NNS?)$/ {relation} /^(NP|VP|PP|S|DT|NN)/"
    ours, theirs, total = Pattern(pattern), tgrep.tgrep_compile(pattern), 0
    for tree in read_trees(SAMPLE_DATA / "target.mrg")[:25]:
        parented = nltk.ParentedTree.convert(to_nltk(tree))
        expected = [at for at, node in enumerate(parented.subtrees()) if theirs(node)]
        assert [found.node for found in ours.find(tree) if not found.is_word] == expected
        total += len(expected)
    assert total


def test_words_have_parents_and_neighbours():
    assert spans('dog > (NN $ "PRP$")') == [(1, 2)]
    assert spans("dog . saw") == [(1, 2)]
    assert len(spans("*")) == len([*TREE.nodes()])


def test_a_node_is_not_taken_for_its_twin():
    twins = parse_tree("(NP (NN dog) (NN dog))")
    assert [found.start for found in Pattern("NN >>, NP").find(twins)] == [0]


def test_function_tags_can_be_ignored():
    assert spans("NP") == [(3, 3), (3, 5)]
    assert spans("NP", categories_only=True) == [(0, 2), (3, 3), (3, 5)]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("NP <", "character 4 on: “<”. A relation needs a node"),
        ("NP < (DT", "brackets do not pair"),
        ("NP < PRP$", "quotation marks"),
        ("/[/", "regular expression of the pattern is not valid"),
        ("NP <<<< DT", "operator"),
        ("@noun", "noun not defined"),
        ("@ loop @loop; @loop", "uses itself"),
        ("NP < =x", "not bound"),
        (r"i@/\S/", r"\(\?i\)"),
        ("(" * 400 + "NP" + ")" * 400, "(?i)nest"),
    ],
)
def test_a_bad_pattern_is_explained(pattern, message):
    with pytest.raises(PatternError, match=message):
        spans(pattern)


def test_depth_is_no_limit():
    tree = Tree("NP", (Tree("DT", (), "a"), Tree("NN", (), "dog")))
    for _ in range(1000):
        tree = Tree("X", (tree,))
    tree = Tree("S", (tree, Tree(".", (), ".")))
    for pattern in ("S << dog", "DT >>, S", "DT . NN", "NN ,, a", "S <<' /\\./"):
        assert len(Pattern(pattern).find(tree)) == 1
    unwrapped = change_all(tree, Change(Action.UNWRAP), [found.node for found in Pattern("X").find(tree)])
    assert unwrapped.tree == parse_tree("(S (NP (DT a) (NN dog)) (. .))")


def test_every_example_finds_something_whatever_the_labels():
    odd = parse_tree("(S/N (A.$ (B+-X (T 名)) (C|D-1 (-NONE- *)) (T b) (T c) (E (F (T d)))))")
    for trees in ([odd], read_trees(SAMPLE_DATA / "target.mrg")[:50]):
        offered = examples(trees)
        assert len(offered) >= 5
        for example in offered:
            assert any(map(Pattern(example.pattern).find, trees)), example


@pytest.mark.parametrize(
    ("pattern", "places"),
    [
        ('"("', [0, 1]),
        ("-LRB- > X", [0, 1]),
        (r"/^\($/", [0, 1]),
        ('"["', [2]),
        ("-LCB-", [3]),
        ('"1/2"', [4]),
        ('i@"F(X)"', [5]),
        ('i@"f-LRB-x-RRB-"', [5]),
        (r'"\""', [6, 7]),
        ("``", [6]),
        ("-RRB-", [8]),
        ("cafe\u0301", [9]),
    ],
)
def test_a_word_is_found_however_the_source_spells_it(pattern, places):
    words = ("(", "-LRB-", "-LSB-", "{", r"1\/2", "f-LRB-x-RRB-", "``", '"', "]", "café")
    tree = Tree("S", tuple(Tree(")" if word == "]" else "X", (), word) for word in words))
    assert [found.start for found in Pattern(pattern).find(tree)] == places
