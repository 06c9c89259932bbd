import io

import pytest

from hetconv.workspace.exchange import exports
from hetconv.workspace.review import bulk, queue, reviews
from hetconv.workspace.review.chances import chances, has_chances
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs import restore_run
from hetconv.workspace.runs.finishing import left_unfinished, usual_finish
from hetconv.workspace.store.project import Project
from tests.fixtures import format_1_file
from tests.workspace.support import accept, edit


def surest(project, count):
    return queue.page(project, queue.QueueFilter(order=queue.Order.DOUBT), limit=999)[-count:]


def test_edits_lower_the_chances_acceptances_raise_them_and_nothing_else_counts(project):
    rows = surest(project, 12)
    batch = bulk.accept(project, bulk.preview_by_chance(project, 0), "Ada")
    reviews.flag(project, version_of(project, rows[0].number, "Ada"), "Why?")
    assert chances(project).reviews == 0
    bulk.undo(project, batch.id, "Ada")
    before = bulk.preview_by_chance(project, 0.3)

    edited = [edit(project, row.number) for row in rows[1:]]
    assert chances(project).reviews == 11
    assert chances(project).mended(0.5) < 0.4
    for version in edited:
        reviews.undo(project, version)
    assert bulk.preview_by_chance(project, 0.3).bound == before.bound
    for row in rows[1:]:
        accept(project, row.number)
        edit(project, row.number, "Bo")
    assert chances(project).reviews == 11
    assert chances(project).mended(0.5) > 0.6


def test_a_review_is_set_against_the_tree_that_it_began_with(two_runs):
    for number in range(1, 7):
        accept(two_runs, number)
    first = chances(two_runs)
    restore_run(two_runs, 2)
    accept(two_runs, 1, "Bo")
    assert chances(two_runs).reviews == 0
    restore_run(two_runs, 1)
    assert (chances(two_runs), first.reviews) == (first, 6)


def test_bulk_accept_and_pruning_go_by_the_mended_chance(project):
    for row in surest(project, 40)[::8]:
        edit(project, row.number)
    mended = chances(project).mended
    left = [row for row in surest(project, 125) if row.status == "unreviewed"]
    sure = {row.number: mended(row.p_finished) for row in left if mended(row.p_finished) >= 0.2}
    previewed = bulk.preview_by_chance(project, 0.2, examples=200)
    assert 3 < len(sure) < len(left)
    assert [row.number for row in previewed.examples] == [*sure]
    assert previewed.expected_wrong == pytest.approx(len(sure) - sum(sure.values()), abs=0.01)
    batch = bulk.accept(project, previewed, "Ada")
    assert (batch.sentences, batch.expected_wrong) == (len(sure), previewed.expected_wrong)

    table = io.StringIO()
    options = exports.ExportOptions(keep_percent=10, statuses=("unreviewed", "unseen"))
    exports.export_trees(project, None, options, table)
    _, *lines = (line.split("\t") for line in table.getvalue().splitlines())
    expected = {row.number: mended(row.p_finished) for row in left[-12:]}
    assert {int(line[0]): float(line[-1]) for line in lines} == pytest.approx(expected, abs=1e-6)


def test_an_earlier_project_goes_by_doubt_and_a_new_one_is_finished(tmp_path, empty, project):
    old = Project.open(format_1_file("project.hetconv", tmp_path))
    doubts = [row.doubt for row in queue.page(old, queue.QueueFilter(order=queue.Order.DOUBT))]
    assert doubts == sorted(doubts, reverse=True)
    assert [has_chances(one) for one in (old, project)] == [False, True]
    assert bulk.preview_by_chance(old, 0).sentences == 0
    assert [usual_finish(one) for one in (old, empty, project)] == [False, True, True]
    assert left_unfinished(project) == ()
