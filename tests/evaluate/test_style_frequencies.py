"""Styles between two phrase treebanks: the rules, labels and the like whose rates differ."""

import json
from dataclasses import replace

import pytest

from hetconv import read_trees, write_trees
from hetconv.cli.main import main
from hetconv.evaluate.styles.compare import compare_styles
from hetconv.evaluate.styles.keyness import Rate, critical_value, log_likelihood
from hetconv.evaluate.styles.treebank import Treebank
from hetconv.evaluate.tgrep.patterns import Pattern
from hetconv.formats.brackets.writer import parse_tree
from hetconv.resources import SAMPLE_DATA
from hetconv.trees.codec import pack_tree
from hetconv.workspace.tree_search.scopes import StoredTree

USUAL = "(S (NP-SBJ (DT the) (NN dog)) (VP (VBD ate) (NP (NML (NN ice) (NN cream)) (NNS cones))) (. .))"


def bank(*texts, times=40):
    return [parse_tree(text) for _ in range(times) for text in texts]


def frequencies(first, second):
    report = compare_styles(Treebank.of(first, "a"), Treebank.of(second, "b"))
    return {finding.question.title: finding for finding in report.frequencies}


def marked(example):
    return list(example.tree.nodes())[example.node].label, " ".join(
        example.words[at] for at in example.marked
    )


def matches(pattern, trees):
    stored = [StoredTree(0, pack_tree(tree), None, "") for tree in trees]
    return sum(len(found) for _, found in Pattern(*pattern).search(stored))


def assert_patterns_find_what_was_counted(findings, first, second):
    assert findings
    for finding in findings.values():
        for usage, trees in ((finding.a, first), (finding.b, second)):
            assert (matches(usage.pattern, trees) if usage.pattern else 0) == usage.counts["with"]
            example = usage.examples[0]
            assert example.pattern is None or matches(example.pattern, [example.tree])


def test_the_statistics_agree_with_hand_calculation():
    # 2 (30 ln 1.5 + 10 ln 0.5 + 70 ln 7/8 + 90 ln 9/8)
    assert log_likelihood(Rate(30, 100), Rate(10, 100)) == pytest.approx(12.972, abs=0.001)
    assert [critical_value(1), critical_value(500)] == pytest.approx([3.84, 15.14], abs=0.01)


@pytest.mark.parametrize(
    ("old", "new", "titles"),
    [
        ("(NML (NN ice) (NN cream))", "(NN ice) (NN cream)", {"Label NML", "Rule NP → NN NN NNS"}),
        ("NP-SBJ", "NP-LGS", {"Function tag -SBJ", "Function tag -LGS"}),
        ("NP-SBJ", "NP", {"Function tags"}),
        ("(VBD ate)", "(VBD ate) (ADVP (-NONE- *T*-1))", {"Empty elements"}),
        ("NP-SBJ", "NP-SBJ-1", set()),
        ("(DT the)", "(DT the) (, ,)", set()),
    ],
)
def test_one_habit_is_not_reported_again_in_every_rule(old, new, titles):
    first, second = bank(USUAL), bank(USUAL.replace(old, new))
    found = frequencies(first, second)
    assert found.keys() == titles
    if found:
        assert_patterns_find_what_was_counted(found, first, second)


def test_an_example_stands_beside_the_same_words_in_the_other_treebank():
    other = "(S (NP-SBJ (PRP it)) (VP (VBD hit) (NP (NN stone) (NN garden) (NNS walls))) (. .))"
    flat = USUAL.replace("(NML (NN ice) (NN cream))", "(NN ice) (NN cream)")
    finding = frequencies(bank(other, flat), bank(USUAL))["Label NML"]
    assert marked(finding.b.examples[0]) == ("NML", "ice cream")
    assert marked(finding.a.examples[0]) == ("NP", "ice cream cones")
    assert finding.a.examples[0].number == 2
    assert finding.b.items == ("NP → NML NNS",)


def test_a_habit_of_one_text_or_a_small_difference_is_no_finding():
    odd = USUAL.replace("NML", "NX")
    usual = bank(USUAL, times=360)
    assert "Label NX" in frequencies(bank(odd, *[USUAL] * 11, times=30), usual)
    assert not frequencies(bank(odd, times=30) + usual[30:], usual)
    # Significant, at a log-likelihood of 17, but the odds are not twice as high.
    assert not frequencies(bank(*[odd] * 4, *[USUAL] * 3, times=60), bank(*[odd] * 3, *[USUAL] * 4, times=60))


def test_edge_labels_where_branches_cross():
    trees = read_trees(SAMPLE_DATA / "crossing" / "target.export")

    def renamed(node, children):
        edge = node.attributes.edge.replace("SB", "SUBJ")
        return replace(node, children=children).with_attributes(edge=edge)

    changed = [tree.fold(renamed) for tree in trees]
    found = frequencies(trees, changed)
    assert found.keys() == {"Edge label SB", "Edge label SUBJ"}
    assert marked(found["Edge label SB"].a.examples[0]) == marked(found["Edge label SB"].b.examples[0])
    assert_patterns_find_what_was_counted(found, trees, changed)


def test_the_command_ranks_them(capsys, tmp_path):
    trees = read_trees(SAMPLE_DATA / "target.mrg")

    def renamed(node, children):
        return replace(node, label=node.label.replace("-TMP", "").replace("ADJP", "AP"), children=children)

    write_trees([tree.fold(renamed) for tree in trees], tmp_path / "other.mrg")
    line = ["styles", str(tmp_path / "other.mrg"), str(SAMPLE_DATA / "target.mrg")]
    assert main([*line, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["frequencies"]
    assert {one["title"] for one in found} == {"Function tag -TMP", "Label AP", "Label ADJP"}
    assert found == sorted(found, key=lambda one: -one["strength"])
    assert main(line) == 0
    assert "Function tag -TMP: only in B" in capsys.readouterr().out
