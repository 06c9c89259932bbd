from hetconv.formats.brackets.writer import parse_tree
from hetconv.workspace.store.packing import pack_tree
from hetconv.workspace.tree_search.scopes import Scope, StoredTree
from hetconv.workspace.tree_search.variations import VariationFinder

USUAL = "(S (T x) (T in) (NP (T the) (T end)) (T y))"
FLAT = "(S (T z) (T In) (T The) (T end) (T y))"


def variations(texts, same_context=True):
    finder = VariationFinder()
    for number, text in enumerate(texts, 1):
        finder.add(Scope.TARGET, StoredTree(number, pack_tree(parse_tree(text)), None, ""))
    return [
        (each.words, [(label, [match.number for match in matches]) for label, matches in each.variants])
        for each in finder.variations(same_context)
    ]


def test_a_lone_exception_comes_before_an_even_split():
    split = ["(S (T so) (ADVP (T far) (T off)) (T .))", "(S (T so) (T far) (T off) (T .))"]
    assert variations([*split, USUAL, FLAT, USUAL, USUAL]) == [
        ("the end", [("NP", [3, 5, 6]), ("", [4])]),
        ("far off", [("ADVP", [1]), ("", [2])]),
    ]


def test_other_contexts_and_function_tags_are_no_variation():
    trees = [USUAL, USUAL.replace("NP", "NP-TMP"), "(S (T the) (T end) (T game))"]
    assert variations(trees) == []
    assert variations(trees, same_context=False) == [("the end", [("NP", [1, 2]), ("", [3])])]


def test_one_difference_is_listed_once():
    left, right = "(S (X (T a) (T b)) (T c))", "(S (T a) (X (T b) (T c)))"
    assert len(variations([left, right])) == 1
    assert variations([]) == variations(["(S (T a))"]) == []


def test_spellings_of_a_word_are_one_word():
    trees = [USUAL.replace("end", "-LCB-").replace("y", "``"), FLAT.replace("end", "{").replace("y", "“")]
    assert variations(trees) == [("the {", [("NP", [1]), ("", [2])])]
