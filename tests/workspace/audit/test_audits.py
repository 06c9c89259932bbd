"""Audits in a project: the frame, the queue, later changes, and the data statement."""

from dataclasses import replace

import pytest

from hetconv.errors import HetconvError
from hetconv.workspace.audit.audits import end_audit, list_audits, start_audit
from hetconv.workspace.audit.estimation import estimate
from hetconv.workspace.audit.forecast import project_forecast
from hetconv.workspace.audit.goal import Goal, Measure, read_goal, set_goal
from hetconv.workspace.audit.outcomes import read_outcomes
from hetconv.workspace.audit.sample import sample_numbers
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.exchange.exports import ExportOptions
from hetconv.workspace.exchange.statement import data_statement
from hetconv.workspace.overview import overview
from hetconv.workspace.review import bulk, queue, reviews
from hetconv.workspace.review.pace import Pace
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.standing import corrections
from hetconv.workspace.review.status import OPEN, Status
from hetconv.workspace.review.versions import version_of
from hetconv.workspace.runs import learning
from hetconv.workspace.store.packing import pack_tree
from hetconv.workspace.team.holds import Hold
from hetconv.workspace.team.serving import Dispenser
from tests.workspace.support import accept, edit, upload, wrapped

SENTENCES = 125


def review(project, numbers, is_wrong=lambda number: number % 2):
    for number in numbers:
        version = version_of(project, number, "Ada")
        tree = wrapped(version.tree, "X") if is_wrong(number) else version.tree
        reviews.save(project, version, "Reviewed", tree=tree, status=Status.ACCEPTED)


def current(project):
    return estimate(read_outcomes(project).trees)


def numbers(project, wanted, **where):
    return [row.number for row in queue.page(project, wanted, **where)]


def others(project):
    return [number for number in range(1, SENTENCES + 1) if number not in sample_numbers(project)]


def test_the_frame_is_what_nobody_has_looked_at(project):
    accept(project, 1)
    edit(project, 2)
    reviews.reject(project, version_of(project, 3, "Ada"))
    reviews.flag(project, version_of(project, 4, "Ada"), "Hm")
    bulk.accept(project, bulk.preview_by_chance(project, 0.5), "Ada")
    start_audit(project, 150)
    assert sorted(sample_numbers(project)) == [*range(4, SENTENCES + 1)]
    # Those accepted in bulk come up too. The flagged one waits in its own queue.
    assert numbers(project, QueueFilter(statuses=OPEN), limit=200) == [
        *(number for number in sample_numbers(project) if number != 4),
        2,
    ]
    with pytest.raises(HetconvError, match="just been started"):
        start_audit(project, 150)
    with pytest.raises(HetconvError, match="from 20 to"):
        start_audit(project, 0, after=1)


def test_the_sample_comes_first_in_the_queue(project):
    wanted = QueueFilter()
    usual, dispenser = numbers(project, wanted, limit=200), Dispenser(project, wanted, "Ada", Hold())
    served = dispenser.serve(None)
    audit = start_audit(project, 20, seed=1)
    sample = sample_numbers(project)
    whole = [*sample, *(number for number in usual if number not in sample)]
    assert numbers(project, wanted, limit=200) == whole
    for at in (0, 12, 19, 20, 24, 60, SENTENCES - 1):
        assert numbers(project, wanted, after=whole[at], limit=10) == whole[at + 1 : at + 11]
        assert numbers(project, wanted, before=whole[at], limit=10) == whole[max(at - 10, 0) : at]
    assert numbers(project, QueueFilter(order=Order.CORPUS), limit=3) == [1, 2, 3]
    # It reaches a tab that was open, and a colleague gets the next one.
    assert dispenser.serve(served, {served}) == sample[0]
    assert Dispenser(project, wanted, "Ben", Hold()).serve(None) == sample[1]
    end_audit(project, audit)
    assert numbers(project, wanted, limit=200) == usual


def test_later_reviews_take_away_exactly_what_they_find(project):
    start_audit(project, 40, seed=1)
    sample = sample_numbers(project)
    review(project, sample[:19])
    edit(project, sample[19])
    assert current(project) is None
    review(project, sample[19:], lambda number: number % 2 and number != sample[19])
    before, first, second = current(project), *others(project)[:2]
    assert (before.decided, before.unreviewed, before.passed_over) == (40, 85, 0)
    assert before.finished.low < 100 - 50 * 85 / SENTENCES < before.finished.high

    accept(project, first)
    assert current(project).finished == pytest.approx(before.finished)
    edited = edit(project, second)
    assert current(project).finished.value == pytest.approx(before.finished.value + 100 / SENTENCES)
    assert current(project).f1.value > before.f1.value
    reviews.undo(project, edited)
    assert current(project).finished == pytest.approx(before.finished)

    reviews.flag(project, version_of(project, sample[0], "Ada"), "Hm")
    assert current(project).passed_over == list_audits(project)[0].flagged == 1
    assert "widened for 1 tree of the sample" in data_statement(project)
    reviews.reject(project, version_of(project, sample[0], "Ada"))
    assert (current(project).passed_over, current(project).trees) == (0, SENTENCES - 1)


