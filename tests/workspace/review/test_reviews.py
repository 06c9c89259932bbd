import random
import subprocess
import sys
from dataclasses import replace

import pytest

from hetconv.errors import HetconvError
from hetconv.trees.constraints import Constraints
from hetconv.trees.phrase import Bracket, Tree
from hetconv.workspace import jobs
from hetconv.workspace.overview import overview
from hetconv.workspace.review import bulk, reviews, versions
from hetconv.workspace.review.standing import corrections
from hetconv.workspace.review.status import ADJUDICATION, Status
from hetconv.workspace.review.versions import project_version, version_of
from hetconv.workspace.team.agreement import agreement, annotators
from tests.workspace.support import accept, adjudicate, edit, wrapped


def state(version):
    return version.tree, version.status, version.note, version.source, version.constraints


def test_undo_and_redo_behave_like_two_stacks(project):
    rng, version = random.Random(0), version_of(project, 1, "Ada")
    past, future = [state(version)], []
    for step in range(150):
        move = rng.choice(["undo"] * 3 + ["redo"] * 2 + ["edit", "flag", "source"])
        if move == "undo":
            version = reviews.undo(project, version)
            future += [past.pop()] if len(past) > 1 else []
        elif move == "redo":
            version = reviews.redo(project, version)
            past += [future.pop()] if future else []
        else:
            changes = {
                "edit": {
                    "tree": wrapped(version.tree, f"X{step}"),
                    "constraints": Constraints(forbidden=(Bracket(0, 1, f"Y{step}"),)),
                },
                "flag": {"status": Status.FLAGGED, "note": f"'; {step}"},
                "source": {"source": replace(version.source, relations=(f"r{step}",) * len(version.source))},
            }[move]
            version = reviews.save(project, version, move, **changes)
            assert all(getattr(version, name) == value for name, value in changes.items())
            past, future = [*past, state(version)], []
        assert version == version_of(project, 1, "Ada")
        assert (state(version), version.can_undo, version.can_redo) == (past[-1], len(past) > 1, bool(future))


def test_the_history_says_who_did_what(project):
    reviews.redo(project, reviews.undo(project, edit(project, 1)))
    reviews.reopen(project, reviews.reject(project, version_of(project, 1, "Bo")))
    assert [(step.author, step.action) for step in versions.history(project, 1)] == [
        ("Bo", "Reopened"),
        ("Bo", "Rejected"),
        ("Ada", "Redid: Wrapped in X"),
        ("Ada", "Undid: Wrapped in X"),
        ("Ada", "Wrapped in X"),
    ]
    later = accept(project, 7)
    assert reviews.last_changed(project, "Ada") == 7
    reviews.undo(project, later)
    assert reviews.last_changed(project, "Ada") == 1


def test_a_very_deep_tree_is_stored(project):
    version = version_of(project, 1, "Ada")
    tree = version.tree
    for _ in range(1500):
        tree = wrapped(tree, "X")
    assert reviews.save(project, version, "Wrapped", tree=tree).tree == tree


def test_other_words_and_false_names_are_refused(project):
    with pytest.raises(HetconvError, match="words"):
        reviews.save(project, version_of(project, 1, "Ada"), "Typed", tree=Tree("NN", (), "other"))
    for name in ("", ADJUDICATION):
        with pytest.raises(HetconvError, match="name"):
            accept(project, 1, name)
    assert versions.history(project, 1) == []


@pytest.mark.parametrize("use_it", [True, False])
def test_a_stale_save_loses_neither_version(project, use_it):
    old_tab = version_of(project, 1, "Ada")
    first, late = edit(project, 1), wrapped(old_tab.tree, "LATE")
    with pytest.raises(reviews.StaleSave) as caught:
        reviews.save(project, old_tab, "Wrapped", tree=late)
    assert caught.value.current == first == project_version(project, 1)
    with pytest.raises(reviews.StaleSave):
        reviews.undo(project, old_tab)
    (conflict,) = reviews.conflicts(project, "Ada", 1)
    assert overview(project).conflicts == 1
    resolved = reviews.resolve(project, conflict, use_it=use_it)
    assert resolved.tree == (late if use_it else first.tree)
    assert reviews.resolve(project, conflict, use_it=True) == resolved
    assert not reviews.conflicts(project)
    assert {first.tree, late} == {step.tree for step in versions.history(project, 1)}


