import csv
from dataclasses import replace
from pathlib import Path

import pytest

from hetconv import DependencyData, DependencyStudy, HetconvError, run_dependency_study
from hetconv.cli.main import main
from hetconv.evaluate.dependencies import score_dependencies
from hetconv.parsers.dependency.settings import DependencySettings
from hetconv.parsers.dependency.training import train_dependency_parser
from tests import two_styles

QUICK = DependencySettings(passes=1, order=1)
BOTH = "--treebank a.conllu --treebank b.conllu --test a.test.conllu --test b.test.conllu"
DOMAIN = "--treebank a.conllu --dev dev.conllu"


@pytest.fixture(scope="module")
def files(sample):
    return two_styles.cut(sample)


@pytest.fixture
def run(files, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, trees in files.items():
        Path(name).write_bytes(two_styles.conllu(trees))

    def run(line, status=0):
        assert main(f"experiment {line} --passes 1 --jobs 1 -o out".split()) == status
        return capsys.readouterr().err

    return run


def rows(name):
    with Path(f"out/{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_each_method_scores_as_the_parser_that_it_would_train(run, files):
    run(f"adapt {BOTH} --order 1 --methods concat,guided --no-punctuation")
    table, gold = rows("adapt"), files["a.test.conllu"]
    assert [(row["Treebank"], row["Method"]) for row in table] == [
        (name, method) for name in ("a.conllu", "b.conllu") for method in ("baseline", "concat", "guided")
    ]
    guided = train_dependency_parser([files["a.conllu"], files["b.conllu"]], replace(QUICK, adapt="guided"))
    scores, before = score_dependencies(gold, guided.parse(gold), punctuation=False), float(table[0]["UAS"])
    assert (float(table[2]["UAS"]), float(table[2]["LAS"])) == pytest.approx((scores.uas, scores.las))
    assert float(table[2]["Difference (UAS)"]) == pytest.approx(scores.uas - before)
    errors_left = 1 - float(table[2]["UAS error reduction (%)"]) / 100
    assert (100 - before) * errors_left == pytest.approx(100 - scores.uas)
    assert table[0]["p (UAS)"] == "" and 0 < float(table[2]["p (UAS)"]) <= 1


def test_a_curve_with_a_third_treebank_that_only_supports(files):
    study = DependencyStudy(name="adapt-curve", parser=QUICK, methods=("shared",), sizes=(1000, 2))
    treebanks = [files["a.conllu"], files["b.conllu"], files["dev.conllu"]]
    data = DependencyData(treebanks=treebanks, tests=[files["a.test.conllu"]])
    ((_, table),) = run_dependency_study(study, data, jobs=1)
    assert [row[:3] for row in table.rows] == [
        ("Treebank 1", size, method) for size in (2, len(treebanks[0])) for method in ("baseline", "shared")
    ]
    two_alone, two_supported, all_alone, _ = (row[3] for row in table.rows)
    assert two_alone < min(two_supported, all_alone)


def test_the_ablation_and_the_changed_sentences(run, files):
    run(f"joint {BOTH} --orders 1 --size 8")
    systems = ["baseline", "+ edge", "+ root", "+ all", "concat"]
    assert [row["System"].lstrip("'") for row in rows("joint-ablation")] == systems * 2
    assert [row["Treebank"] for row in rows("joint-changes")] == ["a.conllu", "b.conllu"]
    for row in rows("joint-changes"):
        assert int(row["Better"]) + int(row["Same"]) + int(row["Worse"]) == len(files["a.test.conllu"])


def test_self_training_adds_the_share_that_was_best_on_the_development_trees(run):
    text = "--self-train text.conllu --add 20,100 --confidences delta,random"
    run(f"self-training {DOMAIN} --test a.test.conllu --order 1 {text}")
    baseline, *trained = rows("self-training")
    assert float(rows("confidence")[-1]["Delta"]) == pytest.approx(float(baseline["LAS"]))
    assert [row["Confidence"] for row in trained] == ["delta", "random"]
    for row in trained:
        tried = (one for one in rows("self-training-amounts") if one["Confidence"] == row["Confidence"])
        assert row["Text added (%)"] == max(tried, key=lambda one: float(one["LAS"]))["Text added (%)"]


def test_confidence_needs_no_test_trees(run):
    run(f"confidence {DOMAIN} --order 1")
    assert "on the development trees" in Path("out/confidence.md").read_text(encoding="utf-8")
    assert len(rows("confidence")) == 10


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("adapt --treebank a.conllu --test a.test.conllu", "two or more treebanks"),
        (f"adapt {BOTH} --test dev.conllu", "at most one file for each"),
        (f"adapt {BOTH} --methods best", "must be one of concat"),
        (f"joint {BOTH} --orders 3", "must be 1 or 2"),
        ("joint --treebank a.conllu --treebank b.conllu --test b.conllu", "also in the data for training"),
        (f"confidence {DOMAIN} --test dev.conllu", "also in the data for training or tuning"),
        (
            f"self-training {DOMAIN} --test a.test.conllu --self-train b.test.conllu",
            "test sentences are also",
        ),
    ],
)
def test_mistakes_are_found_before_any_training(run, line, message):
    said = run(line, 1)
    assert message in said and "Training" not in said


@pytest.mark.parametrize("wrong", [{"name": "table2"}, {"sizes": (0,)}, {"orders": ()}, {"percents": (101,)}])
def test_impossible_settings(wrong):
    with pytest.raises(HetconvError):
        DependencyStudy(**wrong)
