"""No two people get the same sentence, and none is lost by that."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from hetconv.workspace.review import queue
from hetconv.workspace.review.queue import Order, QueueFilter
from hetconv.workspace.review.status import Status
from hetconv.workspace.team import holds
from hetconv.workspace.team.assignments import read_twice, set_twice
from hetconv.workspace.team.holds import Hold, held_sentences
from hetconv.workspace.team.serving import Dispenser
from tests.waiting import wait_for
from tests.workspace.support import accept, assign_range

IN_ORDER = QueueFilter(order=Order.CORPUS)
ANOTHER_SERVER = """
import sys
from hetconv.workspace.review.queue import QueueFilter
from hetconv.workspace.store.project import Project
from hetconv.workspace.team.holds import Hold
from hetconv.workspace.team.serving import Dispenser
project, hold = Project.open(sys.argv[1]), Hold()
print(flush=True), input()
print(Dispenser(project, QueueFilter(), "Elsewhere", hold).serve(None), flush=True)
hold.keep(lambda: True), input()
"""


@pytest.fixture(autouse=True)
def _long_lease(monkeypatch):
    """These tabs renew nothing, and the machine may be slow."""
    monkeypatch.setattr(holds, "LEASE_SECONDS", 600)


def tab(project, name, wanted=IN_ORDER, hold=None):
    return Dispenser(project.seen_by(name), wanted, name, hold or Hold())


def test_people_who_ask_at_once_get_different_sentences_until_a_server_is_killed(project, monkeypatch):
    command = [sys.executable, "-c", ANOTHER_SERVER, project.path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:
        server.stdout.readline()
        together = threading.Barrier(6, lambda: print(file=server.stdin, flush=True))

        def ask(name):
            dispenser = tab(project, name, QueueFilter())
            together.wait()
            return dispenser.serve(None)

        with ThreadPoolExecutor(6) as threads:
            served = [*threads.map(ask, "ABCDEF"), int(server.stdout.readline())]
        server.kill()
    top = [row.number for row in queue.page(project, QueueFilter(), limit=7)]
    assert sorted(served) == sorted(top)
    monkeypatch.setattr(holds, "LEASE_SECONDS", 0.05)
    wait_for(lambda: not held_sentences(project))
    assert tab(project, "G", QueueFilter()).serve(None) == top[0]


def test_an_open_tab_keeps_its_sentence_and_a_closed_one_frees_it(project, monkeypatch):
    monkeypatch.setattr(holds, "_RENEWAL_SECONDS", 0.02)
    adas, closed = Hold(), threading.Event()
    assert tab(project, "Ada", hold=adas).serve(None) == 1
    bos = tab(project, "Bo")
    assert (bos.serve(None), bos.serve(2), tab(project, "Bo").serve(None)) == (2, 3, 3)
    began = time.time()
    adas.keep(lambda: not closed.is_set())

    def held_since_then():
        # All holds from before that moment have lapsed.
        monkeypatch.setattr(holds, "_now", lambda: {"now": began + 600, "lease": 600})
        return [*held_sentences(project).values()]

    wait_for(lambda: held_since_then() == [["Ada"]])
    closed.set()
    adas._keeper.join()
    began = time.time()
    assert held_since_then() == []
    # Bo stepped over it, so he gets it now, and then goes on from his place.
    assert (bos.serve(3), bos.serve(1)) == (1, 4)


def test_own_work_comes_first_and_others_work_only_when_asked_for(project):
    assign_range(project, 1, 2, "Bo"), assign_range(project, 50, 51, "Ada"), accept(project, 4, "Cy")
    adas, served = tab(project, "Ada"), [None]
    for _ in range(4):
        served.append(adas.serve(served[-1], served[1:]))
    assert served[1:] == [50, 51, 3, 5]
    assert tab(project, "Bo", QueueFilter(assigned_to="Bo", order=Order.CORPUS)).serve(2, {1, 2}) is None
    assert tab(project, "Di", QueueFilter(statuses=(Status.ACCEPTED,))).serve(None) == 4


@pytest.mark.parametrize("assigned", [False, True])
def test_three_people_review_each_sentence_once_and_the_share_twice(two_runs, assigned):
    project = two_runs
    set_twice(project, 40)
    if assigned:
        assign_range(project, 1, 8, "Ada", "Bo")
    tabs = {name: tab(project, name, QueueFilter()) for name in ("Ada", "Bo", "Cy")}
    shown, done = {name: one.serve(None) for name, one in tabs.items()}, []

    def serve(name, after):
        return tabs[name].serve(after, {one for one, who in done if who == name})

    while any(shown.values()):
        for name, number in shown.items():
            if number:
                assert [*shown.values()].count(number) == 1
                done.append((accept(project, number, name).number, name))
            shown[name] = serve(name, number)
        # Whoever found nothing while a colleague had the last sentence open asks again.
        for name, number in shown.items():
            shown[name] = number or serve(name, None)
    twice = read_twice(project)
    assert (len(done), len(set(done)), twice.awaited) == (12 + twice.sentences, len(done), 0)
    assert twice.sentences >= 4


def test_a_damaged_file_of_holds_stops_nobody_and_is_made_again(project):
    project.path.with_name(holds.FILE_NAME).write_bytes(b"not a database" * 100)
    assert [tab(project, name).serve(None) for name in ("Ada", "Bo", "Cy")] == [1, 1, 2]
