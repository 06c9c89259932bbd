"""Each command writes the same bytes with --scheduler as without."""

from pathlib import Path

import pytest

import hetconv as api
from hetconv.cli.main import main
from hetconv.experiments.niu2009.trials import TrialFile
from tests.learn.cluster import pieces


@pytest.fixture
def compare(cluster, small, tmp_path, monkeypatch, capsys):
    """Runs a command in two folders with the same files, once here and once on the cluster."""
    for place in ("here", "there"):
        (folder := tmp_path / place).mkdir()
        api.write_trees(small.target, folder / "target.mrg")
        api.write_dependencies(small.source, folder / "source.conllu")
        api.write_dependencies(small.text, folder / "dev.conllu")
        text = "".join(" ".join(tree.words()) + "\n" for tree in small.test)
        (folder / "text.txt").write_text(text, encoding="utf-8")

    def run(line):
        outcomes, before = [], cluster.client.run(pieces.pieces_run)
        for place, options in (("here", ["--jobs", "1"]), ("there", ["--scheduler", cluster.address])):
            monkeypatch.chdir(tmp_path / place)
            assert main([*line.split(), *options]) == 0
            files = {path.name: path.read_bytes() for path in Path().iterdir()}
            # Trials are kept in the order in which they finish.
            trials = sorted(files.pop("trials.jsonl", b"").splitlines())
            outcomes.append((capsys.readouterr().out, files, trials))
        assert outcomes[0] == outcomes[1]
        assert cluster.client.run(pieces.pieces_run) != before

    return run


def test_conversion(compare, model_file):
    compare(f"convert source.conllu --model {model_file} -o a.mrg --report a.tsv --lambda 0.5 --keep 50")
    compare("convert source.conllu --target dev.conllu --rounds 0 -o b.conllu --report b.tsv")


def test_dependency_self_training_and_parsing(compare):
    compare("train source.conllu --passes 1 --self-train text.txt --dev dev.conllu --add 20,100 -o d.model")
    compare("parse text.txt --model d.model --n-best 3 -o d.conllu")
    compare("transfer source.conllu --via delex --passes 1 --self-train dev.conllu -o t.model")
    compare("parse dev.conllu --model t.model -o t.conllu")


def test_phrase_self_training_and_parsing(compare):
    compare("train target.mrg --steps 6 --self-train text.txt -o p.model")
    compare("parse text.txt --model p.model --n-best 3 -o p.mrg")


def test_a_search_keeps_its_trials_and_resumes_here(compare, small, log):
    options = "--weights 1,5 --rounds 0 --n-best 2 --steps 6"
    compare(f"search weight --source source.conllu --target target.mrg {options} -o s.model")
    search = api.Search(weights=(1, 5), rounds=0, n_best=2, steps=6)
    api.run_search(
        search,
        api.read_dependencies("source.conllu"),
        api.read_trees("target.mrg"),
        TrialFile("trials.jsonl"),
        progress=log,
    )
    assert (log.notes, log.stages) == (["3 of 3 trials are already done."], [])


def test_killed_workers_change_nothing(cluster, converter, sample):
    """Both first workers die in mid-run, so the one that finishes has had the model from the scheduler."""
    source = sample.source * 20
    expected = converter.convert(source, agreement=True, jobs=1)
    counted = []

    class Killing(api.Progress):
        def advance(self, steps=1):
            counted.append(steps)
            if len(counted) in (1, 2):
                cluster.kill_worker(cluster.workers[0].pid)
            if len(counted) == 2:
                cluster.keep_workers(1)

    with api.on_cluster(cluster.address):
        assert converter.convert(source, agreement=True, progress=Killing()) == expected
    assert sum(counted) == len(source)
    assert sum(cluster.client.run(pieces.pieces_run).values()) > 0
