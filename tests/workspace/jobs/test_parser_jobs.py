"""Most tasks run in this process, which has the kernels loaded. One search has a real worker to kill."""

import csv
import io
from dataclasses import replace
from types import SimpleNamespace

import pytest

from hetconv.convert.settings import Selection, Settings
from hetconv.errors import HetconvError
from hetconv.experiments.niu2009.settings import Search
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.files.source import MemoryFile
from hetconv.formats.read import read_trees
from hetconv.parsers.constituency.parser import PhraseParser
from hetconv.parsers.settings import ParserSettings
from hetconv.progress import SILENT
from hetconv.workspace import jobs, runs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.corpus.uploads import Upload, store_upload
from hetconv.workspace.exchange.exports import training_trees
from hetconv.workspace.jobs.task import pack_task, unpack_task
from hetconv.workspace.review import reviews
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs.results import MODEL, Kind, delete_result, list_results, result_file
from hetconv.workspace.runs.searches import delete_search, list_searches
from tests.waiting import wait_for
from tests.workspace.jobs.test_jobs import worker_of
from tests.workspace.support import edit, upload

TINY = ParserSettings(steps=3)
ALONE = jobs.TrainParser(settings=TINY, add_converted=False)
TEXT = MemoryFile("text.txt", "The café opened .\nYes\nShe read the long letter .\n".encode("cp1252"))


def brackets(trees):
    return MemoryFile("trees.mrg", "\n".join(map(format_tree, trees)).encode())


def stored(project, file, encoding=None):
    store_upload(project, file)
    return Upload.of(file, encoding)


def run(project, task):
    unpacked = unpack_task(*pack_task(task))
    assert unpacked == task
    unpacked.check(project)
    before = list_results(project)
    finish = unpacked.run(project, SILENT)
    assert list_results(project) == before
    with project.writing() as db:
        return finish(db)


def trained_on(project):
    latest = list_results(project, Kind.PARSER)[0]
    parser = PhraseParser.load(io.BytesIO(result_file(project, latest.id, MODEL)))
    return [data.sentences for data in parser.trained_on]


@pytest.fixture
def small(empty, sample):
    import_files(empty, Role.SOURCE, [upload(sample.source[:12])])
    import_files(empty, Role.TARGET, [brackets(sample.target[:30])])
    yield empty
    for job in jobs.list_jobs(empty):
        jobs.cancel(empty, job.id)


def test_a_parser_learns_from_corrections_but_not_from_rejected_pruned_or_held_out_trees(project):
    reviews.reject(project, version_of(project, 1, "Ada"))
    corrected = edit(project, 2).tree
    assert len(training_trees(project)) == 124 and training_trees(project, 1)[0] == corrected
    message = run(project, jobs.TrainParser(settings=replace(TINY, weights=(5, 1)), keep_percent=50))
    (parser,) = list_results(project)
    assert trained_on(project) == [258, 1 + 62]
    assert parser.title == "5 × target + converted (top 50%)"
    assert f"F1 is {parser.details['f1']:.2f} on the target's last 28 trees" in message


def test_a_parser_without_a_score_says_why(small, sample):
    assert "whole target" in run(small, replace(ALONE, hold_out=False))
    assert trained_on(small) == [30]
    for trees, reason in ((sample.target[:9], "fewer than 10"), (sample.target[:6] * 2, "also among")):
        import_files(small, Role.TARGET, [brackets(trees)], replace=True)
        assert reason in run(small, ALONE)
    assert [parser.details["f1"] for parser in list_results(small)] == [None] * 3


