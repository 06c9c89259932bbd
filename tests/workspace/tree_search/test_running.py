import subprocess
import sys
import time

import psutil
import pytest

from hetconv.formats.files.source import MemoryFile
from hetconv.workspace.corpus.treebanks import Role, import_files
from hetconv.workspace.tree_search.findings import PatternQuery
from hetconv.workspace.tree_search.running import Search
from hetconv.workspace.tree_search.scopes import Scope, read_tree, read_trees

#: It is done with the first tree at once, and never with the second: the label leaves it to nltk.
ENDLESS = PatternQuery(Scope.TARGET, "A; X << (* << (* << (* << nothing=x)))")
SERVER = """
import sys
from hetconv.workspace.store.project import Project
from hetconv.workspace.tree_search.running import Search
from tests.workspace.tree_search.test_running import ENDLESS, until
search = Search(Project.open(sys.argv[1]), ENDLESS)
until(lambda: search.matches)
print(search.process.pid, flush=True)
search.wait()
"""


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def deep(empty):
    trees = "(A (T a))\n" + "(X " * 1000 + "(T b)" + ")" * 1000
    import_files(empty, Role.TARGET, [MemoryFile("deep.mrg", trees.encode())])
    return empty


def test_a_search_that_nobody_wants_ends_and_keeps_what_it_found(deep):
    found = []
    search = Search(deep, ENDLESS, lambda: not found)
    until(lambda: search.matches)
    assert search.running
    found += search.matches
    until(lambda: not search.running)
    assert search.process.poll() is not None
    assert ([match.number for match in search.matches], search.finished, search.error) == ([1], False, "")


def test_a_search_ends_with_its_server(deep):
    with subprocess.Popen([sys.executable, "-c", SERVER, deep.path], stdout=subprocess.PIPE) as server:
        worker = psutil.Process(int(server.stdout.readline()))
        server.kill()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(has_ended)


def test_trees_are_numbered_across_files_and_transactions(empty):
    files = [MemoryFile(name, "".join(f"(S (T {name}{at}))" for at in range(300)).encode()) for name in "ab"]
    import_files(empty, Role.TARGET, files)
    trees = [*read_trees(empty, Scope.TARGET)]
    assert [stored.number for stored in trees] == [*range(1, 601)]
    with empty.reading() as db:
        assert read_tree(db, Scope.TARGET, 550).tree.words() == trees[549].tree.words() == ("b249",)
        assert read_tree(db, Scope.TARGET, 601) is None
