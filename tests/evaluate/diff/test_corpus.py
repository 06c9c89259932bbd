import html
import json
import math

import pytest

from hetconv.cli.main import main
from hetconv.evaluate.diff.corpus import diff_treebanks
from hetconv.evaluate.diff.intervals import confidence_interval
from hetconv.evaluate.diff.matching import Item, Treebank, align
from hetconv.evaluate.diff.model import DiffSettings
from hetconv.formats.brackets.writer import parse_tree
from hetconv.trees.dependency import DependencyTree
from hetconv.ui.compare.dashboard import Dashboard
from tests.evaluate.diff.test_sentence import HIGH, LOW


def treebank(title, *sentences):
    trees = (parse_tree(f"(S {' '.join(f'(X {word})' for word in text.split())})") for text in sentences)
    return Treebank(title, [Item(tree, number) for number, tree in enumerate(trees, 1)])


def test_sentences_are_paired_by_their_words_and_the_rest_is_accounted_for():
    whole = treebank("A", "yes", "we can not go", "`` hi", "yes", "only here")
    part = treebank("B", '" hi', "yes", "only there too now")
    rows, left_out = align([whole, part])
    assert [[item.number for item in row] for row in rows] == [[3, 1], [4, 2]]
    assert [(one.version, one.number) for one in left_out] == [("A", 1), ("A", 2), ("A", 5), ("B", 3)]

    _, left_out = align([whole, treebank("B", "yes", "we may not go", "`` hi")])
    assert left_out[0].reason == "word 2 is “can”, but “may” in sentence 2 of B"
    assert left_out[-1].reason == "it is not in B"


def test_words_that_are_split_differently_are_paired_and_the_whole_trees_are_scored():
    first, second = treebank("A", "in New_York", "yes"), treebank("B", "yes", "in New York")
    diff = diff_treebanks(first, second, settings=DiffSettings())
    assert (diff.left_out, diff.scored[0].labelled.f1, diff.scored[0].finished.finished) == ([], 100, 50)
    assert Dashboard(diff).selections["whole 0 words"].sentences == [0]


def test_the_interval_is_that_of_a_proportion():
    low, high = confidence_interval([(1, 1)] * 300 + [(0, 1)] * 100)
    margin = 196 * math.sqrt(0.75 * 0.25 / 400)
    assert (low, high) == pytest.approx((75 - margin, 75 + margin), abs=0.5)
    assert confidence_interval([(1, 2), (2, 2)], [(1, 2), (2, 2)]) == (0, 0)


def test_a_version_without_relations_puts_all_on_heads_alone():
    def version(title, heads, relations=()):
        return Treebank(title, [Item(DependencyTree(words=("a", "b"), heads=heads, relations=relations), 1)])

    first, second, gold = version("A", (2, 0)), version("B", (0, 0), "xy"), version("Gold", (2, 0), "xy")
    diff = diff_treebanks(first, second, gold, settings=DiffSettings())
    assert (diff.measures[0], [one.labelled.f1 for one in diff.scored]) == ("UAS", [100, 50])
    assert Dashboard(diff).selections["worse"].sentences == [0]


@pytest.fixture
def files(tmp_path, monkeypatch):
    """A has 12 PP attachments wrong, and B 1. Only gold has a last sentence."""
    monkeypatch.chdir(tmp_path)
    for name, wrong, size in (("gold", 0, 21), ("a", 12, 20), ("b", 1, 20)):
        trees = [(LOW if at < wrong else HIGH).replace("cat", f"cat{at}") for at in range(size)]
        (tmp_path / name).write_text("\n".join(trees), encoding="utf-8")
    return tmp_path


def test_the_command_tests_two_versions_against_gold(files, capsys):
    assert main(["diff", "a", "b", "--gold", "gold", "--json"]) == 0
    printed = capsys.readouterr()
    report = json.loads(printed.out)
    assert "gold:21: sentence 21: it is not in a" in printed.err
    assert (report["sentences"], [one["number"] for one in report["left_out"]]) == (20, [21])
    first, second, between = report["comparisons"]
    assert first["error_types"] == {"PP attachment": {"count": 12, "changes": 12, "sentences": 12}}
    assert {"reference": None, "version": "NP", "count": 12} in first["confusion"]
    assert first["labels"]["NP"]["precision"] == pytest.approx(100 * 60 / 72)
    assert second["score"] == second["by_length"]["1-10"]["score"] == pytest.approx(200 * 120 / 241)
    assert len(between["differing"]) == 11
    test = report["significance"]["labelled"]
    assert (test["better"], test["tied"], test["worse"]) == (11, 9, 0)
    assert 0 < report["significance"]["interval"][0] < test["difference"]

    assert main(["diff", "a", "b", "--gold", "gold"]) == 0
    assert "b is significantly better than a." in capsys.readouterr().out
    assert main(["diff", "gold", "b", "--type", "pp attachment"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Sentence 1: I saw a cat0 with stripes",
        "  PP attachment: “with stripes”",
        "    - gold  is in VP “saw a cat0 with stripes”",
        "    + b     is in NP “a cat0 with stripes”",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a other", "no sentence in common"),
        ("a arcs", "a has phrase trees but arcs has dependency trees"),
        ("a broken", "broken:1:"),
        ("arcs arcs --exact", "are for phrase trees"),
        ("a b --type Unary", "These occur: PP attachment."),
        ("a b --sentence 99", "number or ID 99"),
        ("a b --html a", "this is also an input"),
    ],
)
def test_the_command_says_what_is_wrong_and_writes_nothing(files, capsys, arguments, message):
    for name, text in {"other": "(S (X y))", "broken": "(S (X y)", "arcs": "y\tX\t0\troot\n"}.items():
        (files / name).write_text(text, encoding="utf-8")
    assert main(["diff", "--html", "report.html", *arguments.split()]) == 1
    assert message in capsys.readouterr().err
    assert not (files / "report.html").exists()


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        (
            "a.mrg",
            [],
            "categories, without function tags; without punctuation ('' , . : ``); ADVP equals PRT.",
        ),
        ("a.mrg", ["--function-tags"], "categories, with function tags;"),
        ("a.mrg", ["--exact"], "labels with function tags, and with punctuation."),
        ("a.conllu", [], "heads and relations, with punctuation."),
        ("a.conllu", ["--no-punctuation"], "heads and relations, without punctuation."),
    ],
)
def test_every_output_says_what_was_counted(tmp_path, capsys, name, options, said):
    path, report = tmp_path / name, tmp_path / "report.html"
    path.write_text(HIGH if name == "a.mrg" else "1\tGo\t_\t_\tVB\t_\t0\troot\t_\t_\n")
    for output in (["--json"], ["--html", str(report)]):
        assert main(["diff", str(path), str(path), *options, *output]) == 0
        assert f"Counted: {said}" in capsys.readouterr().out
    assert f"Counted: {said}" in html.unescape(report.read_text(encoding="utf-8"))
