import random

import nltk
import pytest
from hypothesis import given, settings, strategies as st
from nltk import tgrep

from hetconv import read_trees
from hetconv.evaluate.tgrep.patterns import Pattern, PatternError
from hetconv.formats.brackets.writer import parse_tree
from hetconv.formats.libraries import to_nltk
from hetconv.resources import SAMPLE_DATA
from hetconv.trees.attributes import Header
from hetconv.trees.codec import pack_tree
from hetconv.trees.edits.bulk import Action, Change, change_all
from hetconv.trees.phrase import Tree
from hetconv.workspace.tree_search.examples import examples
from hetconv.workspace.tree_search.scopes import StoredTree

TREE = parse_tree("( (S (NP-SBJ (PRP$ her) (NN dog)) (VP (VBD saw) (NP (-NONE- *)) (NP (DT a) (NN dog)))))")
RELATIONS = "< > <, >, <2 >2 <- >- <-2 <: >: << >> <<, <<' >>, >>' <<: >>: . , .. ,, $ $. $, $.. $,,"


def search(pattern, trees, **options):
    stored = [StoredTree(number, pack_tree(tree), None, "") for number, tree in enumerate(trees)]
    return [found for _, found in Pattern(pattern, **options).search(stored)]


def find(pattern, tree, **options):
    return search(pattern, [tree], **options)[0]


def spans(pattern, **options):
    return [(found.start, found.end) for found in find(pattern, TREE, **options)]


def by_nltk(pattern):
    """A macro, even an unused one, leaves the matching to nltk."""
    return f"@ unused X; {pattern}"


def one_of(text):
    return st.sampled_from(text.split())


LEAVES = st.builds(Tree, one_of("T A -NONE- ("), st.just(()), one_of("a B A -LRB- 2"))
TREES = st.recursive(
    LEAVES,
    lambda trees: st.builds(Tree, one_of("A B A-1"), st.lists(trees, min_size=1, max_size=3).map(tuple)),
    max_leaves=8,
)
NAMES = one_of('* __ A B T a 2 \'A A|B T|a|"(" /^[AB]/ i@"a" i@/b/ -NONE- -LRB-')
OPERATORS = one_of(RELATIONS + " <1 >1 <' >' <-1 >-2 <3 <0 >-0 <<1 % %. %, %.. %,, <99999999999999999999")


def with_relations(nodes):
    negation = st.sampled_from(["", "", "!"])
    single = st.builds("{}{} {}".format, negation, OPERATORS, NAMES | nodes.map("({})".format))
    pair = st.builds("{} {} {}".format, single, st.sampled_from(["", "&", "|"]), single)
    grouped = st.builds("{}[{}] {} {}".format, negation, pair, st.sampled_from(["", "|"]), single)
    return st.builds("{} {}".format, NAMES | nodes.map("({})".format), single | pair | grouped)


PATTERNS = st.lists(with_relations(NAMES | with_relations(NAMES)), min_size=1, max_size=2).map("; ".join)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(PATTERNS, st.lists(TREES, min_size=1, max_size=4), st.booleans())
def test_tables_give_the_matches_of_nltk(pattern, trees, categories_only):
    trees = [*trees, TREE.with_header(Header("1")), parse_tree("(A (B (A (T a) (T B)) (T a)) (A (B (A A))))")]
    ours, theirs = (
        search(text, trees, categories_only=categories_only) for text in (pattern, by_nltk(pattern))
    )
    assert ours == theirs


@pytest.mark.parametrize("relation", RELATIONS.split())
def test_each_relation_holds_between_the_same_nodes_as_in_nltk(relation):
    rng = random.Random(relation)

    def grow(depth):
        if rng.random() < depth / 4:
            return Tree(rng.choice("ABC"), (), rng.choice("ABC"))
        return Tree(rng.choice("ABC"), tuple(grow(depth + 1) for _ in range(rng.randint(1, 3))))

    trees, pattern = [grow(rng.randint(1, 2)) for _ in range(40)], f"A|B {relation} A"
    assert any(found := search(pattern, trees))
    assert found == search(by_nltk(pattern), trees)


