import random

import pytest
from nltk.metrics.agreement import AnnotationTask

from hetconv.evaluate.reliability import Confusion, coding, disputes, nominal_alpha
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.attributes import Attributes
from hetconv.trees.phrase import Tree


def test_alpha_is_that_of_krippendorffs_example_with_missing_values():
    """Four observers and twelve units, from "Computing Krippendorff's Alpha-Reliability" (2011)."""
    observers = ["123321412...", "1233224125.3", ".3332342251.", "12332441251."]
    units = [[value for value in unit if value != "."] for unit in zip(*observers, strict=True)]
    assert nominal_alpha((unit, 1) for unit in units) == pytest.approx(0.743, abs=5e-4)


@pytest.mark.parametrize("seed", range(5))
def test_alpha_is_nltks(seed):
    rng = random.Random(seed)
    units = [(rng.choices("aaabbc", k=rng.randint(1, 5)), rng.randint(1, 3)) for _ in range(40)]
    each = [values for values, times in units for _ in range(times)]
    triples = [(coder, item, value) for item, values in enumerate(each) for coder, value in enumerate(values)]
    assert nominal_alpha(units) == pytest.approx(AnnotationTask(triples).alpha())


def test_alpha_is_undefined_without_variation():
    assert nominal_alpha([]) is nominal_alpha([("aa", 5), ("b", 1)]) is None


def test_units_are_the_words_that_anyone_made_a_phrase():
    found = coding(
        [
            parse_tree("( (S (NP-SBJ-1 (N we)) (VP (V try) (S (NP (-NONE- *-1)) (VP (T to) (V go))))))"),
            parse_tree("( (S (NP-SBJ-7 (N we)) (VP (V try) (VP (P to) (V go)))))"),
            parse_tree("( (S (NP (N we)) (V try) (VP (T to) (V go))))"),
        ]
    )
    assert sorted(found.units) == [
        (("NP-SBJ",), ("NP-SBJ",), ("NP",)),
        (("S",), ("S",), ("S",)),
        (("S", "VP"), ("VP",), ("VP",)),
        (("VP",), ("VP",), ()),
    ]
    assert found.confusions == {
        Confusion("NP", "NP-SBJ"),
        Confusion("S", ""),
        Confusion("VP", ""),
        Confusion("P", "T", is_tag=True),
    }


def test_words_that_are_split_differently_are_matched_by_their_letters():
    trees = "(S (VP (V cannot)) (NP (N go)))", "(S (VP (V can) (R not)) (NP (N go)))"
    found = coding([*map(parse_tree, trees)])
    assert sorted(found.units) == [((label,), (label,)) for label in ("NP", "S", "VP")]
    assert not found.confusions
    other = parse_tree("(S (V cannot) (XP (N go)))")
    assert disputes([other, parse_tree(trees[0])]) == [([0], ((), ("VP",))), ([1], (("XP",), ("NP",)))]
    assert ([0], (("V",), ())) in disputes([other, parse_tree(trees[1])])


def test_a_phrase_is_its_words_with_its_edge_label():
    def sentence(first, second, third, edge):
        words = [Tree("w", (), "abc"[at], Attributes(place=at)) for at in (first, second, third)]
        return Tree("s", (Tree("np", tuple(words[:2]), None, Attributes(edge=edge)), words[2]))

    found = coding([sentence(0, 2, 1, "su"), sentence(0, 2, 1, "obj"), sentence(0, 1, 2, "su")])
    assert {(("np/su",), ("np/obj",), ()), ((), (), ("np/su",))} < set(found.units)
    assert len(found.units) == 3
