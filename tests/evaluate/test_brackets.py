import random
import runpy

import pytest

from hetconv.errors import FormatError
from hetconv.evaluate.alignment import AlignmentError, check_alignment
from hetconv.evaluate.brackets import BracketCounts, score_brackets
from hetconv.evaluate.parameters import Parameters, read_parameters, representatives
from hetconv.formats.brackets.writer import parse_tree
from hetconv.formats.read import read_dependencies, read_trees
from hetconv.formats.write import write_trees
from hetconv.trees.phrase import build_tree
from tests.formats.support import file

GOLD = "( (S (NP-SBJ-1 (DT The) (NN rain)) (VP (VBD let) (PRT (RP up)) (NP (-NONE- *))) (. .)))"


def score(gold, test, **options):
    return score_brackets([parse_tree(gold)], [parse_tree(test)], **options)


def test_wrappers_traces_punctuation_and_function_tags_are_ignored():
    test = "(TOP (S (NP (DT The) (NN rain)) (VP (VBD let) (ADVP (RP up)) (X (NN .)))))"
    scores = score(GOLD, test)
    assert (scores.f1, scores.exact_match, scores.tagging_accuracy) == (100, 100, 100)
    assert score(GOLD, test, function_tags=True).counts == BracketCounts(3, 4, 4)


def test_counts_of_a_wrong_tree():
    scores = score(GOLD, "(S (DT The) (VP (NN rain) (NN let)) (PP (PP (PRT (RP up)))) (. .))")
    (sentence,) = scores.sentences
    assert sentence.missing == ((0, 2, "NP"), (2, 4, "VP"))
    assert sentence.crossing == ((1, 3, "VP"),)
    assert (scores.recall, scores.precision, scores.tagging_accuracy) == (50, 40, 75)
    assert (scores.average_crossing, scores.crossing_at_most(0), scores.crossing_at_most(2)) == (1, 0, 100)
    assert scores.by_label()["PP"] == BracketCounts(0, 0, 2)
    assert (len(scores.up_to(5).sentences), len(scores.up_to(4).sentences), scores.up_to(4).f1) == (1, 0, 0)


def test_a_repeated_bracket_matches_once():
    assert score("(NP (NN a))", "(NP (NP (NN a)))").counts == BracketCounts(1, 1, 2)


def test_function_tags_match_in_any_order():
    assert score("(PP-LOC-CLR=1 (IN a))", "(PP-CLR-LOC-2 (IN a))", function_tags=True).f1 == 100


def test_parameter_file():
    text = (
        "## note\nDEBUG 0\nLABELED 0\nCUTOFF_LEN 2\nDELETE_LABEL X\nDELETE_LABEL_FOR_LENGTH .\nEQ_WORD a A\n"
    )
    parameters = read_parameters(file(text + "EQ_LABEL NN N\n"))
    scores = score("(S (X (NN a) (X b)) (. .))", "(VP (N A) (X b) (Y (. .)))", parameters=parameters)
    assert scores.counts == BracketCounts(1, 1, 2)
    assert (parameters.cutoff_length, scores.sentences[0].length, scores.tagging_accuracy) == (2, 2, 100)
    assert read_parameters(file("LABELED 1")) == Parameters()


def test_faults_in_a_parameter_file():
    with pytest.raises(FormatError) as error:
        read_parameters(file("LABELED 1\nLABELLED 1\nEQ_LABEL A\nCUTOFF_LEN x\n"))
    assert [problem.line for problem in error.value.problems] == [2, 3, 4]


def test_equal_labels_chain():
    assert representatives([("A", "B"), ("C", "D"), ("B", "D")]) == dict.fromkeys("ABCD", "A")


@pytest.mark.parametrize(
    ("test", "index", "cause"),
    [
        (["ab", "cx"], 1, "word 2 is 'd' in gold but 'x'"),
        (["a", "cd"], 0, "2 words in gold"),
        (["ab"], 1, "test ends"),
    ],
)
def test_misalignment_names_the_first_sentence(test, index, cause):
    with pytest.raises(AlignmentError, match=f"sentence {index + 1} .*{cause}"):
        check_alignment(["ab", "cd"], test)


@pytest.mark.parametrize("task", ["wsj", "craft", "gum", "icepahc"])
def test_equal_to_the_independent_scorer(shared, tmp_path, task):
    gold_path, test_path = shared / "data" / task / "dev.gold.mrg", tmp_path / "test.mrg"
    gold, source = read_trees(gold_path), read_dependencies(gold_path.with_name("dev.conllu"))
    chance = random.Random(0)
    test = []
    for tree, sentence in zip(gold, source, strict=True):
        brackets = [
            (start, end, chance.choice([label] * 20 + ["PRT", "NP-SBJ", "ROOT"]))
            for start, end, label in tree.brackets()
            for _ in range(chance.choice([0, 2] + [1] * 20))
        ]
        test.append(build_tree(sentence.words, sentence.tags, brackets, "TOP"))
    write_trees(test, test_path)
    independent = runpy.run_path(str(shared / "score.py"))["score"]
    for function_tags in (False, True):
        ours = score_brackets(gold, test, function_tags=function_tags)
        theirs = independent(gold_path, test_path, function_tags, gold_path.with_name("dev.conllu"))
        assert theirs == {"LR": ours.recall, "LP": ours.precision, "F1": ours.f1, "exact": ours.exact_match}
        assert 50 < ours.f1 < 95


def test_quote_label_keeps_a_quotation_mark_that_only_gold_deletes():
    gold, test = (
        parse_tree(f"(S (NP (NNS dogs) {inner}) {outer} (NN food))")
        for inner, outer in [("", "('' ')"), ("(POS ')", "")]
    )
    texts = ("DELETE_LABEL ''\n", "DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS\n")
    assert [score_brackets([gold], [test], read_parameters(file(text))).f1 for text in texts] == [100, 50]
