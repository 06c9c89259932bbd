"""Compares the styles of a project's treebanks, from even samples of them."""

from collections.abc import Hashable
from dataclasses import replace
from enum import StrEnum

from hetconv.evaluate.styles.compare import compare_styles
from hetconv.evaluate.styles.findings import StyleReport
from hetconv.evaluate.styles.treebank import Treebank, sampled_places
from hetconv.workspace.corpus.sentences import StoredSource
from hetconv.workspace.corpus.treebanks import Role, has_treebank, list_files, packed_trees, treebank_name
from hetconv.workspace.review.status import Status
from hetconv.workspace.store.packing import unpack_tree
from hetconv.workspace.store.project import Project, single
from hetconv.workspace.tree_search.scopes import Scope, count_trees, read_trees


class Stored(StrEnum):
    SOURCE = "source"
    TARGET = "target"
    #: The project's version of each source sentence, with reviews and fixes.
    CONVERTED = "converted"
    GOLD = "gold"


def size_of(project: Project, stored: Stored) -> int:
    """In sentences, and 0 if the project has no such treebank."""
    if stored is Stored.CONVERTED:
        return count_trees(project, Scope.CONVERTED)
    role = Role(stored.value)
    return sum(file.sentences for file in list_files(project, role)) if has_treebank(project, role) else 0


def edition_of(project: Project, stored: Stored) -> Hashable:
    """Changes with an import or a conversion, but not with a review."""
    if stored is not Stored.CONVERTED:
        return tuple(list_files(project, Role(stored.value)))
    with project.reading() as db:
        return str(single(db, "SELECT run || ' ' || source_edition FROM project"))


def compare_samples(project: Project | None, most: int, *sides: Stored | Treebank) -> StyleReport:
    """Of each of the project's treebanks, this reads at most so many sentences."""

    def read(side: Stored | Treebank) -> Treebank:
        if isinstance(side, Treebank):
            return side
        assert project
        return _read_stored(project, side, most)

    return compare_styles(*map(read, sides))


def _read_stored(project: Project, stored: Stored, most: int) -> Treebank:
    if stored is Stored.SOURCE:
        return Treebank.of(StoredSource(project), treebank_name(project, Role.SOURCE), most)
    if stored is Stored.CONVERTED:
        found = read_trees(project, Scope.CONVERTED)
        rows = [(row.number, row.packed) for row in found if row.status != Status.REJECTED]
        name = "converted source"
    else:
        role = Role(stored.value)
        rows, name = [*enumerate(packed_trees(project, role), 1)], treebank_name(project, role)
    chosen = [rows[at] for at in sampled_places(len(rows), most)]
    sample = Treebank.of([unpack_tree(packed) for _, packed in chosen], name)
    return replace(sample, size=len(rows), numbers=tuple(chosen[at - 1][0] for at in sample.numbers))
