"""Jobs run in this process here. The browser's test runs them in their own."""

import io
from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest

from hetconv import Converter, HetconvError, Selection, Settings, score_brackets
from hetconv.convert.output import write_conversions
from hetconv.experiments.niu2009.settings import Point, Search
from hetconv.experiments.niu2009.trials import Trial
from hetconv.formats.brackets.writer import format_tree
from hetconv.formats.files.source import MemoryFile
from hetconv.progress import SILENT
from hetconv.workspace import jobs
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.corpus.uploads import Upload, delete_upload, list_uploads, store_upload
from hetconv.workspace.jobs.speed import estimate, record_timing
from hetconv.workspace.jobs.task import pack_task
from hetconv.workspace.review import bulk, queue, reviews
from hetconv.workspace.review.versions import project_version, version_of
from hetconv.workspace.runs import current_run, load_model, model_bytes
from hetconv.workspace.runs.searches import ProjectTrials
from hetconv.workspace.store.project import insert
from hetconv.workspace.tuning import applied, loops
from hetconv.workspace.tuning.applied import Setting, latest_tuning, project_setting, undo_tuning
from hetconv.workspace.tuning.candidates import current_candidates
from hetconv.workspace.tuning.references import read_reviews
from hetconv.workspace.tuning.reselection import apply_setting, preview
from tests.workspace.review.test_fixes import fix, tops
from tests.workspace.support import accept, edit, exported, upload

USUAL, TRIED = Setting(1, 50), Setting(0.01, 30, 80)


def run(project, task):
    task.check(project)
    finish = task.run(project, SILENT)
    with project.writing() as db:
        return finish(db)


@pytest.fixture
def candidates(project):
    assert current_candidates(project) is None
    run(project, jobs.StoreCandidates())
    return current_candidates(project)


def previewed(candidates, setting):
    known = read_reviews(candidates)
    return preview(candidates, known, known.gold, project_setting(candidates.project), setting)


def test_the_first_sentences_can_be_tried_but_not_applied_before_all_are_stored(project, monkeypatch):
    monkeypatch.setattr("hetconv.workspace.tuning.candidates._BATCH_SENTENCES", 20)
    for number in (2, 30):
        accept(project, number)
    finish = jobs.StoreCandidates().run(project, SILENT)
    assert current_candidates(project) is None
    first = current_candidates(project, or_first=True)
    early, known = previewed(first, TRIED), read_reviews(first)
    assert (known.gold.size, known.reviewed.size) == (20, 1)
    with pytest.raises(HetconvError, match="Not all candidates"):
        apply_setting(first, current_run(project), TRIED)

    with project.writing() as db:
        finish(db)
    whole = current_candidates(project, or_first=True)
    assert whole.is_whole
    chosen = previewed(whole, TRIED).tried.chosen
    assert chosen[:20].tolist() == early.tried.chosen.tolist()
    assert read_reviews(whole).gold.f1(chosen, np.arange(len(chosen)) < 20) == early.tried.f1


def test_the_figures_and_the_export_are_those_of_convert(project, candidates, sample):
    converter, before = load_model(project).converter, exported(project)
    expected, output = converter.convert(sample.source, TRIED.selection, agreement=True), io.StringIO()
    written, count = write_conversions(expected, output, keep_percent=TRIED.keep_percent, finished=True)

    result = previewed(candidates, TRIED)
    assert result.tried.f1 == score_brackets(sample.gold, [one.tree for one in expected]).f1 != result.now.f1
    assert result.tried.agreement == pytest.approx(fmean(one.agreement for one in expected))
    assert result.tried.rank == pytest.approx(fmean(one.rank for one in expected))
    assert result.tried.pruned == count - written > 0
    assert result.curve[-1] == result.now.f1
    lines = enumerate(zip(before.splitlines(), expected, strict=True))
    assert result.changed.tolist() == [number for number, (old, new) in lines if old != new.text]

    summary = apply_setting(candidates, current_run(project), TRIED, "Ada")
    assert f"{len(result.changed)} unreviewed tree" in summary
    assert (project_setting(project), exported(project)) == (TRIED, output.getvalue())
    assert len(exported(project, keep_percent=100).splitlines()) == count
    assert applied.tuned_selection(project, "guided", Selection(n_best=7)) == Selection(
        lambda_=0.01, n_best=7
    )
    assert applied.tuned_selection(project, "nbest") == Selection()

    undo_tuning(project, latest_tuning(project).id)
    assert (project_setting(project), exported(project)) == (USUAL, before)

    apply_setting(candidates, current_run(project), TRIED)
    stored = [version_of(project, number + 1, "Ada").converted for number in result.changed.tolist()]
    queued = queue.page(project, queue.QueueFilter(), limit=count)
    run(project, jobs.Reconvert())
    assert exported(project) == output.getvalue()
    assert queue.page(project, queue.QueueFilter(), limit=count) == queued
    for number, old in zip(result.changed.tolist(), stored, strict=True):
        assert replace(version_of(project, number + 1, "Ada").converted, run=old.run) == old
    assert current_candidates(project) is candidates
    with pytest.raises(HetconvError, match="nothing was undone"):
        undo_tuning(project, latest_tuning(project).id)


