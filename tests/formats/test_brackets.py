import nltk
import pytest
from hypothesis import given, strategies as st

from hetconv.errors import FormatError
from hetconv.formats.brackets.reader import scan_brackets
from hetconv.formats.brackets.writer import format_tree, parse_tree
from hetconv.formats.read import read_dependencies, read_trees
from hetconv.formats.write import write_trees
from hetconv.trees.phrase import Tree, build_tree
from hetconv.trees.words import plain_spelling
from tests.formats.support import RAIN, file, phrase_trees, problems, summary

INDENTED = "( (S\n    (NP (NN Rain))\n    (VP (VBD fell))\n    (. .)))\n"
FLUSH = "(ROOT\n(S\n(NP (NN Rain))\n(VP (VBD fell))))\n"


@given(st.lists(phrase_trees(), min_size=1, max_size=3), st.booleans())
def test_round_trip(trees, pretty):
    assert read_trees(file("\n".join(format_tree(tree, pretty=pretty) for tree in trees))) == trees


def test_layouts():
    tree = parse_tree(INDENTED)
    assert format_tree(tree) == "( (S (NP (NN Rain)) (VP (VBD fell)) (. .)))"
    assert format_tree(tree, pretty=True) == "(\n  (S\n    (NP (NN Rain))\n    (VP (VBD fell))\n    (. .)))"


def test_wrappers_and_lines_are_kept(inputs):
    entries = summary((inputs / "wrappers.mrg").read_bytes()).preview
    assert [(entry.content.wrapper, entry.line) for entry in entries] == [
        ("", 3),
        ("TOP", 3),
        ("ROOT", 4),
        ("", 8),
    ]


def test_odd_words_stay_one_token_for_any_reader(inputs):
    (sentence,) = read_dependencies(inputs / "odd-words.conllu")
    text = format_tree(build_tree(sentence.words, sentence.tags, [(0, len(sentence), "A (B)")]))
    expected = list(map(plain_spelling, sentence.words))
    assert list(map(plain_spelling, read_trees(file(text))[0].words())) == expected
    assert list(map(plain_spelling, nltk.Tree.fromstring(text).leaves())) == expected
    assert len(text.splitlines()) == 1


def test_other_spaces_are_part_of_a_word():
    assert parse_tree("(NP\n\xa0 (CD 10\xa0000) (PU \u3000))").words() == ("10\xa0000", "\u3000")


@pytest.mark.parametrize("pretty", [False, True])
def test_deep_tree(tmp_path, pretty):
    tree = Tree("NN", (), "deep")
    for _ in range(2000):
        tree = Tree("NP", (tree,))
    write_trees([tree, tree], tmp_path / "deep.mrg", pretty=pretty)
    assert read_trees(tmp_path / "deep.mrg") == [tree, tree]


@pytest.mark.parametrize("tree", [RAIN, INDENTED, FLUSH, "(S\n  (NP (NN Rain))\n  (VP (VBD fell)))\n"])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_unbalanced_trees_spare_the_others(tree, gap):
    tree += gap
    unclosed, overclosed = tree.replace("Rain))", "Rain)"), tree.replace("fell))", "fell)))")
    found = summary(tree + unclosed + tree + overclosed + tree)
    lines = tree.count("\n")
    assert [entry.line for entry in found.preview] == [1, 2 * lines + 1, 4 * lines + 1]
    assert [(problem.line, problem.message) for problem in found.problems] == [
        (lines + 1, "the tree is not closed: 1 closing bracket missing"),
        (3 * lines + 1, "the tree has 1 closing bracket too many"),
    ]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("(S\n  (NP the rain))", 3, "'the' is out of place in (NP"),
        ("(S (NN file(s)))", 2, "-LRB-"),
        ("(S\n  (NP) (NN a))", 3, "(NP) is empty"),
        ("(S (NP (-NONE- *)))", 2, "no words"),
        ("Sentence skipped", 2, "outside any tree"),
    ],
)
def test_faults(text, line, cause):
    ((found_line, message),) = problems(f"{RAIN}{text}\n{RAIN}")
    assert found_line == line
    assert cause in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ", "no tree"),
        (RAIN * 2, "found 2"),
        ("rain", "outside"),
        ("(S (NN a)", "missing"),
        (RAIN + ")", "too many"),
    ],
)
def test_parse_tree_wants_exactly_one_tree(text, cause):
    with pytest.raises(FormatError, match=cause):
        parse_tree(text)


def test_markup_and_comments_are_skipped():
    banner = "*x* (C) 1995 *x*\n<DATE>1996 (May)</DATE>\n"
    text = f"{banner}<S ID=7>\n{RAIN}</S>\n<S ID=8>{RAIN[:-1]}</S>\n/*\n(a\n*/\n"
    found = summary(text)
    assert [(entry.id, entry.line) for entry in found.preview] == [("7", 4), ("8", 6)]
    assert not found.problems


def test_historical_dialect():
    found = summary(
        "( (CODE <P_1>) (ID TALE,.0))\n"
        "( (IP (NP-SBJ *con*) (VBD Went-go) (CODE {COM:a-b}) (ADJ North-East-north-east) (NUM 0) (, ---)\n"
        "\t(CP (WNP-1 0) (NP *T*-1) (N to-day-today)) (. .-.)) (ID TALE,.1))\n"
    )
    (entry,) = found.preview
    assert (entry.id, entry.line, found.problems) == ("TALE,.1", 2, ())
    assert format_tree(entry.content) == (
        "( (IP (NP-SBJ (-NONE- *con*)) (VBD Went) (ADJ North-East) (NUM 0) (, -) "
        "(CP (WNP-1 (-NONE- 0)) (NP (-NONE- *T*-1)) (N to-day)) (. .)))"
    )
    lemmas = [leaf.attributes.lemma for leaf in entry.content.leaves()]
    assert lemmas == ["go", "north-east", "", "-", "today", "."]


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("/*\nOnly leaves tagged -NONE- are empty elements.\n*/\n", ("Say", "0")),
        ("( (S (-NONE- *) (VB Go)) (ID z))\n", ("Say", "0")),
        ("( (S (NP *con*) (VB Go)) (ID z))\n", ("Say",)),
        ("", ("Say",)),
    ],
)
def test_the_end_of_a_long_file_can_tell_what_a_zero_is(ending, words):
    text = "( (S (VB Say) (CD 0)) (ID a))\n" + "( (S (NN Rain)) (ID b))\n" * 2500 + ending
    found = list(scan_brackets(text.splitlines(keepends=True), "a.psd"))
    assert found[0].words == words and len(found) == text.count("(ID")


def test_only_historical_files_lose_zeros_and_only_lemmatised_ones_hyphens():
    assert read_trees(file("( (NP (CD 0) (SYM *) (JJ x-ray) (ID a)))"))[0].words() == ("0", "*", "x-ray", "a")
    assert read_trees(file("( (IP (C 0) (D an) (N x-ray)) (ID A,1))"))[0].words() == ("an", "x-ray")
