import random
import runpy

import pytest

from hetconv import read_trees, score_brackets
from hetconv.evaluate.files import evaluate_files
from hetconv.evaluate.finished import compare_finished
from hetconv.evaluate.report import format_report
from hetconv.formats.brackets.writer import parse_tree

GOLD = """#FORMAT 4
#BOS 1
Das -- PDS -- OA 500
hat -- VAFIN -- HD 501
sie -- PPER -- SB 501 SB 500
, -- $, -- -- 0
gesagt -- VVPP -- HD 500
. -- $. -- -- 0
#500 -- VP -- OC 501
#501 -- S -- -- 0
#EOS 1
"""


def written(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


@pytest.mark.parametrize(
    ("old", "new", "changes", "imperfect"),
    [
        ("PDS", "ART", 0, ""),
        ("OA 500", "DA 500", 1, "edges"),
        ("OC 501", "-- 501", 1, "edges"),
        ("-- VP", "-- AP", 1, "counts discontinuous edges"),
        (" SB 500", "", 1, "secondary"),
        (" SB 500", " OA 500", 1, "secondary"),
        ("OA 500", "OA 501", 5, "counts discontinuous edges secondary"),
        ("$. -- -- 0", "$. -- -- 501", 2, ""),
        ("sie --", "si -- PPER -- SB 501 SB 500\ne --", 5, "edges secondary"),
    ],
)
def test_what_differs_in_a_crossing_tree(tmp_path, old, new, changes, imperfect):
    gold, test = (read_trees(written(tmp_path, "a.export", text)) for text in (GOLD, GOLD.replace(old, new)))
    scores = score_brackets(gold, test)
    counts = {"counts": scores.counts, **scores.graph_counts()}
    assert [name for name, one in counts.items() if one.f1 < 100] == imperfect.split()
    assert compare_finished(*gold, *test).changes == changes


def test_plain_brackets_have_no_such_figures_and_count_any_other_tag():
    gold, test = map(parse_tree, ("(S (NP (N a) ($. .)) (V b))", "(S (NP (N a)) ($. .) (V b))"))
    scores = score_brackets([gold], [test])
    assert (scores.f1, scores.graph_counts()) == (50, {})


def damaged(text, seed):
    """With some words moved, and some categories, edge labels and secondary edges changed."""
    chance, rows = random.Random(seed), [line.split("\t") for line in text.splitlines()]
    for before, row, after in zip(rows, rows[1:], rows[2:], strict=False):
        if len(row) >= 6 and chance.random() < 0.1:
            if row[0].startswith("#"):
                row[chance.choice((2, 4))] = "np"
            elif len(before) >= 6 and len(after) >= 6 and row[5] == after[5] and after[0][0] != "#":
                row[5] = before[5]
            else:
                row[4:] = ["mod", row[5]]
    return "".join("\t".join(row) + "\n" for row in rows)


def test_the_figures_are_those_of_the_independent_scorer(shared, tmp_path):
    gold = shared / "data/alpino/dev.gold.export"
    test = written(tmp_path, "test.export", damaged(gold.read_text("utf-8"), 1))
    theirs = runpy.run_path(str(shared / "score_discontinuous.py"))["score"](gold, test)
    report = evaluate_files(gold, test)
    ours = {name: report[name]["f1"] for name in ("discontinuous", "edges", "secondary")}
    assert all(0 < figure < 100 for figure in theirs.values())
    assert {"F1": report["f1"], "exact": report["exact_match"], **ours} == pytest.approx(theirs)
    assert f"{theirs['discontinuous']:.2f}\nEdge labels" in format_report(report)