def test_the_sample_is_held_out_and_measures_later_models(project):
    audit = start_audit(project, 30, seed=1)
    sample, later = sample_numbers(project), others(project)[0]
    review(project, sample, lambda _: True)
    accept(project, later)
    assert overview(project).corrections == len(corrections(project)) == 1
    assert current(project).finished.value == pytest.approx(100 * 31 / SENTENCES)

    # A run that has learned to make the correction everywhere. The one before it is retired.
    trees = [wrapped(version_of(project, n, "Ben").tree, "X") for n in range(1, SENTENCES + 1)]
    with project.writing() as db:
        db.execute("CREATE TEMP TABLE r AS SELECT * FROM runs")
        db.execute("CREATE TEMP TABLE c AS SELECT * FROM conversions")
        db.executemany(
            "UPDATE c SET run = 2, tree = ?2 WHERE sentence = ?1", enumerate(map(pack_tree, trees), 1)
        )
        for step in (
            "UPDATE r SET id = 2",
            "INSERT INTO runs SELECT * FROM r",
            "INSERT INTO conversions SELECT * FROM c",
            "UPDATE project SET run = 2",
            "INSERT INTO learned_runs VALUES (1, NULL)",
        ):
            db.execute(step)
    learning.retire_learned_runs(project)
    found = current(project)
    assert found.finished.value > 98 and found.unmeasured == 0 and found.finished.low < 92

    # Bulk accept pins trees that are not those of the draw.
    pinned = bulk.accept(project, bulk.preview(project, 0.01), "Ada").sentences
    assert current(project).unmeasured == pinned

    last = current(project)
    start_audit(project, 20, after=audit)
    new, old = list_audits(project)
    assert (new.ended_at, new.decided, old.decided, old.last_estimate) == (None, 0, 30, last)
    assert not {*sample} & {*sample_numbers(project)}
    # Learning judges a model by the latest corrections, so those that it has never seen must come last.
    taught = corrections(project, in_turn=True)
    assert len(taught) == 31 and taught[0][1] == version_of(project, later, "Ada").tree


def test_a_replaced_source_keeps_what_is_left_of_the_audit(project, sample):
    start_audit(project, 60, seed=1)
    review(project, sample_numbers(project))
    source = [version_of(project, number, "Ada").imported for number in range(1, SENTENCES + 1)]
    import_files(project, Role.SOURCE, [upload(source[::-1][:80])], replace=True)
    found = current(project)
    assert found.trees == 80 and found.decided == list_audits(project)[0].size == 80 - found.unreviewed < 60
    import_files(project, Role.SOURCE, [upload(source[:9])], replace=True)
    assert current(project) is None


def test_a_run_without_chances_has_an_estimate_and_a_forecast(project):
    with project.writing() as db:
        db.execute("UPDATE conversions SET p_finished = NULL")
    start_audit(project, 20, seed=1)
    review(project, sample_numbers(project))
    set_goal(project, Goal(Measure.FINISHED, 90))
    outlook = project_forecast(read_outcomes(project), current(project), Pace())
    trees, fewest, most = outlook.remaining(read_goal(project))
    assert 0 < fewest < trees < most < SENTENCES - 20
    set_goal(project, None)
    assert read_goal(project) is None


def test_the_data_statement_describes_the_export(project):
    assert "no audit has come far enough" in data_statement(project)
    audit = start_audit(project, 60, seed=1)
    sample = sample_numbers(project)
    rows = queue.page(project, QueueFilter(order=Order.DOUBT), limit=200)
    sure, cut = {row.number for row in rows[80:]}, rows[50].p_finished
    review(project, sample, lambda number: number not in sure)
    accept(project, sample[0], "*Ben* | <b>")
    text, found = data_statement(project), current(project)
    for part in (
        r"# Data statement: copy \#1 50% é",
        "| source | source.conllu | CoNLL-U | 125 |",
        "- Method: guided",
        "| Ada | 60 | 48.0% |",
        r"| \*Ben\* \| \<b\> | 1 | 0.8% |",
        "Krippendorff's alpha",
        "for this export: 125 trees, of which 65 are unreviewed",
        f"| Finished trees, % | {found.finished.value:.1f} |",
    ):
        assert part in text

    def finished(text):
        return float(text.split("Finished trees, % | ")[1].split()[0])

    pruned = data_statement(project, ExportOptions(keep_percent=60))
    assert "for this export: 99 trees" in pruned and finished(pruned) > finished(text) + 5
    accepted = ExportOptions(statuses=(Status.ACCEPTED,))
    assert "reviewed every tree" in data_statement(project, accepted)
    bulk.accept(project, replace(bulk.preview_by_chance(project, 0.5), bound=cut), "Ada")
    assert "for this export" in data_statement(
        project, ExportOptions(statuses=(Status.ACCEPTED, Status.UNSEEN))
    )
    assert "cannot tell" in data_statement(project, ExportOptions(statuses=(Status.UNREVIEWED,)))
    end_audit(project, audit)
    assert "for the whole project on 20" in data_statement(project)
    with pytest.raises(HetconvError, match="no trees"):
        data_statement(project, replace(accepted, statuses=(Status.FLAGGED,)))
