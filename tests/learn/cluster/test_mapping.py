"""The mechanism, apart from any model."""

import itertools
import socket
import subprocess
import sys
from contextlib import closing

import pytest
from distributed import Client

from hetconv import HetconvError, Tree, __version__, on_cluster
from hetconv.cli.main import main
from hetconv.learn.cluster import dask_cluster, remote
from hetconv.learn.parallel import map_anywhere, run_tasks
from tests.learn.cluster import pieces
from tests.learn.cluster.loopback import HOST, Loopback


def test_an_endless_input_is_read_only_a_little_ahead(cluster):
    numbers = itertools.count()
    with on_cluster(cluster.address), closing(map_anywhere(pieces.Model().apply, numbers, 1)) as stream:
        results = list(itertools.islice(stream, 40))
    assert [doubled for doubled, _, _ in results] == list(range(0, 80, 2))
    assert next(numbers) <= 40 + 6
    # Both workers took part, each with one copy of the model.
    copies = {result[1:] for result in results}
    assert sorted(pid for pid, _ in copies) == sorted(worker.pid for worker in cluster.workers)
    assert cluster.client.run_on_scheduler(pieces.shared_functions) == []


def test_a_task_is_given_as_soon_as_it_finishes(cluster, tmp_path, log):
    with on_cluster(cluster.address):
        finished = run_tasks(pieces.wait_for_file, [tmp_path / "go", None], "Waiting", 1, log)
        assert next(finished)[0] is None
        (tmp_path / "go").touch()
        assert [piece for piece, _ in finished] == [tmp_path / "go"]
    assert log.stages == ["Waiting"]


def test_deep_trees_and_errors_travel(cluster):
    tree = Tree("NN", (), "word")
    for depth in range(2000):
        tree = Tree(f"X{depth}", (Tree("DT", (), "a"), tree, Tree("-NONE-", (), "*")))
    with on_cluster(cluster.address):
        assert list(map_anywhere(pieces.same, [tree], 1)) == [tree]
        with pytest.raises(HetconvError, match=r"^No luck\.$"):
            list(map_anywhere(pieces.refuse, ["luck"], 1))


def test_another_version_on_a_worker_is_refused(cluster):
    message = rf"The worker tcp://.* has hetconv 0\.0\.1\. Install hetconv {__version__}"
    try:
        with on_cluster(cluster.address):
            cluster.client.run(pieces.pretend_version, "0.0.1")
            with pytest.raises(HetconvError, match=message):
                list(map_anywhere(pieces.same, [1], 1))
        with pytest.raises(HetconvError, match=message), on_cluster(cluster.address):
            pass
    finally:
        cluster.client.run(pieces.pretend_version, __version__)


def test_the_model_of_a_killed_client_is_cleared_by_the_next(cluster):
    names = [remote.name_function(client, 0) for client in ("Client-gone", cluster.client.id)]
    for name in names:
        cluster.client.register_plugin(remote.SharedFunction(pieces.same), name)
    with on_cluster(cluster.address):
        assert cluster.client.run_on_scheduler(pieces.shared_functions) == names[1:]
    cluster.client.unregister_worker_plugin(names[1])


