import json
import os
from pathlib import Path

import pytest

from hetconv.formats.scan import summarise

EXPECTED = json.loads((Path(__file__).parents[1] / "inputs/expected.json").read_bytes())


@pytest.mark.parametrize(("name", "expected"), EXPECTED.items(), ids=EXPECTED)
def test_awkward_files(hetconv, inputs, name, expected):
    encoding = "gb18030" if expected.get("may_ask_for") == "--encoding" else None
    result = hetconv("check", inputs / name, "--json", *(["--encoding", encoding] if encoding else []))
    report = json.loads(result.stdout)
    lines = {problem["line"] for problem in report["problems"]}
    assert report["sentences"] == expected["sentences"]
    if "problem_lines" in expected:
        assert result.returncode == 1
        assert lines
        assert lines <= set(expected["problem_lines"])
    else:
        assert (result.returncode, lines, report["words"]) == (0, set(), expected["words"])
    if "reads_as" in expected:
        assert [list(entry.words) for entry in summarise(inputs / name).preview] == expected["reads_as"]
    if "heads" in expected:
        assert [list(entry.content.heads) for entry in summarise(inputs / name).preview] == expected["heads"]
    if "first_word" in expected:
        assert summarise(inputs / name, encoding=encoding).preview[0].words[0] == expected["first_word"]


def test_problems_have_file_line_and_cause(hetconv, inputs):
    result = hetconv("check", "short-row.conllu", cwd=inputs)
    assert result.stdout.splitlines() == [
        "short-row.conllu:5: expected 10 columns but found 4",
        "short-row.conllu: CoNLL-U, 2 valid sentences, 4 words, 1 problem",
    ]


@pytest.mark.parametrize(
    ("name", "cause"), [("none.mrg", "no such file"), ("chinese-gb18030.fid", "--encoding")]
)
def test_unreadable_files(hetconv, inputs, name, cause):
    result = hetconv("check", inputs / name)
    assert result.returncode == 1
    assert cause in result.stdout


def test_standard_input_in_any_locale(hetconv):
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    result = hetconv("check", "-", input="(NP (NN é))\n(NP é è)\n", env=ascii_locale)
    assert result.stdout.startswith("<stdin>:2: 'é' is out of place")


def test_a_warning_is_no_problem(hetconv):
    result = hetconv("check", "-", input="Go\tVB\t1\n")
    assert result.returncode == 0
    assert result.stderr.startswith("<stdin>:1: word 1 is its own head")
