import csv
import io
from dataclasses import replace

import pytest

from hetconv.convert.settings import Selection, Settings
from hetconv.convert.training import train_converter
from hetconv.errors import HetconvError
from hetconv.evaluate.brackets import score_brackets
from hetconv.evaluate.tables import Table
from hetconv.experiments.curves import learning_curve
from hetconv.experiments.niu2009.settings import Search
from hetconv.experiments.niu2009.tables import ExperimentData, Experiments, run_experiment

SEARCH = Search(method="nbest", weights=(2,), lambdas=(0,), rounds=1, n_best=5, steps=3)


@pytest.fixture
def data(small):
    return ExperimentData(
        source=small.source[:8],
        target=small.target[:20],
        test=small.test[:6],
        source_gold=small.gold[:8],
        self_train=small.text[:4],
    )


def records(table):
    return {row["System"]: row for row in csv.DictReader(io.StringIO(table.csv()))}


def test_all_tables_share_their_models_and_are_tested_against_baselines(data, log):
    tables = {name: records(table) for name, table in Experiments(data, SEARCH, progress=log).tables("all")}
    assert list(tables) == ["table2", "table4", "table5", "table6", "table7"]
    assert "Leaving out table3, which needs --large-source and --large-gold." in log.notes
    # The target alone, the one point of both searches, and self-training.
    assert log.stages.count("Training the reranker") == 3
    assert tables["table5"] == tables["table6"]
    assert any(float(row["Difference"] or 0) for row in tables["table5"].values())
    for rows in tables.values():
        for row in list(rows.values())[2:]:
            gain = float(row["F1"]) - float(rows[row["Against"]]["F1"])
            assert float(row["Difference"]) == pytest.approx(gain)
            assert 0 < float(row["p (randomisation)"]) <= 1

    selection = Selection(n_best=5)
    converter = train_converter(data.source, data.target, SEARCH.converter_settings(), selection=selection)
    trees = [conversion.tree for conversion in converter.convert(data.source, selection)]
    assert float(tables["table2"]["nbest, Q = 1"]["F1"]) == score_brackets(data.source_gold, trees).f1


def test_unfit_data_fails_before_training(data, log):
    for name, change, message in (
        ("table5", {"test": ()}, "needs --test"),
        ("table5", {"test": data.source_gold}, "8 of the 8 test sentences"),
        ("table2", {"source_gold": data.source_gold[1:]}, "differ at sentence 1"),
        ("table3", {"large_source": data.self_train, "large_gold": data.source_gold}, "differ at sentence 1"),
    ):
        with pytest.raises(HetconvError, match=message):
            run_experiment(name, replace(data, **change), SEARCH, progress=log)
    assert not log.stages


def test_a_converters_curve(small):
    settings = Settings(method="flat")
    rows = records(learning_curve(small.target, small.gold, settings, source=small.source, sizes=[30, 5]))
    assert [(row["Trees"], row["Against"]) for row in rows.values()] == [("5", ""), ("30", "first 5")]
    conversions = train_converter(small.source, small.target[:5], settings).convert(small.source)
    assert float(rows["first 5"]["F1"]) == score_brackets(small.gold, [one.tree for one in conversions]).f1
    with pytest.raises(HetconvError, match="between 1 and 40"):
        learning_curve(small.target, small.gold, settings, source=small.source, sizes=[41])


def test_text_stays_text():
    table = Table("T", ("System", "Difference", "p (sign)"), (("=a|<b>", -0.125, 1e-9),))
    assert table.markdown().splitlines()[-1] == r"| =a\|\<b\> |      -0.12 |  <0.0001 |"
    assert table.csv().splitlines()[1] == "'=a|<b>,-0.125,1e-09"