@pytest.mark.parametrize(
    ("gain", "said", "sizes"), [(1, "before that, F1 was", [27, 2]), (-1, "the first parser is kept", [27])]
)
def test_the_better_parser_of_self_training_parses_a_file_whose_trees_outlast_it(
    small, monkeypatch, gain, said, sizes
):
    scores = (SimpleNamespace(f1=f1) for f1 in (50, 50 + gain))
    monkeypatch.setattr("hetconv.self_training.phrases.score_parser", lambda *_: next(scores))
    text = stored(small, TEXT, "cp1252")
    assert said in run(small, jobs.SelfTrain(**vars(ALONE), text=text))
    assert trained_on(small) == sizes
    task = jobs.ParseFile(parser=1, text=text, pretty=True)
    run(small, task)
    delete_result(small, 1)
    (parsed,) = list_results(small)
    trees = read_trees(MemoryFile("parsed", result_file(small, parsed.id, ".mrg")))
    assert [" ".join(tree.words()) for tree in trees] == TEXT.content.decode("cp1252").splitlines()
    with pytest.raises(HetconvError, match="deleted"):
        result_file(small, 1, MODEL)
    with pytest.raises(HetconvError, match="no parser 1"):
        jobs.submit(small, task)


def test_a_killed_search_keeps_only_its_trials_and_goes_on_from_them(small, sample):
    search = Search(weights=range(1, 500), rounds=0, steps=10)
    job = jobs.submit(small, jobs.RunSearch(search=search, cores=1))
    wait_for(lambda: any(found.trials for found in list_searches(small)) or not jobs.active_job(small))
    worker_of(small, job).kill()
    assert "trials are kept" in jobs.wait(small, job.id).message
    (stopped,) = list_searches(small)
    assert not stopped.is_complete and list_results(small) == []

    # A score that no training would give shows that the stored trial is used.
    with small.writing() as db:
        perfect = "json_set(content, '$.sentences', json('[[7,7,7]]'))"
        db.execute(f"UPDATE trials SET content = {perfect}")
    run(small, jobs.RunSearch(search=replace(search, weights=(1,))))
    finished, _ = list_searches(small)
    assert finished.is_complete and finished.is_current and finished.best.f1 == 100
    assert [result.kind for result in list_results(small)] == [Kind.PARSER, Kind.TABLE]

    delete_search(small, stopped.id)
    import_files(small, Role.TARGET, [brackets(sample.target[30:35])])
    assert list_searches(small) == [replace(finished, is_current=False)]


def test_curves_and_experiments_store_their_tables(small, sample):
    gold = stored(small, brackets(sample.gold[:12]))
    run(small, jobs.LearningCurve(parser=TINY, sizes=(10, 27)))
    run(small, jobs.LearningCurve(converter=Settings(method="flat"), sizes=(30,), gold=gold))
    run(small, jobs.RunExperiment(table="table4", search=Search(weights=(2,), rounds=0, steps=10)))
    table, converter, parser = list_results(small)
    rows = csv.DictReader(result_file(small, parser.id, ".csv").decode("utf-8-sig").splitlines())
    assert [row["Trees"] for row in rows] == ["10", "27"]
    assert (parser.summary, converter.summary) == ("3 test sentences.", "12 test sentences.")
    assert result_file(small, table.id, ".md").decode().startswith("## Table 4")
    assert list_searches(small) == []


def test_an_nbest_run_keeps_its_unset_settings_and_is_not_retrained(small):
    task = jobs.Convert(
        settings=Settings(method="nbest", rounds=0, head_table="english", steps=10),
        selection=Selection(n_best=5),
    )
    run(small, task)
    current = runs.current_run(small)
    assert (current.settings, current.selection) == (task.settings, Selection(lambda_=None, n_best=5))
    edit(small, 1)
    with pytest.raises(HetconvError, match="made by the nbest method"):
        jobs.submit(small, jobs.Retrain())


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (jobs.TrainParser(), "Convert the source first"),
        (jobs.LearningCurve(converter=Settings()), "gold trees"),
        (jobs.RunExperiment(table="table2"), "Gold trees of the source"),
        (jobs.RunExperiment(table="table5"), "Test trees"),
    ],
)
def test_a_job_that_lacks_data_is_refused_at_once(small, task, message):
    with pytest.raises(HetconvError, match=message):
        jobs.submit(small, task)
