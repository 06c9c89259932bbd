import pytest

from hetconv import format_tree
from hetconv.assist.converter import finish_again
from hetconv.convert.finish.marks import EMPTY, Mark
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.indices import dangling

SENTENCE = DependencyTree(
    words=("The", "door", "was", "painted", "by", "Ann", "."),
    xpos=("DT", "NN", "VBD", "VBN", "IN", "NNP", "."),
    heads=(2, 4, 4, 0, 6, 4, 4),
    relations=("det", "nsubj:pass", "aux:pass", "root", "case", "obl:agent", "punct"),
)
PASSIVE = (
    "( (S (NP-SBJ-1 (DT The) (NN door)) (VP (VBD was) (VP (VBN painted) (NP (-NONE- *-1)) "
    "(PP (IN by) (NP-LGS (NNP Ann))))) (. .)))"
)
UNLINKED = PASSIVE.replace("-1", "")
NO_TRACE = UNLINKED.replace("(NP (-NONE- *)) ", "")


@pytest.fixture(scope="module")
def again(finishing_converter, sample):
    fit = finishing_converter.fit(sample.source)

    def run(before, after, *confirmed):
        trees = parse_tree(before), parse_tree(after)
        return format_tree(finish_again(finishing_converter, SENTENCE, fit, *trees, confirmed)[0])

    return run


def misbracketed(text):
    return text.replace("(VP (VBN painted)", "(ADJP-PRD (VBN painted)")


def elsewhere(text):
    return text.replace("(NN door)", "(NML (NN door))")


def test_mending_a_phrase_brings_its_trace_and_link(again):
    assert "(NP (-NONE- *-1))" in again(misbracketed(NO_TRACE), NO_TRACE)


def test_a_trace_goes_with_the_phrase_that_called_for_it_unless_it_was_confirmed(again):
    assert "-NONE-" not in (text := again(PASSIVE, misbracketed(PASSIVE)))
    assert "-1" not in text
    assert "-NONE-" in again(PASSIVE, misbracketed(PASSIVE), Mark(EMPTY, 4, 4, "*", 0.5))


@pytest.mark.parametrize(
    "decided",
    [
        NO_TRACE,
        UNLINKED,
        PASSIVE.replace("NP-LGS", "NP-TMP"),
        PASSIVE.replace("*-1", "*T*-1"),
        UNLINKED.replace("LGS", "LGS-4"),
    ],
)
def test_a_decision_stays_through_later_edits(again, decided):
    assert again(PASSIVE, decided) == decided
    assert again(decided, elsewhere(decided)) == elsewhere(decided)


def test_an_element_that_a_person_adds_is_linked(again):
    assert again(NO_TRACE, UNLINKED) == PASSIVE


def test_a_new_subject_takes_the_tag_from_its_sister(again):
    before = "( (S (NP-SBJ (DT The)) (NP (NN door)) (VP (VBD was) (VBN painted) (IN by) (NNP Ann)) (. .)))"
    after = again(before, before.replace("(NP (NN", "(NP-SBJ (NN"))
    assert after.count("SBJ") == 1
    assert "(NP-SBJ (NN door))" in after.replace("-1", "")


def test_no_edit_changes_nothing_and_a_gold_tree_stays(finishing_converter, sample):
    fit = finishing_converter.fit(sample.source)
    converted = finishing_converter.convert(sample.source[:40])
    for sentence, one, gold in zip(sample.source, converted, sample.gold, strict=False):
        if gold.words() == one.tree.words() == sentence.words:
            assert finish_again(finishing_converter, sentence, fit, one.tree, one.tree)[0] == one.tree
            assert finish_again(finishing_converter, sentence, fit, gold, gold)[0] == gold
            assert not dangling(finish_again(finishing_converter, sentence, fit, one.tree, gold)[0])