def test_only_labels_macros_and_positions_need_trees(monkeypatch):
    monkeypatch.delattr("hetconv.evaluate.tgrep.patterns.unpack_tree")
    assert spans('/^NP/ [< DT | <, "PRP$"] !<< cat; # a comment') == [(0, 2), (3, 5)]
    for pattern in (by_nltk("NP"), "NP=a < (DT > =a)", "N(0,)"):
        with pytest.raises(NameError):
            spans(pattern)


@pytest.mark.parametrize(
    "pattern", ["DT !< cat", "DT < cat|a", "DT < cat | < a", "cat; DT", "DT ![< a < cat]"]
)
def test_a_tree_may_lack_a_name_that_the_pattern_can_do_without(pattern):
    assert spans(pattern) == [(3, 4)]


def test_names_are_remembered_from_one_table_to_the_next():
    trees = [parse_tree(f"(S (T w{number % 400}))") for number in range(800)]
    assert [at for at, found in enumerate(search("T < w7|w399", trees)) if found] == [7, 399, 407, 799]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("relation", RELATIONS.split())
def test_phrases_match_as_in_nltk(relation):
    pattern = f"/^(NP|VP|S|PRP|NNS?)$/ {relation} /^(NP|VP|PP|S|DT|NN)/"
    trees, theirs, total = read_trees(SAMPLE_DATA / "target.mrg")[:25], tgrep.tgrep_compile(pattern), 0
    for tree, ours in zip(trees, search(pattern, trees), strict=True):
        parented = nltk.ParentedTree.convert(to_nltk(tree))
        expected = [at for at, node in enumerate(parented.subtrees()) if theirs(node)]
        assert [found.node for found in ours if not found.is_word] == expected
        total += len(expected)
    assert total


def test_words_have_parents_and_neighbours():
    assert spans('dog > (NN $ "PRP$")') == [(1, 2)]
    assert spans("dog . saw") == [(1, 2)]
    assert len(spans("*")) == len([*TREE.nodes()])


def test_a_node_is_not_taken_for_its_twin():
    twins = parse_tree("(NP (NN dog) (NN dog))")
    assert [found.start for found in find("NN >>, NP", twins)] == [0]


def test_a_name_can_be_labelled():
    assert spans('/^NP/=a < (NN $ ("PRP$" > =a))') == [(0, 2)]
    assert spans("@ verb /^VB/; VP < @verb=v < (NP < DT=d) : =v .. =d") == [(2, 5)]
    assert spans("VP < VBD=v << DT=d : =d .. =v") == []


def test_function_tags_can_be_ignored():
    assert spans("NP") == [(3, 3), (3, 5)]
    assert spans("NP", categories_only=True) == [(0, 2), (3, 3), (3, 5)]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("NP <", "character 4 on: “<”. A relation needs a node"),
        ("NP < (DT", "brackets do not pair"),
        ("NP < PRP$", "quotation marks"),
        ('NP < "dog', "character 6 on.*not closed"),
        ("/^S/ < /dog", "character 8 on.*needs a / at each end"),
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
        assert len(find(pattern, tree)) == len(find(by_nltk(pattern), tree)) == 1
    unwrapped = change_all(tree, Change(Action.UNWRAP), [found.node for found in find("X", tree)])
    assert unwrapped.tree == parse_tree("(S (NP (DT a) (NN dog)) (. .))")


def test_every_example_finds_something_whatever_the_labels():
    odd = parse_tree("(S/N (A.$ (B+-X (T 名)) (C|D-1 (-NONE- *)) (T b) (T c) (E (F (T d)))))")
    for trees in ([odd], read_trees(SAMPLE_DATA / "target.mrg")[:50]):
        offered = examples(trees)
        assert len(offered) >= 5
        for example in offered:
            assert any(search(example.pattern, trees)), example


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
    assert [found.start for found in find(pattern, tree)] == places
