import sqlite3
from contextlib import closing, nullcontext

import pytest

from hetconv.progress import SILENT
from hetconv.workspace import jobs
from hetconv.workspace.jobs.tasks import new_run
from hetconv.workspace.review import queue
from hetconv.workspace.review.pace import Pace
from hetconv.workspace.review.priorities import is_flat_start
from hetconv.workspace.runs import restore_run
from hetconv.workspace.store import migrations
from hetconv.workspace.store.project import Project
from tests.fixtures import format_1_file
from tests.workspace.support import by_priority


def numbers(project):
    return [row.number for row in queue.page(project, queue.QueueFilter(), limit=999)]


def test_a_new_run_is_ordered_at_the_teams_pace_and_an_earlier_one_keeps_its_order(two_runs, monkeypatch):
    before, slow_to_start = numbers(two_runs), Pace(300, 0.01, 1)
    assert before == by_priority(two_runs)
    monkeypatch.setattr(new_run, "pace", lambda project: slow_to_start)
    finish = jobs.Reconvert(cores=1).run(two_runs, SILENT)
    with two_runs.writing() as db:
        finish(db)
    assert numbers(two_runs) == by_priority(two_runs, slow_to_start) != before
    restore_run(two_runs, 1)
    assert numbers(two_runs) == before


def test_an_old_project_gets_the_order_of_a_new_one_unless_it_started_flat(tmp_path, project):
    old = Project.open(format_1_file("project.hetconv", tmp_path))
    assert numbers(old) == by_priority(old)

    def migrate(change):
        with project.writing() as db:
            db.execute(f"UPDATE conversions SET expected_changes = NULL, priority = NULL, {change}")
            for statement in migrations._ORDER:
                if statement.startswith("UPDATE"):
                    db.execute(statement)

    def stored():
        with closing(sqlite3.connect(project.path)) as db:
            return [*sum(db.execute("SELECT expected_changes, priority FROM conversions ORDER BY rowid"), ())]

    new = stored()
    migrate("doubt = doubt")
    assert stored() == pytest.approx(new)
    assert not is_flat_start(project)
    migrate("doubt = 1 + sentence / 200.0, p_finished = NULL")
    assert numbers(project) == [*range(125, 0, -1)]
    assert is_flat_start(project)


@pytest.mark.parametrize("order", queue.Order)
def test_no_order_sorts_the_corpus_to_find_a_page(project, order):
    with project.reading() as db:
        statements = []
        db.set_trace_callback(statements.append)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Project, "reading", lambda _: nullcontext(db))
            queue.page(project, queue.QueueFilter(order=order), after=7)
        plan = [row["detail"] for row in db.execute(f"EXPLAIN QUERY PLAN {statements[-1]}")]
    assert any("conversions" in step for step in plan)
    assert not any("TEMP B-TREE" in step for step in plan)