def test_a_double_click_is_one_step(project):
    version = version_of(project, 1, "Ada")
    assert reviews.accept(project, version) == reviews.accept(project, version)


def test_agreement_and_adjudication(project):
    bulk.accept(project, bulk.preview(project, 99), "Ada")
    same, other = accept(project, 1), accept(project, 2)
    accept(project, 1, "Bo"), accept(project, 3, "Bo")
    edit(project, 2, "Bo")
    found = agreement(project, "Ada", "Bo")
    phrases = len(same.tree.brackets()) + len(other.tree.brackets())
    assert (found.sentences, found.identical) == (2, 50)
    assert found.f1 == pytest.approx(200 * phrases / (2 * phrases + 1))
    assert [(row.number, row.differences, row.settled) for row in found.disagreements] == [(2, 1, False)]
    adjudicate(project, 2, "Bo")
    after = agreement(project, "Ada", "Bo")
    assert (after.f1, after.disagreements[0].settled) == (found.f1, True)
    edit(project, 2, "Bo")
    assert not agreement(project, "Ada", "Bo").disagreements[0].settled
    assert {name: counts["accepted"] for name, counts in annotators(project).items()} == {
        "Ada": 2,
        "Bo": 2,
    }


def test_bulk_accept_spares_peoples_work_both_ways(project):
    previewed = bulk.preview(project, 0.02, examples=200)
    one, two, three = (row.number for row in previewed.examples[:3])
    assert 3 < previewed.sentences == len(previewed.examples) < 125
    assert max(row.doubt for row in previewed.examples) < 0.02
    before = edit(project, one, "Bo")
    open_tab = version_of(project, two, "Ada")
    batch = bulk.accept(project, previewed, "Ada")
    assert batch.sentences == overview(project).statuses["unseen"] == previewed.sentences - 1
    assert [tree for _, tree in corrections(project)] == [before.tree]
    after = reviews.accept(project, open_tab)
    assert bulk.undo(project, batch.id, "Ada") == batch.sentences - 1
    assert (project_version(project, one), project_version(project, two)) == (before, after)
    assert version_of(project, three, "Ada").status == "unreviewed"
    assert bulk.list_batches(project) == [replace(batch, undone=True)]
    assert bulk.preview(project, 0.02).sentences == previewed.sentences - 2


WRITER = """
import itertools, sys
from hetconv.workspace.review import reviews, versions
from hetconv.workspace.store.project import Project

project = Project.open(sys.argv[1])
for step in itertools.count():
    reviews.flag(project, versions.version_of(project, 1 + step % 3, sys.argv[2]), str(step))
    print(step, flush=True)
"""


def test_no_acknowledged_save_is_lost_when_writers_are_killed_during_a_job(project):
    job = jobs.submit(project, jobs.Reconvert())
    writers = [
        subprocess.Popen([sys.executable, "-c", WRITER, project.path, str(name)], stdout=subprocess.PIPE)
        for name in range(8)
    ]
    acknowledged = []
    try:
        for writer in writers:
            lines = [writer.stdout.readline() for _ in range(10)]
            assert writer.poll() is None
            writer.kill()
            acknowledged.append({int(line) for line in [*lines, *writer.stdout]})
    finally:
        for writer in writers:
            writer.kill()
            writer.communicate()
    assert jobs.wait(project, job.id).state == "done"
    with project.reading() as db:
        assert db.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
    steps = [step for number in (1, 2, 3) for step in versions.history(project, number, limit=-1)]
    for name, notes in enumerate(acknowledged):
        assert notes <= {int(step.note) for step in steps if step.annotator == str(name)}
