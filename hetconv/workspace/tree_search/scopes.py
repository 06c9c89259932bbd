"""The sets of phrase trees that can be searched."""

import hashlib
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from hetconv.trees.phrase import Tree
from hetconv.workspace.review.status import REVIEWED, Status, sql_list
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Database, Project, single

#: A long transaction would keep SQLite from folding its log into the project file.
_TREES_AT_ONCE = 500


class Scope(StrEnum):
    #: The project's version of each source sentence, as it would be exported.
    CONVERTED = "Converted"
    #: Those of them that a person has worked on.
    REVIEWED = "Reviewed"
    TARGET = "Target"


class StoredTree(NamedTuple):
    #: The sentence's number in the source, or the tree's in the target.
    number: int
    packed: str
    status: Status | None
    author: str

    @property
    def tree(self) -> Tree:
        return unpack_tree(self.packed)

    @property
    def digest(self) -> bytes:
        return digest(self.packed)


_TARGET = "FROM trees WHERE file IN (SELECT id FROM files WHERE role = 'target')"
_SOURCE = """
    SELECT number, coalesce(r.tree, c.tree), coalesce(v.status, 'unreviewed'), coalesce(r.author, '')
    FROM sentences s LEFT JOIN verdicts v ON v.sentence = s.id LEFT JOIN revisions r ON r.id = v.revision
    LEFT JOIN conversions c ON c.run = (SELECT run FROM project) AND c.sentence = s.id
    WHERE coalesce(r.tree, c.tree) IS NOT NULL"""


def digest(packed: str) -> bytes:
    """Tells whether a tree is still the one that was searched."""
    return hashlib.blake2s(packed.encode(), digest_size=8).digest()


def count_trees(project: Project, scope: Scope) -> int:
    queries = {
        Scope.CONVERTED: "SELECT sentences FROM project JOIN runs ON id = run",
        Scope.REVIEWED: f"SELECT count(*) FROM verdicts WHERE status IN {sql_list(REVIEWED)}",
        Scope.TARGET: "SELECT sum(sentences) FROM files WHERE role = 'target' AND NOT replaced",
    }
    with project.reading() as db:
        return single(db, queries[scope]) or 0


def read_trees(project: Project, scope: Scope, after: int = 0) -> Iterator[StoredTree]:
    """In order, from the one whose number follows `after`."""
    while True:
        with project.reading() as db:
            trees = _next_trees(db, scope, after, _TREES_AT_ONCE)
        yield from trees
        if len(trees) < _TREES_AT_ONCE:
            return
        after = trees[-1].number


def read_tree(db: Database, scope: Scope, number: int) -> StoredTree | None:
    """The tree as it is now, even if it is no longer among the reviewed ones."""
    found = _next_trees(db, scope if scope == Scope.TARGET else Scope.CONVERTED, number - 1, 1)
    return found[0] if found and found[0].number == number else None


def _next_trees(db: Database, scope: Scope, after: int, limit: int) -> list[StoredTree]:
    if scope == Scope.TARGET:
        query = f"SELECT tree FROM trees WHERE id IN (SELECT id {_TARGET} ORDER BY id LIMIT ? OFFSET ?)"
        rows = db.execute(f"{query} ORDER BY id", (limit, after))
        return [StoredTree(number, tree, None, "") for number, (tree,) in enumerate(rows, after + 1)]
    reviewed = f"AND v.status IN {sql_list(REVIEWED)}" if scope == Scope.REVIEWED else ""
    rows = db.execute(f"{_SOURCE} {reviewed} AND number > ? ORDER BY number LIMIT ?", (after, limit))
    return [StoredTree(number, tree, Status(status), author) for number, tree, status, author in rows]
