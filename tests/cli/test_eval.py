import json
import re

import pytest

from tests.formats.support import RAIN, rows


@pytest.fixture
def evaluate(hetconv, tmp_path):
    def run(gold, test, *options):
        (tmp_path / "gold").write_bytes(gold.encode())
        (tmp_path / "test").write_bytes(test.encode())
        return hetconv("eval", "gold", "test", *options, cwd=tmp_path)

    return run


def test_phrase_trees(evaluate):
    long = "(S" + " (NN w)" * 41 + ")\n"
    files = (RAIN + long, RAIN.replace("NP", "PP") + long)
    report = json.loads(evaluate(*files, "--json").stdout)
    assert (report["f1"], report["exact_match"], report["short"]["sentences"]) == (75, 50, 1)
    assert report["labels"]["NP"] == {
        "matched": 0,
        "gold": 1,
        "test": 0,
        "recall": 0,
        "precision": 0,
        "f1": 0,
    }
    table = evaluate(*files).stdout
    assert re.search(r"^F1 +75\.00 +66\.67$", table, re.MULTILINE)
    assert re.search(r"^S +2 +2 +100\.00", table, re.MULTILINE)


def test_function_tags_and_parameters(evaluate, tmp_path):
    (tmp_path / "free.prm").write_bytes(b"LABELED 0\n")
    files = (RAIN.replace("NP", "NP-SBJ"), RAIN)
    for options, exact in [
        ([], 100),
        (["--function-tags"], 0),
        (["--function-tags", "--params", "free.prm"], 100),
    ]:
        assert json.loads(evaluate(*files, "--json", *options).stdout)["exact_match"] == exact


def test_dependency_trees(evaluate):
    files = (rows(("Go", 0), ("!", 1)), rows(("Go", 0), ("!", 0)))
    report = json.loads(evaluate(*files, "--json").stdout)
    assert (report["uas"], report["da"], report["without_punctuation"]["las"]) == (50, 0, 100)
    assert re.search(r"^UAS +50\.00 +100\.00$", evaluate(*files).stdout, re.MULTILINE)


def test_quotation_marks_may_be_spelt_differently(evaluate):
    assert evaluate("(S (NN a) (`` ``))", '(S (NN a) (`` "))').returncode == 0


@pytest.mark.parametrize(
    ("gold", "test", "options", "message"),
    [
        (
            RAIN * 2,
            RAIN + "\n" + RAIN.replace("Rain", "Snow"),
            [],
            "test:3: sentence 2 differs from gold:2: word 1",
        ),
        (RAIN * 2, RAIN, [], "gold:2: sentence 2 differs: test ends"),
        (RAIN, rows(("Go", 0)), [], "gold has phrase trees but test has dependency trees"),
        (
            RAIN[:-2],
            "",
            [],
            "gold:1: the tree is not closed: 1 closing bracket missing\ntest: the file is empty",
        ),
        (
            rows(("Go", 0)),
            rows(("Go", 0)),
            ["--function-tags"],
            "--params and --function-tags are for phrase",
        ),
    ],
    ids=["word", "count", "kind", "broken", "option"],
)
def test_refusals(evaluate, gold, test, options, message):
    result = evaluate(gold, test, *options)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith(message)


def test_against_other_phrase_trees(evaluate, tmp_path):
    (tmp_path / "other").write_text(RAIN.replace("NP", "PP") * 6, encoding="utf-8")
    found = json.loads(evaluate(RAIN * 6, RAIN * 6, "--against", "other", "--json").stdout)["against"]["f1"]
    assert (found["test"], found["better"], found["worse"], found["p_sign"]) == (100, 6, 0, 1 / 32)
    assert found["p_randomisation"] == pytest.approx(1 / 32, abs=0.01)
    assert re.search(r"p, sign test +0.0312", evaluate(RAIN * 6, RAIN * 6, "--against", "other").stdout)
    assert evaluate(RAIN * 5, RAIN * 5, "--against", "other").stderr.startswith("other:6: sentence 6 differs")


def test_against_other_dependency_trees(evaluate, tmp_path):
    gold = "1\tRain\t_\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tfell\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n" * 4
    (tmp_path / "other").write_text(gold.replace("nsubj", "obj"), encoding="utf-8")
    found = json.loads(evaluate(gold, gold, "--against", "other", "--json").stdout)["against"]
    assert (found["uas"]["p_sign"], found["las"]["p_sign"]) == (1, 1 / 8)
    assert found["without_punctuation"]["las"]["difference"] == 50
    assert "LAS, no punctuation" in evaluate(gold, gold, "--against", "other").stdout
    assert "other has dependency trees" in evaluate(RAIN, RAIN, "--against", "other").stderr


def test_whole_trees_are_scored_though_their_words_are_split_differently(evaluate):
    gold = RAIN + "(S (NP-SBJ-1 (NNP New_York)) (VP (VBD sank) (NP (-NONE- *-1))))\n"
    test = RAIN + "(S (NP-SBJ (NNP New) (NNP York)) (VP (VBD sank)))\n"
    report = json.loads(evaluate(gold, test, "--json", "--against", "gold").stdout)
    whole = report["finished_trees"]
    assert (report["f1"], report["tagging_accuracy"], report["against"]["finished"]["worse"]) == (100, 75, 1)
    assert (whole["finished"], whole["changes"], whole["links"]["f1"], whole["words"]["matched"]) == (
        50,
        1.5,
        0,
        3,
    )
    assert re.search(r"Empty elements +1 +0 .*Changes per sentence +1.50", evaluate(gold, test).stdout, re.S)


def test_a_mismatched_sentence_can_be_reported_and_the_rest_scored(evaluate):
    files = RAIN * 2, RAIN.replace("Rain", "Snow") + RAIN
    assert "--skip-mismatched" in evaluate(*files).stderr
    result = evaluate(*files, "--skip-mismatched", "--json")
    report = json.loads(result.stdout)
    assert (report["sentences"], report["skipped"], report["f1"]) == (1, [1], 100)
    assert "test:1: sentence 1 differs" in result.stderr


def test_subtypes_can_be_ignored(evaluate):
    gold = rows(("Rain", 2), ("fell", 0))
    files = gold, gold.replace("dep", "dep:sub", 1)
    assert [
        json.loads(evaluate(*files, "--json", *more).stdout)["las"] for more in ([], ["--no-subtypes"])
    ] == [50, 100]
