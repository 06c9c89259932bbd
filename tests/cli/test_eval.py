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
