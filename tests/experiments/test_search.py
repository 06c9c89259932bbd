from dataclasses import replace

import pytest

from hetconv.convert.scoring import score_parser
from hetconv.convert.settings import Selection
from hetconv.errors import FormatError, HetconvError
from hetconv.evaluate.parameters import COLLINS, Parameters
from hetconv.experiments.niu2009.search import run_search
from hetconv.experiments.niu2009.settings import Point, Search
from hetconv.experiments.niu2009.study import Study
from hetconv.experiments.niu2009.trials import Trial, TrialFile, TrialsInMemory
from hetconv.progress import SILENT
from hetconv.trees.dependency import DependencyTree
from hetconv.trees.phrase import Tree

SEARCH = Search(kind="pruning", lambdas=(0,), keep_percents=(100, 50), rounds=0, n_best=5, steps=5)
TRIAL = Trial(weight=1, lambda_=0, keep_percent=50, converted=2, agreement=1, rank=1, sentences=((1, 2, 2),))


def test_the_default_grids_are_the_papers():
    assert Search(method="nbest").points() == [(weight, 0, 100) for weight in (1, 2, 5, 10, 20, 50)]
    assert Search(kind="pruning").points() == [(10, 1, percent) for percent in range(100, 0, -10)]
    points = Search(kind="lambda").points()
    assert len(set(points)) == 66
    assert (50, 0.3, 100) in points


@pytest.mark.parametrize(
    "wrong", [{"kind": "x"}, {"method": "flat"}, {"weights": [0]}, {"lambdas": [2]}, {"keep_percents": [0]}]
)
def test_bad_settings_are_refused(wrong):
    with pytest.raises(HetconvError):
        Search(**wrong)


def test_a_trial_has_the_key_that_the_release_stored_it_under(monkeypatch):
    monkeypatch.setattr("hetconv.experiments.niu2009.study.__version__", "0.1.0")
    source = [DependencyTree(words=("Dogs", "bark"), heads=(2, 0))]
    target, development = ([Tree("S", (Tree("NN", word=word),))] for word in ("Cats", "Cows"))
    search = Search(method="nbest", head_table="english", steps=7, n_best=5, seed=3)
    key = Study(search, source, target, development).key(Point(10, 0.5, 100))
    assert key == "b003d4bd6a9a568644b2361608b80ff70d4c3bf4cd6a9892e7167b6d404c4d72"


def test_a_stopped_search_resumes_to_the_same_result(small, tmp_path, log):
    class Stopping(TrialFile):
        def save(self, key, trial):
            super().save(key, trial)
            if trial.converted:
                raise KeyboardInterrupt

    data, path = (SEARCH, small.source, small.target), tmp_path / "trials"
    with pytest.raises(KeyboardInterrupt):
        run_search(*data, Stopping(path))
    resumed, whole = run_search(*data, TrialFile(path)), run_search(*data, TrialsInMemory())
    assert (resumed.baseline, resumed.trials) == (whole.baseline, whole.trials)
    assert [trial.converted for trial in whole.trials] == [20, 10]
    assert whole.trials[1].agreement >= whole.trials[0].agreement
    assert len(path.read_bytes().splitlines()) == 3

    stored = run_search(*data, TrialFile(path), progress=log)
    assert not log.stages
    for result in (stored, whole):
        scores = score_parser(result.parser(), small.target[36:], COLLINS, None, SILENT)
        assert scores.f1 == max(trial.f1 for trial in whole.trials)


def test_nothing_is_trained_on_the_development_trees(small):
    study = Study(SEARCH, small.source, small.target)
    assert study.development == small.target[36:]
    assert study.converter.trained_on[1].sentences == 36
    assert study.trial_parser(Point(1, 1, 100)).trained_on[0].sentences == 36
    for seen in (small.target[:5], small.gold):
        with pytest.raises(HetconvError, match="also in the data for training"):
            Study(SEARCH, small.source, small.target, seen)


def test_a_key_changes_with_all_that_decides_a_trial(small):
    usual = {"search": SEARCH, "source": small.source, "target": small.target, "development": small.test}
    settings = {"method": "nbest", "rounds": 1, "head_table": "english", "n_best": 6, "steps": 13, "seed": 1}
    changes = [
        {},
        {"parameters": Parameters()},
        *({name: usual[name][1:]} for name in ("source", "target", "development")),
        *({"search": replace(SEARCH, **{name: value})} for name, value in settings.items()),
    ]
    points = [Point(1, 0, 100), Point(2, 0, 100), Point(1, 1, 100), Point(1, 0, 50)]
    keys = {Study(**usual | change).key(point) for change in changes for point in points}
    assert len(keys) == len(changes) * len(points)
    assert Study(**usual | {"search": replace(SEARCH, kind="weight", weights=(3,))}).key(points[0]) in keys


def test_one_pass_gives_each_lambdas_conversion(small):
    converter = Study(SEARCH, small.source, small.target).converter
    found = converter.convert_for_lambdas(small.source, [0, 0.1, 1], 20)
    assert found[0] != found[1]
    for lambda_, conversions in found.items():
        expected = converter.convert(small.source, Selection(lambda_=lambda_, n_best=20), agreement=True)
        assert [(one.text, one.rank, one.agreement, one.doubt) for one in conversions] == [
            (one.text, one.rank, one.agreement, one.doubt) for one in expected
        ]


@pytest.mark.parametrize("kept_bytes", [4, 60])
def test_a_line_cut_short_loses_only_its_own_trial(tmp_path, kept_bytes):
    path = tmp_path / "trials"
    TrialFile(path).save("a", TRIAL)
    path.write_bytes(path.read_bytes() + path.read_bytes()[:kept_bytes])
    TrialFile(path).save("b", TRIAL)
    assert [TrialFile(path).load(key) for key in "abc"] == [TRIAL, TRIAL, None]


def test_another_kind_of_file_is_not_added_to(tmp_path):
    (tmp_path / "trees").write_bytes(b"(S (NN Rain))\n")
    with pytest.raises(FormatError, match="trees:1: this is not a file of trials"):
        TrialFile(tmp_path / "trees")