def test_apply_leaves_every_kind_of_review_alone(project, candidates):
    setting = Setting(0, 50, 1)
    first, second, third, *others = (previewed(candidates, setting).changed + 1).tolist()
    accept(project, first)
    edit(project, second)
    reviews.flag(project, version_of(project, third, "Ada"), "Why?")
    result = previewed(candidates, setting)
    assert (result.spared, (result.changed + 1).tolist()) == (3, others)
    assert result.tried.kept[[first - 1, second - 1, third - 1]].all()
    assert read_reviews(candidates).reviewed.size == 2

    bulk.accept(project, bulk.preview(project, 100), "Ada")
    before, earlier = exported(project), current_run(project)
    assert "0 unreviewed trees changed" in apply_setting(candidates, earlier, setting)
    assert exported(project, keep_percent=100) == before
    assert len(exported(project).splitlines()) == previewed(candidates, setting).tried.kept.sum() == 5
    with pytest.raises(HetconvError, match="since the preview"):
        apply_setting(candidates, earlier, TRIED)


def test_candidates_know_what_was_trained_on_and_when_they_are_stale(project, candidates, sample):
    gold = read_reviews(candidates).gold
    number = int((~gold.trained_on).argmax()) + 1
    tree = MemoryFile("more.mrg", format_tree(sample.gold[number - 1]).encode())
    import_files(project, Role.TARGET, [tree])
    assert read_reviews(candidates).gold.trained_count == gold.trained_count + 1

    accept(project, number + 1)
    run(project, jobs.Retrain())
    accept(project, number + 2)
    assert current_candidates(project) is None
    run(project, jobs.StoreCandidates())
    reviewed = read_reviews(current_candidates(project)).reviewed
    assert (reviewed.size, reviewed.trained_count) == (2, 1)
    assert reviewed.held_out().covers.nonzero()[0].tolist() == [number + 1]

    import_files(project, Role.SOURCE, [upload(sample.source[:9])], replace=True)
    assert current_candidates(project) is None


@pytest.mark.parametrize("settings", [Settings(rounds=1), Settings(method="nbest", rounds=1, steps=6)])
def test_a_loop_stores_its_rounds_and_its_best_model_can_be_adopted(empty, sample, settings):
    target = MemoryFile("few.mrg", "\n".join(map(format_tree, sample.target[:20])).encode())
    import_files(empty, Role.TARGET, [target])
    import_files(empty, Role.SOURCE, [upload(sample.source[:8])])
    import_files(empty, Role.GOLD, [sample.folder / "source.gold.mrg"])
    selection = Selection(n_best=3)
    run(empty, jobs.RunLoop(settings=settings, selection=selection))
    (loop,) = loops.list_loops(empty)
    assert (loop.is_complete, loop.judged_on, [one.number for one in loop.rounds]) == (True, "gold", [0, 1])
    assert loop.best.merit == max(
        one.parser_f1 if settings.method == "nbest" else one.f1 for one in loop.rounds
    )
    assert Converter.load(io.BytesIO(loops.loop_model(empty, loop.id))).settings.rounds == loop.best.number

    for _ in range(2):
        run(empty, jobs.Adopt.of_loop(empty, loop))
    trees = [project_version(empty, number).tree for number in range(1, 9)]
    assert score_brackets(sample.gold[:8], trees).f1 == loop.best.f1
    undo_tuning(empty, latest_tuning(empty).id)
    assert current_run(empty) is None

    run(empty, jobs.Convert(settings=Settings(method="flat")))
    assert "N from 50 to 3" in jobs.Adopt.of_loop(empty, loop).changes(empty)
    run(empty, jobs.Adopt.of_loop(empty, loop))
    run(empty, jobs.Adopt(settings=settings, selection=Selection(lambda_=0.3, n_best=2), keep_percent=80))
    assert "nothing changed" in run(empty, jobs.Adopt.of_loop(empty, loop))
    assert project_setting(empty) == Setting(0.3, 2, 80)