def test_the_client_connects_only_to_the_cluster(cluster):
    script = f"""
import os, sys, hetconv
from hetconv.learn.parallel import map_anywhere

def stop_before_leaving(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.bind") and arguments[1][0] != "{HOST}":
        print(event, arguments[1], flush=True)
        os._exit(1)

sys.addaudithook(stop_before_leaving)
with hetconv.on_cluster("{cluster.address.removeprefix("tcp://")}"):
    print(*map_anywhere(abs, [-1, -2], 1))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (result.stdout, result.stderr) == ("1 2\n", "")


def test_a_cluster_without_workers_or_without_its_scheduler_gives_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_FIRST_WORKER_SECONDS", 0)
    monkeypatch.setattr(dask_cluster, "_NEW_WORKER_SECONDS", 0)
    with closing(Loopback(tmp_path)) as own:
        with pytest.raises(HetconvError, match="has no workers"), on_cluster(own.address):
            pass
        own.keep_workers(1)
        with on_cluster(own.address):
            stream = map_anywhere(pieces.Model().apply, itertools.count(), 1)
            own.kill_worker(next(stream)[1])
            with pytest.raises(HetconvError, match="has no workers"):
                list(stream)
            own.client.close()
            own.scheduler.kill()
            own.scheduler.wait()
            with pytest.raises(HetconvError, match=r"connection to the scheduler at .* was lost"):
                list(map_anywhere(pieces.same, [1], 1))


@pytest.mark.parametrize("is_closed", [False, True], ids=["closing", "closed"])
@pytest.mark.parametrize("call", ["nthreads", "run_on_scheduler", "run", "register_plugin", "submit"])
def test_a_connection_that_ends_in_any_call_gives_a_message(cluster, monkeypatch, call, is_closed):
    give_up_during(call, is_closed, monkeypatch)
    lost = pytest.raises(HetconvError, match=r"connection to the scheduler at .* was lost")
    with lost, on_cluster(cluster.address):
        list(map_anywhere(pieces.same, [1], 1))


@pytest.mark.parametrize("is_closed", [False, True], ids=["closing", "closed"])
def test_a_connection_that_ends_after_the_work_costs_no_result(cluster, monkeypatch, is_closed):
    with on_cluster(cluster.address):
        give_up_during("unregister_worker_plugin", is_closed, monkeypatch)
        assert list(map_anywhere(pieces.same, [1, 2], 1)) == [1, 2]


def give_up_during(call, is_closed, monkeypatch):
    """Dask's own thread closes a client that has lost its scheduler, at any moment. This picks the worst."""
    original = getattr(Client, call)

    def too_late(client, *arguments, **options):
        client.status = "closing"
        client.sync(client._close if is_closed else client.rpc.close)
        return original(client, *arguments, **options)

    monkeypatch.setattr(Client, call, too_late)


def test_a_scheduler_that_has_forgotten_the_work_gives_a_message(cluster):
    with on_cluster(cluster.address):
        stream = map_anywhere(pieces.same, range(100), 1)
        next(stream)
        # As after a restart, which the client may not notice between two pieces.
        for name in cluster.client.run_on_scheduler(pieces.shared_functions):
            cluster.client.unregister_worker_plugin(name)
        with pytest.raises(HetconvError, match="scheduler was restarted"):
            list(stream)


def test_nobody_at_the_address_is_reported_before_any_work(tmp_path, capsys):
    with socket.socket() as unheard:
        unheard.bind((HOST, 0))
        address = f"tcp://{HOST}:{unheard.getsockname()[1]}"
        assert main(["parse", "in", "--model", "m", "-o", str(tmp_path / "out"), "--scheduler", address]) == 1
    assert capsys.readouterr().err.startswith(f"Nothing answers at {address}")
    assert not list(tmp_path.iterdir())


def test_a_listener_that_never_replies_is_given_up(monkeypatch):
    monkeypatch.setattr(dask_cluster, "_CONNECT_SECONDS", 0.2)
    with socket.create_server((HOST, 0)) as silent:
        address = f"{HOST}:{silent.getsockname()[1]}"
        with pytest.raises(HetconvError, match="does not reply as a Dask scheduler"), on_cluster(address):
            pass


@pytest.mark.parametrize("address", ["", HOST, f"{HOST}:port", f"http://{HOST}:1", ":1", f"{HOST}:1/status"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(HetconvError, match="not a scheduler's address"), on_cluster(address):
        pass


def test_without_dask_the_message_names_the_extra(cluster, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(HetconvError, match=r"hetconv\[cluster\]"), on_cluster(cluster.address):
        pass