@pytest.mark.parametrize(
    ("search", "setting", "weight"),
    [
        (Search(), Setting(0.3, 9, 80), 5),
        (Search(method="nbest", lambdas=(0.5,), head_table="NP right NN"), Setting(0.3, 9, 80), 5),
        (Search(kind="pruning"), Setting(0.3, 9, 60), 2),
        (Search(kind="lambda", n_best=20), Setting(0.5, 9, 80), 5),
        (Search(keep_percents=(60, 70)), Setting(0.3, 9, 60), 5),
    ],
)
def test_adopting_a_search_changes_only_what_it_searched_and_only_once(project, search, setting, weight):
    run(project, jobs.Adopt(selection=Selection(lambda_=0.3, n_best=9), keep_percent=80, weight=2))
    before, model = latest_tuning(project), model_bytes(project, current_run(project).id)
    task = jobs.Adopt.of_search(project, search, Point(weight=5, lambda_=0.5, keep_percent=60))
    assert run(project, task).startswith("Changed")
    assert (project_setting(project), latest_tuning(project).weight) == (setting, weight)
    assert model_bytes(project, current_run(project).id) == model
    assert task.changes(project) == []
    run(project, task)
    undo_tuning(project, latest_tuning(project).id)
    assert (latest_tuning(project), project_setting(project)) == (before, Setting(0.3, 9, 80))


def test_two_tabs_that_apply_one_share_make_one_step(project, candidates):
    seen = current_run(project)
    for _ in range(2):
        apply_setting(candidates, seen, replace(USUAL, keep_percent=80))
    undo_tuning(project, latest_tuning(project).id)
    assert project_setting(project) == USUAL


def test_an_estimate_follows_the_work_that_is_left_and_the_measured_speed(project):
    short, long = (jobs.RunSearch(search=Search(weights=weights)) for weights in ((1,), (1, 2)))
    assert 0 < estimate(project, short).seconds < estimate(project, long).seconds
    with project.writing() as db:
        record_timing(db, short, 10, 30)
    assert estimate(project, long) == (pytest.approx(3 * long.work(project)), 1)

    work = short.work(project)
    trial = Trial(
        weight=1, lambda_=1, keep_percent=100, converted=1, agreement=1, rank=1, sentences=((1, 1, 1),)
    )
    ProjectTrials(project, short.search).save("key", trial)
    assert long.work(project) == work


def test_an_upload_can_be_deleted_once_no_job_needs_it(project):
    file = MemoryFile("**text**.txt", b"Dogs bark .\n")
    store_upload(project, file)
    kind, settings = pack_task(jobs.ParseFile(parser=1, text=Upload.of(file)))
    with project.writing() as db:
        job = insert(db, "jobs", kind=kind, settings=settings, author="", state="queued", queued_at=0)
    (stored,) = list_uploads(project)
    assert (stored.name, stored.is_needed) == (file.name, True)
    with pytest.raises(HetconvError, match="has not ended"):
        delete_upload(project, stored.checksum)
    jobs.cancel(project, job)
    delete_upload(project, stored.checksum)
    assert list_uploads(project) == []


def test_a_bulk_fix_is_no_review(project, candidates):
    accept(project, 1, "Bo")
    accept(project, 2)
    fix(project, tops(project, 3))
    known = read_reviews(candidates)
    assert known.is_fixed[:4].tolist() == [True, True, True, False]
    assert known.is_prunable[:4].tolist() == [False, False, True, True]
    assert known.reviewed.size == 1
    summary = run(project, jobs.Reconvert())
    assert "of 122 unreviewed trees changed. 1 reviewed tree stayed untouched. 2 trees with a bulk" in summary
